"""What `check` says of the runways, fixes, areas and rules."""

from collections.abc import Iterator, Sequence

from tmadsl.ir import Airspace, Diagnostic, Fix, Obstacle, Rule, Runway, Spec
from tmadsl.ir.text import counted, printable
from tmadsl.rules import rules_of

MUCH_MOVED_NM = 3.0
MUCH_TURNED_DEG = 10.0
_LISTED_NAMES = 8
_LISTED_RULES = 40


def place_facts(airspace: Airspace) -> Iterator[tuple[str, str]]:
    yield "Grid", f"{airspace.columns} x {airspace.rows} nodes, {airspace.spacing_nm:g} NM apart"
    for runway in airspace.runways:
        heading = _heading(runway, airspace)
        landing = "" if heading is None else f", heading {heading:g}"
        fit = f"; moved {runway.snap_nm:.1f} NM and turned {abs(runway.turned_deg):.1f} deg to fit the grid"
        yield "Runway", f"{runway.name} at {runway.node}{landing}{fit if runway.position else ''}"
    for title, names in (
        ("Obstacles", list(dict.fromkeys(obstacle.name for obstacle in airspace.obstacles))),
        ("Fixes", list(map(_fix, airspace.fixes))),
        ("Areas", list(map(_area, airspace.areas))),
    ):
        if names:
            yield title, ", ".join(names[:_LISTED_NAMES]) + _more(names[_LISTED_NAMES:])


def places_json(airspace: Airspace) -> dict[str, object]:
    return {
        "grid": {"columns": airspace.columns, "rows": airspace.rows, "spacing_nm": airspace.spacing_nm},
        "runway": {"name": airspace.runway.name, "node": airspace.runway.node},
        "runways": {
            runway.name: {
                "node": runway.node,
                "heading": _heading(runway, airspace),
                "snap_nm": runway.snap_nm,
                "turned_deg": runway.turned_deg,
            }
            for runway in airspace.runways
        },
        "fixes": {fix.name: {"node": fix.node, "snap_nm": fix.snap_nm} for fix in airspace.fixes},
        "areas": {area.name: {"nodes": sorted(area.nodes)} for area in airspace.areas},
    }


def misfits(airspace: Airspace) -> Iterator[Diagnostic]:
    for runway in airspace.runways:
        if runway.snap_nm > MUCH_MOVED_NM:
            message = f'runway "{runway.name}" is moved {runway.snap_nm:.1f} NM to fit the grid'
            yield Diagnostic(
                message, runway.location, "a smaller `spacing` moves it less", severity="warning"
            )
        if abs(runway.turned_deg) > MUCH_TURNED_DEG:
            message = f'runway "{runway.name}" is turned {abs(runway.turned_deg):.0f} deg to fit the grid'
            hint = "finals run at multiples of 45 deg to that of the first runway"
            yield Diagnostic(message, runway.location, hint, severity="warning")


def rule_texts(spec: Spec) -> list[str]:
    """Of all that are in force in some period or scenario."""
    distinct = dict.fromkeys(period.options for period in spec.periods)
    rules: list[Rule] = [rule for options in distinct for rule in rules_of(spec.airspace, options)]
    return list(dict.fromkeys(map(str, rules)))


def rule_lines(spec: Spec) -> list[str]:
    texts = rule_texts(spec)
    shown = [*map(printable, texts[:_LISTED_RULES]), _more(texts[_LISTED_RULES:]).strip()]
    return ["", "Rules", *(f"  {text}" for text in shown if text)] if texts else []


def _heading(runway: Runway, airspace: Airspace) -> float | None:
    """As it was written."""
    if airspace.frame is None or runway.heading is None:
        return runway.heading
    return round((airspace.frame.bearing + runway.heading + runway.turned_deg) % 360, 6) or 360.0


def _fix(fix: Fix) -> str:
    return f"{fix.name} at {fix.node}" + (f" (snapped {fix.snap_nm:.1f} NM)" if fix.position else "")


def _area(area: Obstacle) -> str:
    return f"{area.name} ({counted(len(area.nodes), 'node')})"


def _more(left_out: Sequence[str]) -> str:
    return f" and {len(left_out):,} more" if left_out else ""
