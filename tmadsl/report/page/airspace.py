"""What the page's map shows in every period."""

from typing import Any

from tmadsl.ir import Node
from tmadsl.ir.text import printable
from tmadsl.report import palette
from tmadsl.report.basemap import CHART_FIXES, Basemap, zone_name
from tmadsl.report.labels import shortened

Json = dict[str, Any]


def map_data(basemap: Basemap) -> Json:
    airspace = basemap.airspace
    fixes = [mark(basemap, fix.name, fix.node) for fix in airspace.fixes]
    return {
        "legs": [basemap.legs(published=True), basemap.legs(published=False)],
        "legKey": [(name, palette.LEG, kind) for kind, name in basemap.leg_key.items()],
        "dense": basemap.is_dense,
        "mostWaypoints": CHART_FIXES,
        "waypoints": fixes if airspace.is_network else [],
        "fixes": [] if airspace.is_network else fixes,
        "ranges": basemap.ranges,
        "unitNm": basemap.unit_nm,
        "gridLines": basemap.grid_lines,
        "lineKey": basemap.line_key,
        "byRunway": basemap.by_runway,
        "obstacles": [{"name": zone_name(o), "rings": basemap.outlines(o)} for o in airspace.obstacles],
        "areas": [{"name": printable(a.name), "rings": basemap.outlines(a)} for a in airspace.areas],
        "runways": [
            mark(basemap, r.name, r.node)
            | {"colour": basemap.runway_colour(r.node), "strip": basemap.strip(r)}
            for r in airspace.runways
        ],
        "entries": [
            mark(basemap, e.name, e.node) | {"colour": basemap.entry_mark_colour(e.name)}
            for e in airspace.entries
        ],
    }


def mark(basemap: Basemap, name: str, node: Node) -> Json:
    text = printable(name if basemap.airspace.is_network else f"{name}, node {basemap.airspace.label(node)}")
    return {"name": shortened(name), "text": text, "point": basemap.point(node)}
