"""JSON values that know where in their file they stand, so that an error can point there."""

import json
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from tmadsl.ir import Location, SpecError

T = TypeVar("T")
LARGEST = 1e15  # floats hold every whole number up to here
_LONGEST_SHOWN = 240
_SEPARATORS = re.compile(r"[\s,:]*")


@dataclass(frozen=True)
class JsonDocument:
    file: str
    text: str

    def root(self) -> "Value":
        try:
            return Value(self, (), json.loads(self.text, object_pairs_hook=self._object))
        except json.JSONDecodeError as error:
            cut_short = error.pos >= len(self.text.rstrip()) or error.msg.startswith("Unterminated")
            cause = "it ends too early" if cut_short else error.msg.removesuffix(" at").lower()
            raise SpecError.of(f"the plan file is not valid JSON: {cause}", self._at(error.pos)) from None
        except (RecursionError, ValueError):
            message = "the plan file is damaged: it nests too deeply or holds an endless number"
            raise SpecError.of(message, Location(self.file)) from None

    def _object(self, pairs: list[tuple[str, object]]) -> object:
        found = dict(pairs)
        return (
            found if len(found) == len(pairs) else _Repeated(Counter(k for k, _ in pairs).most_common()[0][0])
        )

    def location(self, path: tuple[str | int, ...]) -> Location:
        """Skips over values as far as the one that the path leads to."""
        position = self._after_separators(0)
        for part in path:
            position, index = self._after_separators(position + 1), 0
            while index != part:
                passed, end = json.JSONDecoder().raw_decode(self.text, position)
                position, index = self._after_separators(end), index + 1
                if index % 2 and passed == part and isinstance(part, str):  # keys and values alternate
                    break
        return self._at(position)

    def _after_separators(self, position: int) -> int:
        match = _SEPARATORS.match(self.text, position)
        return match.end() if match else position

    def _at(self, position: int) -> Location:
        start = self.text.rfind("\n", 0, position) + 1
        source = self.text[start : start + _LONGEST_SHOWN + 1].partition("\n")[0]
        line, column = self.text.count("\n", 0, position) + 1, position - start + 1
        return Location(self.file, line, column, source=source if len(source) <= _LONGEST_SHOWN else "")


@dataclass(frozen=True)
class _Repeated:
    """In place of an object with a key twice, of which JSON would silently keep the last."""

    key: str


@dataclass(slots=True)
class Value:
    document: JsonDocument
    path: tuple[str | int, ...]
    raw: Any

    def error(self, fault: str, hint: str = "") -> SpecError:
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in self.path)
        subject = f"the plan file's {place.removeprefix('.')}" if place else "the plan file"
        return SpecError.of(f"{subject} {fault}", self.document.location(self.path), hint)

    def unexpected(self, wanted: str, hint: str = "") -> SpecError:
        if isinstance(self.raw, list):
            found = f"a list of {len(self.raw)}"
        else:
            found = "an object" if isinstance(self.raw, dict | _Repeated) else json.dumps(self.raw)[:40]
        return self.error(f"must be {wanted}, but is {found}", hint)

    def __getitem__(self, key: str) -> "Value":
        if key not in self._fields():
            raise self.error(f'has no "{key}"')
        return Value(self.document, (*self.path, key), self.raw[key])

    def get(self, key: str, read: Callable[["Value"], T]) -> T | None:
        """A missing key and `null` both mean that nothing is stated."""
        return None if self._fields().get(key) is None else read(self[key])

    def by_name(self, read: Callable[["Value"], T]) -> dict[str, T]:
        return {key: read(self[key]) for key, raw in self._fields().items() if raw is not None}

    def each(self, read: Callable[["Value"], T]) -> tuple[T, ...]:
        if not isinstance(self.raw, list):
            raise self.unexpected("a list")
        return tuple(read(Value(self.document, (*self.path, i), item)) for i, item in enumerate(self.raw))

    def listed(self, key: str, read: Callable[["Value"], T]) -> tuple[T, ...]:
        return self.get(key, lambda value: value.each(read)) or ()

    def pair(self, read: Callable[["Value"], T]) -> tuple[T, T]:
        if not isinstance(self.raw, list) or len(self.raw) != 2:
            raise self.unexpected("a list of 2")
        first, second = self.each(read)
        return first, second

    def text(self) -> str:
        if not isinstance(self.raw, str):
            raise self.unexpected("text in quotes")
        return self.raw

    def one_of(self, words: tuple[T, ...]) -> T:
        if self.raw not in words:
            raise self.unexpected(f"one of {', '.join(map(str, words))}")
        return words[words.index(self.raw)]

    def flag(self) -> bool:
        if not isinstance(self.raw, bool):
            raise self.unexpected("true or false")
        return self.raw

    def number(self) -> float:
        if type(self.raw) not in (int, float):
            raise self.unexpected("a number")
        if not abs(self.raw) <= LARGEST:
            raise self.unexpected("a number of at most 15 digits")
        return float(self.raw)

    def point(self) -> tuple[float, float]:
        return self.pair(Value.number)

    def whole(self) -> int:
        if type(self.raw) not in (int, float) or not self.number().is_integer():
            raise self.unexpected("a whole number")
        return int(self.raw)

    def positive(self, read: Callable[["Value"], T]) -> T:
        if self.number() <= 0:
            raise self.unexpected("above zero")
        return read(self)

    def _fields(self) -> dict[str, object]:
        if isinstance(self.raw, _Repeated):
            raise self.error(f'has the key "{self.raw.key}" twice')
        if not isinstance(self.raw, dict):
            raise self.unexpected("an object")
        return self.raw
