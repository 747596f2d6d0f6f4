"""An airspace small enough to plan by hand, for tests of plans and periods.

y = 3   W  .  .  .  E       A flight takes a minute an edge, or three if it is `slow`.
y = 2   .  +  .  +  .       L needs 3 min behind M, and every other pair 2 min.
y = 1   .  .  +  .  .
y = 0   .  . RWY .  .
"""

from dataclasses import replace
from pathlib import Path

from tmadsl import ir, language, search
from tmadsl.studies.periods import plan_periods

EIGHT = 8 * 3600
Y = {"W": ((0, 3), (1, 2), (2, 1), (2, 0)), "E": ((4, 3), (3, 2), (2, 1), (2, 0))}
TEXT = """\
airspace {{
  grid 5 x 4
  spacing 6 NM
  runway RWY at (2, 0) heading 180
  entry W at (0, 3)
  entry E at (4, 3)
  {airspace}
}}
separation in min {{
  leader M L
  M      2 3
  L      2 2
}}
profile fast in min {{
  any: 1 ...
}}
profile slow in min {{
  any: 3 ...
}}
fleet {{
  id entry time wake profile {columns}
{rows}
}}
{more}
"""


def toy(*rows, more="", airspace="", columns="", **options):
    """A row is `id entry time`, and then `M fast` unless it goes on."""
    rows = "\n".join(row + " M fast" * (len(row.split()) == 3) for row in rows)
    text = TEXT.format(rows=rows, more=more, airspace=airspace, columns=columns)
    return language.load_text(text, Path("toy.tma"), {name: str(value) for name, value in options.items()})


def flown(name, entry, minute, routes=Y, wake="M", pace=1):
    """Enters `minute` minutes after 08:00."""
    times = tuple(round(EIGHT + 60 * (minute + pace * k)) for k in range(len(routes[entry])))
    return ir.ScheduledFlight(name, entry, wake, routes[entry], times)


def period(*flights, routes=Y, **stated):
    return ir.PeriodPlan("feasible", routes, flights, **stated)


def plan_of(*periods, **stated):
    return ir.Plan("feasible", periods, **stated)


def with_period(plan, index=0, **changes):
    periods = list(plan.periods)
    periods[index] = replace(periods[index], **changes)
    return replace(plan, periods=tuple(periods))


def solved(spec, previous=None, budget=None, method=search.solve_all, probe=search.find_any, **more):
    return plan_periods(spec, method, previous=previous, budget=budget or ir.Budget(), probe=probe, **more)
