"""The airspaces in an OpenAir file, whatever their hours."""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from tmadsl.airspace.projection import EARTH
from tmadsl.inputs.coordinates import FAR_NM, parse_position
from tmadsl.inputs.shapes.outlines import Outlines, Zone
from tmadsl.ir import LatLon, Location, SpecError
from tmadsl.ir.units import METRES_PER_NM

MARK = re.compile(r"^[ \t]*AC\b", re.MULTILINE | re.IGNORECASE)
MAX_CORNERS = 5_000_000
_STEP_DEGREES = 1.0  # along an arc
_LINE = re.compile(r"(V(?= ?[XDWZ] ?=)|[A-Z]+) ?(?:([XDWZ]) ?=)?(.*)")
_START = re.compile(r"\s*(?:AC|TO|TC)(?![A-Z])", re.IGNORECASE)
_IDLE = re.compile(r"A[A-Z]|S[PB]|V[WZ]|TW")  # names, heights, colours, hours
_EXTENSION = re.compile(
    r"V ?[A-Z] ?=.*|(?![DV])[A-Z]{2}(?: (?![-+\d.,:°'\" NSEW]+$).*)?"
)  # with no outline in it
_REMARK = re.compile(r"\s*(?:;|//|#|\(|\[)")
_AFTER_HEIGHT = re.compile(r"[*;#]|//")


def read(text: str, file: str) -> Outlines:
    from aerofiles.openair import Reader

    lines, found, corners = text.split("\n"), Outlines([], Counter()), 0

    def fault(line: int, cause: object) -> SpecError:
        source = lines[line - 1][:200]
        return SpecError.of(
            f"cannot read this OpenAir line: {cause}", Location(file, line, 1, len(source), source)
        )

    def tidied() -> Iterator[str]:
        begun = False
        for number, line in enumerate(lines, start=1):
            try:
                tidy = _tidy(line, found.skipped)
                if not (begun := begun or tidy.startswith(("AC", "T"))) and tidy:
                    raise ValueError("it stands before the first `AC` line")
            except ValueError as error:
                raise fault(number, error) from None
            yield tidy

    if second := _second_zone(lines):
        raise fault(second, "it starts another zone within this one; put an `AC` line before it")
    starts = [number for number, line in enumerate(lines, start=1) if _START.match(line)]
    for record, error in Reader(tidied()):
        if error:
            raise fault(error.lineno, str(error) or "it has too few or too many values")
        outline: list[LatLon] = []
        elements = record["elements"] if record["type"] == "airspace" else []
        zone = _described(lines, starts, elements[0]["lineno"], file) if elements else Zone([])
        for element in elements:
            try:
                points = _points(element)
            except ValueError as error:
                raise fault(element["lineno"], error) from None
            if (corners := corners + len(points)) > MAX_CORNERS:
                raise SpecError.of(f'"{file}" has more corners than the limit of {MAX_CORNERS:,}')
            if element["type"] == "circle":
                found.zones.append(zone._replace(area=[points]))
            else:
                outline += points
        if len(set(outline)) > 2:
            found.zones.append(zone._replace(area=[outline]))
        elif not any(element["type"] == "circle" for element in elements):
            found.skipped["open record"] += 1
    return found


def _described(lines: list[str], starts: list[int], within: int, file: str) -> Zone:
    """The name and the heights of the record that holds this line. A height given twice is no height."""
    after = bisect_right(starts, within)
    first, end = starts[after - 1], starts[after] - 1 if after < len(starts) else len(lines)
    said: dict[str, list[str]] = {"AN": [], "AL": [], "AH": []}
    for line in (_AFTER_HEIGHT.split(line)[0].strip() for line in lines[first:end]):
        if line[:2].upper() in said and line[2:].strip():
            said[line[:2].upper()].append(line[2:].strip())
    name, floor, ceiling = (" or ".join(dict.fromkeys(values)) for values in said.values())
    return Zone([], name, floor, ceiling, Location(file, first, 1, 2, lines[first - 1][:200]))


def _second_zone(lines: list[str]) -> int | None:
    """The line on which a record's name or a height comes again, in the midst of its outline."""
    seen, drawn, again = set[str](), False, None
    for number, line in enumerate(lines, start=1):
        command = line.lstrip()[:2].upper()
        if command in ("AC", "TO", "TC"):
            seen, drawn, again = set(), False, None
        elif command in ("AN", "AL", "AH"):
            again = again or (number if drawn and command in seen else None)
            seen.add(command)
        elif command in ("DP", "DA", "DB"):
            if again:
                return again
            drawn = True
    return None


def _tidy(line: str, skipped: Counter[str]) -> str:
    """aerofiles takes two spellings of a position and checks neither, so each is read here and respelled."""
    plain = " ".join(line.partition("*")[0].upper().split())
    if not plain or plain.startswith((";", "#", "//")):
        return ""
    if (parts := _LINE.fullmatch(plain)) is None:
        raise ValueError("it starts with no command; a comment starts with *")
    command, value = parts[1] + (parts[2] or "" if parts[1] == "V" else ""), parts[3].strip()
    if command in ("AC", "TO", "TC"):
        return f"{command} -"
    if command in ("DP", "DY", "VX"):
        return f"{command.replace('VX', 'V X=')} {_before_remark(value, _respelled)}".replace("= ", "=")
    if command == "DB":
        return f"DB {_before_remark(value, _respelled_pair)}"
    if command in ("DA", "DC", "VD"):
        value = re.split(r"\s*(?:(?<!\d);|;(?!\d)|//|[#(\[])", value)[0]
        return f"V D={value}" if command == "VD" else f"{command} {value}"
    if _IDLE.fullmatch(command):
        return ""
    if _EXTENSION.fullmatch(plain):
        skipped[f"`{plain[:2].strip()}` line"] += 1
        return ""
    raise ValueError(f"`{parts[1][:20]}` is no command; a comment starts with *")


def _before_remark(value: str, respell: Callable[[str], str]) -> str:
    """A semicolon may also part a latitude from its longitude, so the first cut that reads is taken."""
    for mark in islice(_REMARK.finditer(value), 4):
        try:
            kept = respell(value[: mark.start()])
        except ValueError:
            continue
        if not _is_position(value[mark.end() :]):  # that would be a lost corner
            return kept
    return respell(value)


def _is_position(text: str) -> bool:
    return bool(
        re.fullmatch(r"[-\d.,;:°'\" ]+[NS][\d.,;:°'\" ]+[EW]\W*", text)
        or re.fullmatch(r"[-\d.,; ]{9,}", text)
    )


def _respelled_pair(text: str) -> str:
    return ",".join(map(_respelled, re.split(r"(?<=[EW])\s*,", text)))


def _respelled(text: str) -> str:
    latitude, longitude = parse_position(text.strip())
    return (
        f"0:{abs(latitude) * 60:.8f} {'NS'[latitude < 0]} 0:{abs(longitude) * 60:.8f} {'EW'[longitude < 0]}"
    )


def _points(element: dict[str, Any]) -> list[LatLon]:
    if element["type"] in ("point", "airway"):
        return [tuple(element["location"])] if element["type"] == "point" else []
    if element["center"] is None:
        raise ValueError("an arc needs a centre, `V X=`, before it")
    latitude, longitude = element["center"]
    if "radius" in element:
        near = far = element["radius"] * METRES_PER_NM
        start, end = element.get("start", 0), element.get("end", 0)
    else:
        (start, _, near), (end, _, far) = (
            EARTH.inv(longitude, latitude, *element[e][::-1]) for e in ("start", "end")
        )
    if not (0 < near <= FAR_NM * METRES_PER_NM and math.isfinite(start + end)):
        raise ValueError(f"the radius must be above 0 and at most {FAR_NM:.0f} NM")
    turn = ((end - start) % 360 or 360) if element.get("clockwise", True) else -((start - end) % 360 or 360)
    steps = math.ceil(abs(turn) / _STEP_DEGREES)
    shares = [step / steps for step in range(steps + 1)]
    longitudes, latitudes, _ = EARTH.fwd(
        [longitude] * len(shares),
        [latitude] * len(shares),
        [start + turn * share for share in shares],
        [near + (far - near) * share for share in shares],
    )
    return list(zip(latitudes, longitudes, strict=True))
