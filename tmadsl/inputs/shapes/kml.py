"""The areas in a KML document. Nothing that it links to is fetched."""

import html
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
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
_LONGEST_SIDE = 10.0  # degrees, where only commas part the corners
_BETWEEN_PAIRS = re.compile(r"<[^<>]*>|[\n;|]|,(?= *[A-Za-z][\w ]{0,30}[:=])")
_INLINE_TAG = re.compile(r"(?i)</?(?:b|i|em|strong|span|font)\b[^<>]*>")
_PREFIX = re.compile(r"(</?)\w+:|\sxsi:\w+=\"[^\"]*\"")  # Google Earth leaves some undeclared


def read(text: str, file: str, follow: Callable[[str], bool] = lambda _link: False) -> Outlines:
    """`follow` is offered each link, and tells whether it reads what is linked to."""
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
    found = Outlines([], Counter())
    for each in (each for each in root.iter() if _tag(each) in _NO_AREA):
        if _tag(each) != "NetworkLink" or not follow((each.findtext(".//{*}href") or "").strip()):
            found.skipped[_NO_AREA[_tag(each)]] += 1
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
    pairs = (re.split("[:=]+", line, maxsplit=1) for line in _BETWEEN_PAIRS.split(lines))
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
    spaced = " ".join((coordinates.text or "").replace(";", " ").split())
    return [corner for text in re.sub(" ?, ?", ",", spaced).split() for corner in _run(text)]


def _run(text: str) -> list[LatLon]:
    """One corner, or several with commas between them. Their nearness tells whether they have heights."""
    try:
        numbers = list(map(float, text.rstrip(",").split(",")))
    except ValueError:
        numbers = []
    if len(numbers) in (2, 3):
        return [position_of(*numbers[:2])]
    if not numbers or "." not in text:
        raise ValueError(f'is "{text[:60]}", not longitude,latitude with decimal points')
    readings = [list(zip(numbers[::n], numbers[1::n], strict=True)) for n in (2, 3) if len(numbers) % n == 0]
    near = [pairs for pairs in readings if all(_are_near(*side) for side in pairwise(pairs))]
    near = [pairs for pairs in near if pairs[0] == pairs[-1]] or near
    if len(near) != 1:
        raise ValueError(f'cannot be told from the next in "{text[:60]}"; put a space between corners')
    return [position_of(*pair) for pair in near[0]]


def _are_near(first: tuple[float, float], second: tuple[float, float]) -> bool:
    east, north = (first[0] - second[0] + 180) % 360 - 180, first[1] - second[1]
    return math.hypot(east, north) <= _LONGEST_SIDE


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
