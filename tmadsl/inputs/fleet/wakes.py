"""Each flight's row in the separation table: its `wake`, or what its `type` implies."""

from collections import defaultdict
from collections.abc import Sequence

from tmadsl.inputs.fleet.aircraft import LIGHT_OR_MEDIUM, RECAT_CATEGORIES, icao_categories, recat_category
from tmadsl.inputs.fleet.designators import designator, filed_wake
from tmadsl.inputs.fleet.names import DeclaredNames
from tmadsl.inputs.fleet.table import BadCell, Table
from tmadsl.inputs.tables.headers import listing
from tmadsl.inputs.tables.rows import folded, is_missing
from tmadsl.ir import Separation
from tmadsl.ir.text import counted

_WORDS = {"j": "super", "h": "heavy", "m": "medium", "l": "light"}
_SYNONYMS = _WORDS | {word: letter for letter, word in _WORDS.items()}
_HINT = "give it a `wake`, or write `default wake = M` in a block after the file name"


def read_types(table: Table) -> list[str | None]:
    respelled: dict[str, str] = {}

    def read(text: str) -> str | None:
        if is_missing(text):
            return None
        if (code := designator(folded(text).upper())) != folded(text).upper():
            respelled[text] = code
        return code

    types = table.values("type", read)
    if respelled:
        pairs = listing(f"{text} as {code}" for text, code in respelled.items())
        location = table.at(table.texts("type").index(next(iter(respelled))), "type")
        table.log.note(f"these aircraft types are read as ICAO designators: {pairs}", location)
    return types


def read_wakes(table: Table, types: Sequence[str | None], separation: Separation) -> list[str | None]:
    categories = _Categories(table, separation)
    wakes = table.values("wake", categories.named)
    by_type: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
    texts = table.texts("type")
    for row in table.unset(wakes, "wake"):
        by_type[types[row], filed_wake(texts[row].upper()) if "/" in texts[row] else None].append(row)
    for (code, filed), rows in by_type.items():
        wake = categories.implied(code, filed, rows)
        for row in rows:
            wakes[row] = wake
    if categories.recat and (typed := [rows[0] for (code, _), rows in by_type.items() if code]):
        message = "RECAT-EU categories are taken from a built-in list of common types, which is not official"
        table.log.note(message, table.at(typed[0], "type"), "a `wake` column overrides it")
    return wakes


def note_default_wakes(tables: Sequence[Table]) -> None:
    """One note serves all the lists."""
    taken = [each for table in tables for each in table.defaulted.values()]
    for table in [table for table in tables if table.defaulted][:1]:
        wakes = " or ".join(dict.fromkeys(wake for wake, _ in taken))
        unknown = list(dict.fromkeys(code for _, code in taken if code))
        message = f"the default wake {wakes} is taken for {counted(len(taken), 'flight')}"
        setting = table.settings.default_wake
        table.log.note(
            message,
            setting.location if setting else None,
            f"the types are {listing(unknown)}" if unknown else "",
        )


class _Categories:
    def __init__(self, table: Table, separation: Separation) -> None:
        self._table, self._wakes = table, separation.wakes
        self._names = DeclaredNames("wake category", separation.wakes)
        self.recat = {wake.upper() for wake in separation.wakes} == RECAT_CATEGORIES
        self._default = None
        if cell := table.settings.default_wake:
            try:
                self._default = self.named(cell.text)
            except BadCell as error:
                table.log.error(str(error), cell.location, error.hint)

    def named(self, text: str) -> str:
        return self._get(text) or self._names.find(text)

    def implied(self, code: str | None, filed: str | None, rows: Sequence[int]) -> str | None:
        """No other category is a safe stand-in for one that the table lacks: each may lead or follow."""
        category = code and (self._filed(code, filed) or self._category(code, rows[0]))
        if not category and filed in ("H", "J"):
            cause = f'has type "{code}", filed as {_WORDS[filed.lower()]}, with no known RECAT-EU category'
            self._report(rows, cause, "give it a `wake`")
            return None
        if not category:
            return self._stand_in(code, rows)
        if (wake := self._get(category)) is None:
            cause = f'has type "{code}", whose wake category {category} is not in the separation table'
            self._report(rows, cause, f"add {category} to {', '.join(self._wakes)} there, or give a `wake`")
        return wake

    def _get(self, text: str) -> str | None:
        """`Heavy` serves for `H`, and `H` for `Heavy`."""
        return self._names.get(text) or self._names.get(_SYNONYMS.get(folded(text), text))

    def _filed(self, code: str, filed: str | None) -> str | None:
        """In the US /L names equipment, and an A380 was long filed as /H."""
        listed = icao_categories().get(code)
        if self.recat or listed == "J":
            return None
        return filed if filed != "L" or listed == LIGHT_OR_MEDIUM or "ZZZZ" in code else None

    def _category(self, code: str, row: int) -> str | None:
        if self.recat:
            return recat_category(code)
        if icao_categories().get(code) != LIGHT_OR_MEDIUM:
            return icao_categories().get(code)
        message = f'type "{code}" is light or medium by its variant, and is taken as light'
        self._table.log.note(message, self._table.at(row, "type"), "give a `wake` to choose")
        return "L"

    def _stand_in(self, code: str | None, rows: Sequence[int]) -> str | None:
        if code is None:
            cause = "has no wake category and no type"
        elif code in icao_categories():
            cause = f'has type "{code}", whose RECAT-EU category is not known'
        else:
            cause = f'has the unknown aircraft type "{code}"'
        if self._default:
            self._table.defaulted |= dict.fromkeys(rows, (self._default, code))
        elif not self._table.settings.default_wake:
            self._report(rows, cause, _HINT)
        return self._default

    def _report(self, rows: Sequence[int], cause: str, hint: str) -> None:
        column = "type" if "type" in self._table.columns else "wake"
        for row in rows:
            self._table.error(row, column, f"{self._table.flight(row)} {cause}", hint)
