"""Spells out the values of `--vary`: lists, and ranges wherever a number may stand."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_SWEEP_RUNS

_NUMBER = r"([-+]?\d{1,12}(?:\.\d{1,12})?)(?:\s*(%|(?:s|min|h|deg|kt|nm|km)\b))?"
_RANGE = re.compile(rf"(?<![\d.]){_NUMBER}\s*\.\.\s*{_NUMBER}(?:\s*:\s*{_NUMBER})?(?![\d.:])", re.IGNORECASE)
_SECONDS = {"s": 1, "min": 60, "h": 3600}
_SPELLED = {"": "", "%": "%", "nm": " NM"}  # after a number


def values_of(name: str, text: str, flag: str = "") -> list[str]:
    """`0..2,auto` gives 0, 1, 2 and auto; `270/0..40:20` gives 270/0, 270/20 and 270/40."""
    items = [item.strip() for item in text.split(",")]
    try:
        return list(islice((value for item in items for value in _expanded(item)), MAX_SWEEP_RUNS + 1))
    except ValueError as error:
        raise SpecError.of(
            f"cannot read {flag}{name}={text}: {error}",
            hint="write a list such as 1,2,auto or a range such as 0..9, 0..1:0.25 or 30..120:30s",
        ) from error


def _expanded(item: str) -> Iterator[str]:
    found = _RANGE.search(item)
    if not item or (".." in item and not found):
        raise ValueError(f'"{item}" is no range' if item else "a value is missing")
    if not found:
        yield item
        return
    for value in _steps(found):
        yield from _expanded(item[: found.start()] + value + item[found.end() :])


def _steps(found: re.Match[str]) -> Iterator[str]:
    (first, last, *given), unit = _in_one_unit(found)
    if not given and (last - first) % 1:
        raise ValueError(f'"{found[0]}" needs a step, as its ends are not a whole number apart')
    step = given[0] if given else Decimal(1)
    if step <= 0:
        raise ValueError("a step must be above zero")
    for count in range(int(abs(last - first) // step) + 1):
        value = first + count * step.copy_sign(last - first)
        yield f"{value.normalize():f}{_SPELLED.get(unit, f' {unit}')}"


def _in_one_unit(found: re.Match[str]) -> tuple[list[Decimal], str]:
    """One unit serves the whole range. Times in several are taken to seconds."""
    written = zip(found.groups()[::2], found.groups()[1::2], strict=True)
    parts = [(Decimal(number), (unit or "").lower()) for number, unit in written if number]
    units = {unit for _, unit in parts if unit}
    if len(units) <= 1:
        return [number for number, _ in parts], "".join(units)
    if len(parts) < 3 or any(number and unit not in _SECONDS for number, unit in parts):
        raise ValueError(
            f'"{found[0]}" mixes units, so write it in one, or give its ends and its step a unit of time each'
        )
    return [number * _SECONDS.get(unit, 0) for number, unit in parts], "s"
