"""The records of an ARINC 424 file: lines of 132 columns, each field at a fixed place."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from tmadsl.inputs.procedures.records import listed
from tmadsl.ir import LatLon, Location, SpecError

RECORD_COLUMNS = 132
RECORD = re.compile(r"^[ST][A-Z ]{3}(?:P .{6}[A-Z]|D[ B]|EA|PN).{100}", re.MULTILINE)
_POSITION = re.compile(r"([NS])(\d\d)([0-5]\d)([0-5]\d{3})([EW])(\d{3})([0-5]\d)([0-5]\d{3})")

FixKey = tuple[str, str, str, str]  # name, region, section, and the airport if the fix is one of its own


class Record(NamedTuple):
    text: str
    file: str
    line: int

    def field(self, first: int, last: int) -> str:
        """Columns count from 1, as in the standard."""
        return self.text[first - 1 : last].strip()

    def fault(self, message: str, first: int, last: int) -> SpecError:
        return SpecError.of(message, Location(self.file, self.line, first, last - first + 1, self.text))

    def number(self, what: str, first: int, last: int) -> int | None:
        text = self.field(first, last)
        if text and not re.fullmatch(r"[-+]?[0-9]+", text):
            raise self.fault(f'cannot read the {what} "{text}"', first, last)
        return int(text) if text else None

    def position(self) -> LatLon:
        """A navaid without a VOR has only the place of its DME."""
        first = 56 if self.field(5, 6) == "D" and not self.field(33, 51) else 33
        text = self.field(first, first + 18)
        if found := _POSITION.fullmatch(text):
            latitude, longitude = _degrees(*found.groups()[:4]), _degrees(*found.groups()[4:])
            if abs(latitude) <= 90 and abs(longitude) <= 180:
                return latitude, longitude
        raise self.fault(f'cannot read the position "{text}"', first, first + 18)


def _degrees(hemisphere: str, degrees: str, minutes: str, hundredths: str) -> float:
    return (int(degrees) + int(minutes) / 60 + int(hundredths) / 360_000) * (-1 if hemisphere in "SW" else 1)


class ArincFile:
    def __init__(self, text: str, name: str) -> None:
        self._lines, self._name = text.split("\n"), name
        self._fixes: dict[FixKey, int] = {}
        self._airports: dict[str, list[int]] = defaultdict(list)
        for index, line in enumerate(self._lines):
            if (len(line) != RECORD_COLUMNS or line[0] not in "ST") and not self._is_record(index, line):
                continue
            if line[4:6] == "P ":
                self._airports[line[6:10].rstrip()].append(index)
            if key := _fix_key(line):
                self._fixes.setdefault(key, index)

    @property
    def cycle(self) -> str:
        cycle = self._lines[0][35:39]
        return cycle if self._lines[0].startswith("HDR01") and cycle.isdigit() else ""

    @property
    def is_from_faa(self) -> bool:
        return self._lines[0].startswith("HDR01FAA")

    def airport_code(self, wanted: str) -> str:
        """`wanted` may be its IATA or FAA code."""
        if wanted in self._airports:
            return wanted
        for code in self._airports:
            if any(record.field(14, 16) == wanted for record in self.records(code, "A")):
                return code
        served = sorted(code for code in self._airports if any(self.records(code, "E")))
        close = " or ".join(get_close_matches(wanted[:10], served, cutoff=0.7))
        hint = (f"did you mean {close}? It" if close else "it") + f" has STARs for {listed(served)}"
        stated, found = self._lines[0][28:35], sum(line[:1] in ("S", "T") for line in self._lines)
        if self.cycle and stated.isdigit() and found < int(stated):
            hint += f". It may be cut short: its header counts {int(stated):,} records, not {found:,}"
        raise SpecError.of(f'"{self._name}" has no airport "{wanted}"', hint=hint)

    def records(self, airport: str, subsection: str) -> Iterator[Record]:
        """Without continuation records."""
        continuation = 38 if subsection in "DEF" else 21
        for index in self._airports[airport]:
            if (line := self._lines[index])[12] == subsection and line[continuation] in "01 ":
                yield Record(line, self._name, index + 1)

    def fix(self, key: FixKey) -> Record | None:
        index = self._fixes.get(key)
        return None if index is None else Record(self._lines[index], self._name, index + 1)

    def _is_record(self, index: int, line: str) -> bool:
        """Fields are told by their columns alone, so a record that has lost or gained any is misread."""
        if not re.match(r"\W*[ST][A-Z ]{3}(?:P .{4}|D[ B] {4}|EAENRT|PN)|S[A-Z]{0,5}$", line):
            return False  # a header, a remark, or a section that is not read
        if line[0] in "ST" and len(line.rstrip()) == RECORD_COLUMNS:
            return True
        is_last = not any(self._lines[index + 1 :])
        cause = "the file is cut short: its last record" if is_last and line[0] in "ST" else "this record"
        message = f"{cause} has {len(line)} columns, where ARINC 424 has {RECORD_COLUMNS}"
        hint = f"fetch the file again, and do not edit it. Up to here it has {listed(self._airports)}"
        raise SpecError.of(message, Location(self._name, index + 1, 1, len(line), line), hint)


def _fix_key(line: str) -> FixKey | None:
    section = line[4:6]
    if line[21] not in "01 ":
        return None
    if section in ("EA", "D ", "DB"):
        return line[13:18].rstrip(), line[19:21].strip(), section.rstrip(), ""
    if section == "PN" or (section == "P " and line[12] in "CN"):
        own = "PN" if section == "PN" else "P" + line[12]
        return line[13:18].rstrip(), line[19:21].strip(), own, line[6:10].rstrip()
    return None
