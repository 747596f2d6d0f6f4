"""What a design came to, in words and as JSON."""

from itertools import pairwise
from typing import Any

from tmadsl.airspace.plane import is_turn, length_nm, turn
from tmadsl.designing.procedure import Design, figure_of
from tmadsl.ir import Airspace, Node, Plan
from tmadsl.ir.text import counted

CAVEAT = "The procedure is a local improvement of that tree, and is not proved optimal."


def lines(design: Design) -> list[str]:
    if design.procedure is None:
        return [_failure(design)]
    found, airspace = to_json(design), design.procedure.spec.airspace
    width = max(len("entry"), *map(len, found["routes"]))
    rows = (
        f"{entry:{width}}  {r['nm']:5.1f}  {r['turns']:5}  {r['sharpest_deg']:7.0f}°  "
        + ", ".join(r["waypoints"][1:])
        for entry, r in found["routes"].items()
    )
    waypoints, legs = counted(len(airspace.fixes), "new waypoint"), counted(len(airspace.legs), "leg")
    return [
        f"A procedure with {waypoints} and {legs}:",
        "",
        *(f"  {row}" for row in (f"{'entry':{width}}     NM  turns  sharpest  by way of", *rows)),
        "",
        on_the_grid(design),
        *(f"  {', '.join(stream)} shared a route there." for stream in found["shared"]),
        *_against_the_grid(design, found["grid"]["flown_nm"], found["flown_nm"]),
        CAVEAT,
        "It has a verified plan for all its traffic.",
    ]


def _against_the_grid(design: Design, before: float, after: float) -> list[str]:
    """A network's flights start elsewhere on its grid, and it is today's distance that they must beat."""
    if design.source.airspace.is_network or not before:
        return []
    return [f"Its flights fly {before:,.0f} NM there, and {after:,.0f} NM here ({after / before - 1:+.1%})."]


def to_json(design: Design) -> dict[str, Any]:
    grid, procedure = design.grid_plan, design.procedure
    return {
        "status": design.status,
        "grid": {
            "status": grid.status,
            "spacing_nm": design.grid.spec.airspace.spacing_nm,
            "gap": _gap(grid),
            "flown_nm": figure_of(grid, grid, "flown_distance") if grid.periods[0].has_plan else None,
        },
        "shared": [[entry.name for entry in stream] for stream in design.grid.streams if stream[1:]],
        "routes": {e.name: _route(e.node, procedure.spec.airspace) for e in procedure.spec.airspace.entries}
        if procedure
        else {},
        "flown_nm": figure_of(procedure.plan, grid, "flown_distance") if procedure else None,
        "notes": [note.message for note in design.notes],
    }


def _route(entry: Node, airspace: Airspace) -> dict[str, Any]:
    route, onward = [entry], dict(leg.edge for leg in airspace.legs)
    while route[-1] in onward:
        route.append(onward[route[-1]])
    corners = list(pairwise(pairwise(route)))
    return {
        "waypoints": [airspace.label(node) for node in route],
        "nm": length_nm(pairwise(route), 1.0),
        "turns": sum(is_turn(*corner) for corner in corners),
        "sharpest_deg": max((turn(*corner) for corner in corners), default=0.0),
    }


def _gap(plan: Plan) -> float | None:
    own = plan if plan.objective is not None else plan.periods[0]
    if own.objective is None:
        return None
    return max(0.0, 1 - (own.bound or 0.0) / own.objective) if own.objective else 0.0


def on_the_grid(design: Design) -> str:
    plan, gap = design.grid_plan, _gap(design.grid_plan) or 0.0
    busiest = " for the busiest period" * (len(design.source.periods) > len(plan.periods))
    grid = f"on a {design.grid.spec.airspace.spacing_nm:g} NM grid{busiest}"
    if gap < 1e-9:
        return f"It starts from the optimal tree {grid}."
    return f"It starts from the best tree found {grid}, with a gap of {max(gap, 1e-3):.1%} to the bound."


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
