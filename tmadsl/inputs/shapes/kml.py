"""The areas in a KML document. Nothing that it links to is fetched."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from tmadsl.inputs.shapes.outlines import Area, Outlines, position_of
from tmadsl.inputs.shapes.properties import zone_of
from tmadsl.ir import LatLon, Location, SpecError

_NO_AREA = {
    "Point": "point",
    "Track": "track",
    "NetworkLink": "link",
    "GroundOverlay": "picture",
    "Model": "model",
}
_INLINE_TAG = re.compile(r"(?i)</?(?:b|i|em|strong|span|font)\b[^<>]*>")
_PREFIX = re.compile(r"(</?)\w+:|\sxsi:\w+=\"[^\"]*\"")  # Google Earth leaves some undeclared


def read(text: str, file: str) -> Outlines:
    if "<!ENTITY" in text:
        raise SpecError.of(f'"{file}" declares XML entities, which KML has no use for')
    try:
        root = ElementTree.fromstring(_PREFIX.sub(r"\1", re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", text)))
    except ElementTree.ParseError as error:
        line, column = error.position
        raise SpecError.of(
            f"this is not valid KML: {str(error).partition(':')[0]}", Location(file, line, column + 1)
        ) from error
    if _tag(root) not in ("kml", "Document", "Folder", "Placemark"):
        hint = "save its polygons as GeoJSON, KML or OpenAir"
        raise SpecError.of(f'"{file}" is XML of the kind <{_tag(root)}>, and not KML', hint=hint)
    found = Outlines([], Counter(_NO_AREA[tag] for each in root.iter() if (tag := _tag(each)) in _NO_AREA))
    for number, placemark in enumerate((each for each in root.iter() if _tag(each) == "Placemark"), start=1):
        try:
            properties = _properties(placemark)
            found.zones.extend(zone_of(area, properties) for area in _areas(placemark, found.skipped))
        except ValueError as error:
            name = (placemark.findtext("{*}name") or "").strip()
            which = f'"{name}"' if name else number
            raise SpecError.of(f'cannot use "{file}": a corner of placemark {which} {error}') from error
    return found


def _properties(placemark: Element) -> dict[str, str]:
    """Its extended data, or else the `Floor: GND` lines or the table in its description."""
    described = re.sub(r"(?i)</t[dh]>\s*<td[^>]*>", ":", placemark.findtext("{*}description") or "")
    lines = html.unescape(_INLINE_TAG.sub("", described))
    pairs = (re.split("[:=]+", line, maxsplit=1) for line in re.split(r"<[^<>]*>|[\n;]", lines))
    properties = {pair[0]: pair[1].strip(": ") for pair in pairs if len(pair) == 2}
    for each in placemark.iter():
        if _tag(each) in ("Data", "SimpleData"):
            properties[each.get("name", "")] = each.findtext("{*}value") or each.text or ""
    return properties | {"name": placemark.findtext("{*}name") or ""}


def _areas(placemark: Element, skipped: Counter[str]) -> Iterator[Area]:
    """A path that ends where it began is an outline too."""
    bounding = set[Element]()
    for each in placemark.iter():
        if _tag(each) == "Polygon":
            bounding.update(each.iter())
            outer, inner = (
                each.findall(f"{{*}}{side}BoundaryIs//{{*}}coordinates") for side in ("outer", "inner")
            )
            outlines = [ring for ring in map(_corners, outer) if len(set(ring)) > 2]
            holes = [ring for ring in map(_corners, inner) if len(set(ring)) > 2]
            skipped.update(() if outlines else ["empty shape"])
            yield from ([outline, *holes] for outline in outlines)
        elif _tag(each) in ("LineString", "LinearRing") and each not in bounding:
            path = [corner for listed in each.iterfind("{*}coordinates") for corner in _corners(listed)]
            if len(set(path)) > 2 and (path[0] == path[-1] or _tag(each) == "LinearRing"):
                yield [path]
            else:
                skipped["open line"] += 1


def _corners(coordinates: Element) -> list[LatLon]:
    return [
        _corner(text) for text in re.sub(r"\s*,\s*", ",", " ".join((coordinates.text or "").split())).split()
    ]


def _corner(text: str) -> LatLon:
    try:
        longitude, latitude, *height = map(float, text.rstrip(",").split(","))
        if len(height) > 1:
            raise ValueError
    except ValueError:
        raise ValueError(f'is "{text[:60]}", not longitude,latitude with decimal points') from None
    return position_of(longitude, latitude)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
