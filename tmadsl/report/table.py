"""What the terminal, the page and a notebook each lay out in their own way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

NO_VALUE = "-"


@dataclass(frozen=True)
class Table:
    """Cells ready to show. The first `name_columns` hold names, the others numbers and times."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    name_columns: int

    @classmethod
    def of(cls, names: Mapping[str, Sequence[str]], *figures: tuple[str, Sequence[str]]) -> Self:
        """From columns. Those of figures are pairs, as one that is headed by a fix may repeat a header."""
        header, columns = zip(*names.items(), *figures, strict=True)
        return cls(header, tuple(zip(*columns, strict=True)), len(names))
