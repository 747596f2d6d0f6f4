"""Times read by the `time_format` setting, with no guessing."""

import datetime
import re
from dataclasses import dataclass
from functools import cached_property

from tmadsl.inputs.fleet.dates import YEARS, certain
from tmadsl.inputs.fleet.times import DAY, Stamp, parse_stamp

_EXAMPLE = datetime.datetime(2021, 10, 27, 17, 33, 44, tzinfo=datetime.UTC)
_DIGITS = re.compile(r"\d+")
_END_OF_DAY = re.compile(r"(?<!\d)24(?=:?00(?::?00)?\D*$)")
_NUMBER = re.compile(r"\d{1,19}(?:\.\d+)?")
_DECIMAL_FIELDS = re.compile(r"(?:^| )(?:%[HIM])+([.,])((?:%[MS])+)$")
_DECIMAL = re.compile(r"(?<!\S)(\d+)(?:[.,](\d+))?$")
_UNITS = {"seconds": 1, "minutes": 60}
_UNIX = ("unix", "%s")


@dataclass(frozen=True)
class TimeFormat:
    pattern: str  # as for strptime, or `unix`, `seconds` or `minutes`

    @cached_property
    def dated(self) -> bool:
        return bool(re.search("%[djmbByY]", self.pattern))

    def stamp(self, text: str) -> Stamp:
        try:
            if self.pattern in (*_UNITS, *_UNIX):
                return self._count(text.replace(",", "."))
            plain = self._padded(self.with_decimals(text))
            try:
                return self._read(plain, 0)
            except ValueError:
                return self._read(_END_OF_DAY.sub("00", plain), DAY)
        except ValueError:
            example = f', as "{_EXAMPLE.strftime(self.pattern)}" does' if "%" in self.pattern else ""
            raise ValueError(f'"{text}" does not fit time_format = "{self.pattern}"{example}') from None

    def _count(self, text: str) -> Stamp:
        if not _NUMBER.fullmatch(text) or (self.pattern in _UNIX and len(text.partition(".")[0]) < 9):
            raise ValueError
        return parse_stamp(text if self.pattern in _UNIX else f"{float(text) * _UNITS[self.pattern]:f} s")

    def _read(self, text: str, added: int) -> Stamp:
        read = self._parsed(text)
        if read.year not in YEARS:
            raise ValueError
        seconds = read.hour * 3600 + read.minute * 60 + read.second + read.microsecond / 1e6 + added
        in_utc = re.search("(?<!%)Z|UTC|%Z", self.pattern)
        offset = shift.total_seconds() if (shift := read.utcoffset()) is not None else 0 if in_utc else None
        return Stamp(certain(read.date()) if self.dated else None, seconds, offset)

    def _parsed(self, text: str) -> datetime.datetime:
        """strptime ignores %p beside %H."""
        read = datetime.datetime.strptime(text, self.pattern)
        if "%H" not in self.pattern or "%p" not in self.pattern:
            return read
        if 1 <= read.hour <= 12:
            return datetime.datetime.strptime(text, self.pattern.replace("%H", "%I"))
        return datetime.datetime.strptime(text, self.pattern.replace("%p", f"{read:%p}"))

    def with_decimals(self, text: str) -> str:
        """A spreadsheet holds 8.10 as the number 8.1, and 8.00 as 8."""
        fields = _DECIMAL_FIELDS.search(self.pattern)
        if not fields or not (number := _DECIMAL.search(text)):
            return text
        return text[: number.end(1)] + fields[1] + (number[2] or "").ljust(len(fields[2]), "0")

    @cached_property
    def _widths(self) -> list[int]:
        return [len(run) for run in _DIGITS.findall(_EXAMPLE.strftime(re.split("%[fz]", self.pattern)[0]))]

    def _padded(self, text: str) -> str:
        """Spreadsheets drop leading zeros, and strptime would read 123 under %H%M as 12:03."""
        widths = iter(self._widths)
        whole = re.sub(r"^(\d+)\.0+$", r"\1", text) if "." not in self.pattern else text
        return _DIGITS.sub(lambda run: run[0].zfill(next(widths, 0)), whole)


def parse_time_format(text: str) -> TimeFormat:
    if text.lower() in (*_UNITS, "unix") or text == "%s":
        return TimeFormat(text.lower())
    pattern = text.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S").replace("%R", "%H:%M")
    pattern = re.sub("%[-#]", "%", pattern)
    fields = re.findall("%(.?)", pattern)
    used = set(fields)
    parts = [used & set(letters) for letters in ("yY", "mbBj", "dj")]
    if unknown := used - set("aAbBdfHIjmMpSyYzZ%"):
        fault = f"has the unknown field %{min(unknown)}"
    elif "M" not in used or not ("H" in used or {"I", "p"} <= used):
        fault = "needs the hour, as %H or as %I with %p, and the minute, as %M"
    elif any(parts) and not all(parts):
        fault = "needs a year (%Y or %y), a month (%m) and a day (%d), or none of them"
    elif len(used) < len(fields):
        fault = "has a field twice"
    else:
        return TimeFormat(pattern)
    raise ValueError(f'this time_format {fault}; write it as "%d/%m/%y %H%M", or as unix, seconds or minutes')
