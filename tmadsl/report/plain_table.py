"""Plain tables: no cell is ever cut or read as markup."""

from collections.abc import Collection, Sequence

from rich.cells import cell_len

from tmadsl.ir.text import printable


def aligned(rows: Sequence[Sequence[str]], left: Collection[int] = (0,)) -> list[str]:
    """The columns in `left` hold words, and the others numbers."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        fill = " " * (widths[column] - cell_len(cell))
        return cell + fill if column in left else fill + cell

    return ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in cells]


def cell(value: object, style: str) -> str:
    return "-" if value is None else format(value, style)
