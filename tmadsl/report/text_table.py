"""Lays a table out for a terminal without cutting a cell.

A rich Table shortens cells that do not fit, and takes a second over a day's flights.
"""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.text import Text

from tmadsl.report.schedule import NO_VALUE, Table


def table_lines(table: Table, width: int, key_column: int) -> Iterator[Text]:
    """Columns that do not fit go on below, after a repeat of the key column."""
    widths = [max(map(cell_len, column)) for column in zip(table.header, *table.rows, strict=True)]
    for number, columns in enumerate(_blocks(widths, width, key_column)):
        gap = "  " if sum(widths[c] + 2 for c in columns) - 2 <= width else " "
        if number:
            yield Text()
        yield Text.styled(gap.join(_padded(table.header, columns, widths, table.name_columns)), "bold")
        for row in table.rows:
            if not number or any(row[c] != NO_VALUE for c in columns[1:]):
                yield Text(gap.join(_padded(row, columns, widths, table.name_columns)))


def _blocks(widths: Sequence[int], width: int, key_column: int) -> list[list[int]]:
    blocks: list[list[int]] = [[]]
    for column, needed in enumerate(widths):
        if column > key_column + 1 and sum(widths[c] + 1 for c in blocks[-1]) + needed > width:
            blocks.append([key_column])
        blocks[-1].append(column)
    return blocks


def _padded(row: Sequence[str], columns: list[int], widths: list[int], name_columns: int) -> Iterator[str]:
    for column in columns:
        fill = " " * (widths[column] - cell_len(row[column]))
        yield row[column] + fill if column < name_columns else fill + row[column]
