"""What a design came to, in words and as JSON."""

from itertools import pairwise
from typing import Any

from tmadsl.airspace.plane import is_turn, length_nm, turn
from tmadsl.designing.procedure import Design, Procedure
from tmadsl.ir import Plan, Route
from tmadsl.ir.text import counted

CAVEAT = "It is a local improvement of the best tree on the grid, and is not proved optimal."


def lines(design: Design) -> list[str]:
    if design.procedure is None:
        return [_failure(design)]
    found, airspace = to_json(design), design.procedure.spec.airspace
    routes = found["routes"]
    width = max(len("entry"), *map(len, routes))
    change = f"{found['flown_nm'] / found['grid']['flown_nm'] - 1:+.1%}" if found["grid"]["flown_nm"] else ""
    return [
        f"A procedure of {counted(len(airspace.fixes), 'waypoint')} and {counted(len(airspace.legs), 'leg')}:",
        "",
        f"  {'entry':{width}}      NM  turns  sharpest  by way of",
        *(
            f"  {entry:{width}}  {r['nm']:6.1f}  {r['turns']:5}  {r['sharpest_deg']:7.0f}°  {', '.join(r['waypoints'][1:])}"
            for entry, r in routes.items()
        ),
        "",
        *(f"On the grid, {' and '.join(stream)} were one stream." for stream in found["shared"]),
        on_the_grid(design),
        *[f"Freed from the grid, the same flights fly {found['flown_nm']:,.0f} NM ({change})."]
        * bool(change),
        f"{CAVEAT} A plan for all its traffic is verified.",
    ]


def to_json(design: Design) -> dict[str, Any]:
    grid, procedure = design.grid_plan, design.procedure
    return {
        "status": design.status,
        "grid": {
            "status": grid.status,
            "spacing_nm": design.grid.spec.airspace.spacing_nm,
            "gap": _gap(grid),
            "flown_nm": _flown_nm(grid),
        },
        "shared": [[entry.name for entry in stream] for stream in design.grid.streams if stream[1:]],
        "routes": {e: _route(r, procedure) for e, r in procedure.plan.periods[0].routes.items()}
        if procedure
        else {},
        "flown_nm": _flown_nm(procedure.plan, grid) if procedure else None,
        "notes": [note.message for note in design.notes],
    }


def _route(route: Route, procedure: Procedure) -> dict[str, Any]:
    corners = list(pairwise(pairwise(route)))
    return {
        "waypoints": [procedure.spec.airspace.label(node) for node in route],
        "nm": length_nm(pairwise(route), 1.0),
        "turns": sum(is_turn(*corner) for corner in corners),
        "sharpest_deg": max((turn(*corner) for corner in corners), default=0.0),
    }


def _flown_nm(plan: Plan, like: Plan | None = None) -> float | None:
    """With holding. Of the period that `like` plans, or the mean of the scenarios."""
    periods = [period for period in plan.periods if period.start == (like or plan).periods[0].start]
    known = [
        (period.weight or 1.0) * period.flown_distance
        for period in periods
        if period.flown_distance is not None
    ]
    return sum(known) if known else None


def _gap(plan: Plan) -> float | None:
    own = plan if plan.objective is not None else plan.periods[0]
    if own.objective is None:
        return None
    return max(0.0, 1 - (own.bound or 0.0) / own.objective) if own.objective else 0.0


def on_the_grid(design: Design) -> str:
    plan, gap = design.grid_plan, _gap(design.grid_plan) or 0.0
    busiest = " for the busiest period" * (len(design.source.periods) > len(plan.periods))
    tree = (
        f"the optimal tree{busiest}"
        if gap < 1e-9
        else f"the best tree found{busiest}, with a gap of {gap:.1%},"
    )
    return (
        f"On a {design.grid.spec.airspace.spacing_nm:g} NM grid, {tree} has {_flown_nm(plan):,.0f} NM flown."
    )


def _failure(design: Design) -> str:
    grid = f"{design.grid.spec.airspace.spacing_nm:g} NM grid"
    if design.grid_plan.status == "infeasible":
        cause = f"on a {grid}, no tree has a plan for this traffic"
    elif not design.grid_plan.periods[0].has_plan:
        cause = f"the search on a {grid} found no plan within its limits, which --time-limit raises"
    elif design.has_shape:
        cause = "the grid has a plan, but no flyable tree was found that all the traffic fits"
    else:
        return "No procedure: the grid has a plan, but its tree could not be made flyable within the rules."
    return f"No procedure: {cause}. A wider window, or `hold`, gives the flights more room."
