"""Plans for the tests of reports: the paper's two half-hours, and a small one whose names can be chosen."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import tmadsl
from tmadsl import ir, language
from tmadsl.airspace.assemble import period_plan

CASES = Path(__file__).parent.parent / "cases" / "arlanda"
HALF_HOURS = """
period 05:00 to 05:30 {
  window = 5 min
}
period 05:30 to 06:00 {
  window = 9 min
}
"""

FOREST = """
airspace {
  grid 7 x 5
  spacing 2 NM
  runway L at (2, 1) heading 180
  runway R at (3, 1) heading 180
  runway X at (6, 0) heading 90
  entry W at (0, 4)
  entry N at (2, 4)
  entry E at (4, 4)
  fix MP1 at (3, 3)
  area Town at (0, 4)
}
separation in min {
  leader  M
  M       2
}
profile steady in min {
  any: 1 ...
}
fleet {
  id  entry  time   wake  scenario
  A   W      08:00  M     -
  B   E      08:00  M     -
  C   N      08:03  M     calm
  C   N      08:05  M     "<b>$x$"
}
rules {
  route W to L
  route N to L
  route E to R
  route E via MP1
  area Town costs 2 times
}
scenario calm { weight = 3 }
scenario "<b>$x$" { weight = 1 }
"""

HOSTILE_NAMES = [
    "<b>x</b><img src=x>",
    "</script><!--",
    "[bold red]x[/]",
    "a\"b'c,d;QUIT",
    "$\\frac{$ %{x} $x$",
    "two\n00:00:00.00>QUIT\\",
    "=1+2",
    "\x1b[31mred\r",
    "&amp; :smile: Å東",
]


@cache
def published():
    """The plan has only routes and flights, as the published files do."""
    hour = CASES / "hour.tma"
    spec = language.load_text(hour.read_text() + HALF_HOURS, hour)
    return spec, ir.Plan("optimal", (_published_period("0500"), _published_period("0530")))


def _published_period(start):
    (period,) = json.loads((CASES / f"published-{start}.json").read_text())["periods"]
    routes = {entry: tuple(map(tuple, route)) for entry, route in period["routes"].items()}
    flights = tuple(
        ir.ScheduledFlight(f["id"], f["entry"], f["wake"], routes[f["entry"]], tuple(f["times"]))
        for f in period["flights"]
    )
    return ir.PeriodPlan("optimal", routes, flights)


def published_after_previous():
    """The second half-hour alone, as `--previous` leaves it."""
    spec, plan = published()
    first, second = plan.periods
    plan = replace(plan, periods=(second,), carried=first.flights, previous_routes=first.routes)
    return replace(spec, periods=spec.periods[1:]), plan


def published_with_gaps():
    """The first half-hour, then a period without flights, one without a plan and one never reached."""
    spec, plan = published()
    first, half_hour = plan.periods[0], spec.periods[1]
    later = [replace(half_hour, start=start, end=start + 1800, flights=()) for start in (19800, 21600, 23400)]
    periods = (first, ir.PeriodPlan("optimal", first.routes), ir.PeriodPlan("infeasible"))
    return replace(spec, periods=(spec.periods[0], *later)), ir.Plan("infeasible", periods)


def fork(ids=("A", "B"), entries=("W", "E"), *, origin=None, obstacles=(), start=18_000, **options):
    """Two entries that merge at (2, 1) before the runway at (2, 2); a flight every 3 min, each 1 min late."""
    routes = dict(
        zip(entries, [((0, 0), (1, 0), (2, 1), (2, 2)), ((4, 0), (3, 0), (2, 1), (2, 2))], strict=True)
    )
    airspace = ir.Airspace(
        columns=5,
        rows=4,
        spacing_nm=6,
        runway=ir.Runway("RWY", (2, 2), 360),
        entries=tuple(ir.Entry(name, route[0]) for name, route in routes.items()),
        obstacles=obstacles,
        frame=origin and ir.GeoFrame(origin, bearing=0),
    )
    profile = ir.EdgeProfile("steady", any_length=(120,))
    flights = tuple(ir.Flight(id, entries[n % 2], start + 180 * n, "M", profile) for n, id in enumerate(ids))
    separation, options = ir.Separation(("M",), ((120,),)), ir.Options(ir.Window(-60, 60), **options)
    steps = {flight.id: int(flight.time + 60) // options.time_step for flight in flights}
    period = period_plan(ir.Problem(airspace, separation, flights, options), "optimal", routes, steps)
    spec = ir.Spec(airspace, separation, flights, options, (ir.Period(None, None, options, flights),))
    return spec, ir.Plan("optimal", (period,), airspace)


@cache
def forest():
    """Two scenarios on three runways, one of them unused, with a fix and an area; put on the Earth."""
    spec = language.load_text(FOREST, Path("forest.tma"))
    plan = tmadsl.solve(spec)
    airspace = replace(spec.airspace, frame=ir.GeoFrame((59.6, 17.9), bearing=0))
    return replace(spec, airspace=airspace), replace(plan, airspace=airspace)


def hostile():
    """Every kind of name is one that could be taken for markup or a command."""
    zone = ir.Obstacle(HOSTILE_NAMES[4], outlines=(((0, 2), (1, 2), (1, 3), (0, 2)),))
    spec, plan = fork(
        HOSTILE_NAMES, (HOSTILE_NAMES[0], HOSTILE_NAMES[5]), origin=(59.6, 17.9), obstacles=(zone,)
    )
    airspace = replace(spec.airspace, runway=replace(spec.airspace.runway, name=HOSTILE_NAMES[1]))
    return replace(spec, airspace=airspace, file="<i>$x.tma"), replace(plan, airspace=airspace)
