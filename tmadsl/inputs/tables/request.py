"""What a reader looks for in a file, and what the user said about that file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tmadsl.inputs.tables.headers import HEADER_ROWS, Vocabulary, header_key
from tmadsl.inputs.tables.rows import Cell, Row


@dataclass(frozen=True)
class TableRequest:
    vocabulary: Vocabulary
    mapping: Mapping[str, Cell] = field(default_factory=dict)  # a header for a column
    encoding: str | None = None
    sheet: Cell | None = None

    def score(self, cells: Sequence[str]) -> int:
        """How many of the columns a row names."""
        keys = set(map(header_key, cells)) - {""}
        mapped = {column for column, header in self.mapping.items() if header_key(header.text) in keys}
        return len(mapped | {known[0] for known in map(self.vocabulary.recognised, cells) if known})

    def find_header(self, rows: Sequence[Row]) -> tuple[int, int]:
        """The index of the first row that names the most columns, and how many it names."""
        scores = [self.score(row.cells) for row in rows[:HEADER_ROWS]] or [0]
        return scores.index(max(scores)), max(scores)
