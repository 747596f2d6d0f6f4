"""Looks up what a cell names."""

from collections.abc import Iterable

from tmadsl.inputs.fleet.table import MAX_ERRORS_PER_COLUMN, BadCell
from tmadsl.inputs.log import suggestion
from tmadsl.inputs.tables.rows import folded

_LISTED = 16  # more names than this make no hint


class DeclaredNames:
    def __init__(self, kind: str, declared: Iterable[str]) -> None:
        self._kind = kind
        self._declared = {folded(name): name for name in declared}
        self._misses = 0

    def get(self, text: str) -> str | None:
        """The name as it was declared."""
        return self._declared.get(folded(text))

    def find(self, text: str) -> str:
        if (name := self.get(text)) is not None:
            return name
        self._misses += 1  # suggestions are slow, and only the first errors are shown
        hint = self._hint(text) if self._misses <= 2 * MAX_ERRORS_PER_COLUMN else ""
        raise BadCell(f'unknown {self._kind} "{text}"', hint)

    def _hint(self, text: str) -> str:
        names = list(self._declared.values())
        listing = f"the spec declares {', '.join(names) or 'none'}" if len(names) <= _LISTED else ""
        return suggestion(text, names) or listing
