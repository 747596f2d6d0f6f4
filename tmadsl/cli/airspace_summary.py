"""What `check` says of the runways, fixes, areas and rules."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from tmadsl.ir import Airspace, Band, Diagnostic, Fix, Obstacle, Rule, Runway, Spec
from tmadsl.ir.text import counted, printable
from tmadsl.report.plain_table import aligned
from tmadsl.rules import rules_of

MUCH_MOVED_NM = 3.0
MUCH_TURNED_DEG = 10.0
_LISTED_NAMES = 8
_LISTED_RULES = 40


def place_facts(airspace: Airspace) -> Iterator[tuple[str, str]]:
    if airspace.is_network:
        unpublished = sum(not leg.published for leg in airspace.legs)
        marked = f", {unpublished:,} of them unpublished" if unpublished else ""
        yield (
            "Network",
            f"{counted(len(airspace.node_names), 'node')}, {counted(len(airspace.legs), 'leg')}{marked}",
        )
    else:
        yield "Grid", f"{airspace.columns} x {airspace.rows} nodes, {airspace.spacing_nm:g} NM apart"
    for runway in airspace.runways:
        yield "Runway", _runway(runway, airspace)
    for title, names in (
        ("Obstacles", list(_obstacles(airspace))),
        ("Fixes", [] if fix_lines(airspace) else [_named(fix, airspace) for fix in airspace.fixes]),
        ("Areas", [_area(area, airspace) for area in airspace.areas]),
    ):
        if names:
            yield title, ", ".join(names[:_LISTED_NAMES]) + _more(names[_LISTED_NAMES:])


def fix_lines(airspace: Airspace) -> list[str]:
    """Every fix, where some were moved to the grid."""
    if airspace.is_network or not any(fix.position for fix in airspace.fixes):
        return []
    rows = [(fix.name, str(fix.node), f"{fix.snap_nm:.1f} NM") for fix in airspace.fixes]
    return ["", *aligned([("Fix", "Node", "Snapped by"), *rows], left=(0, 1))]


def places_json(airspace: Airspace) -> dict[str, object]:
    grid = {"columns": airspace.columns, "rows": airspace.rows, "spacing_nm": airspace.spacing_nm}
    network = {
        "nodes": len(airspace.node_names),
        "legs": len(airspace.legs),
        "unpublished_legs": sum(not leg.published for leg in airspace.legs),
    }
    return {
        **({"network": network} if airspace.is_network else {"grid": grid}),
        "runway": {"name": airspace.runway.name, "node": airspace.runway.node},
        "runways": {
            runway.name: {
                "node": runway.node,
                "heading": _heading(runway, airspace),
                "snap_nm": runway.snap_nm,
                "turned_deg": runway.turned_deg,
                "elevation_ft": runway.elevation_ft,
            }
            for runway in airspace.runways
        },
        "fixes": {fix.name: {"node": fix.node, "snap_nm": fix.snap_nm} for fix in airspace.fixes},
        "areas": {
            area.name: {
                "nodes": sorted(map(airspace.label, area.nodes))
                if airspace.is_network
                else sorted(area.nodes)
            }
            for area in airspace.areas
        },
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
    """As it was written, or on a network as its flat map shows it."""
    if airspace.frame is None or runway.heading is None:
        return runway.heading
    return round((airspace.frame.bearing + runway.heading + runway.turned_deg) % 360, 6) or 360.0


def _runway(runway: Runway, airspace: Airspace) -> str:
    heading, text = _heading(runway, airspace), _named(runway, airspace)
    text += "" if heading is None else f", heading {heading:g}"
    text += f", elevation {runway.elevation_ft:,.0f} ft" if runway.elevation_ft else ""
    if runway.position and not airspace.is_network:
        text += f"; moved {runway.snap_nm:.1f} NM and turned {abs(runway.turned_deg):.1f} deg to fit the grid"
    return text


def _named(place: Runway | Fix, airspace: Airspace) -> str:
    return place.name if airspace.is_network else f"{place.name} at {place.node}"


def _obstacles(airspace: Airspace) -> Iterator[str]:
    bands: dict[str, list[Band | None]] = defaultdict(list)
    for obstacle in airspace.obstacles:
        bands[obstacle.name].append(obstacle.band)
    for name, (band, *others) in bands.items():
        heights = f"{len(others) + 1} bands" if others else band and _band(band)
        yield f"{name} ({heights})" if heights else name


def _band(band: Band) -> str:
    if band.ceiling_ft == math.inf:
        return "at any altitude" if band.floor_ft == -math.inf else f"above {band.floor_ft:,.0f} ft"
    start = "below" if band.floor_ft == -math.inf else f"{band.floor_ft:,.0f} to"
    return f"{start} {band.ceiling_ft:,.0f} ft"


def _area(area: Obstacle, airspace: Airspace) -> str:
    size = counted(len(area.edges), "leg") if airspace.is_network else counted(len(area.nodes), "node")
    return f"{area.name} ({size})"


def _more(left_out: Sequence[str]) -> str:
    return f" and {len(left_out):,} more" if left_out else ""
