"""What a crosscheck found."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from tmadsl.ir import Status

Verdict = Literal["equal", "disagree", "undecided"]

_ENDINGS = {
    "equal": "Equal: the methods agree.",
    "disagree": "The methods DISAGREE.",
    "undecided": "Undecided: not every method reached a proof.",
}
_COLUMNS = {
    "period": ("Period", "d"),
    "method": ("Method", ""),
    "status": ("Status", ""),
    "rows": ("Rows", ","),
    "columns": ("Columns", ","),
    "nonzeros": ("Nonzeros", ","),
    "objective": ("Objective", ".4f"),
    "lp_bound": ("LP bound", ".4f"),
    "seconds": ("Time (s)", ".2f"),
}


@dataclass(frozen=True)
class Row:
    period: int  # from 1
    method: str
    status: Status
    objective: float | None
    bound: float | None
    seconds: float
    lp_bound: float | None = (
        None  # None for the search, and where the relaxation is infeasible or was stopped
    )
    rows: int | None = None
    columns: int | None = None
    nonzeros: int | None = None


@dataclass(frozen=True)
class Crosscheck:
    verdict: Verdict
    rows: tuple[Row, ...]
    findings: tuple[str, ...]  # why the verdict is not `equal`
    notes: tuple[str, ...]

    def lines(self) -> list[str]:
        """The table, the notes and the verdict."""
        with_periods = any(row.period > 1 for row in self.rows)
        columns = [self._column(name) for name in _COLUMNS if with_periods or name != "period"]
        table = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
        return [*table, "", *self.notes, *self.findings, _ENDINGS[self.verdict]]

    def _column(self, name: str) -> list[str]:
        head, style = _COLUMNS[name]
        values = (getattr(row, name) for row in self.rows)
        cells = [head, *("-" if value is None else format(value, style) for value in values)]
        width = max(map(len, cells))
        return [cell.rjust(width) if style else cell.ljust(width) for cell in cells]

    def to_json(self) -> dict[str, Any]:
        status = {"equal": "ok", "disagree": "infeasible", "undecided": "unknown"}[self.verdict]
        return {
            "status": status,
            "verdict": self.verdict,
            "rows": [asdict(row) for row in self.rows],
            "findings": list(self.findings),
            "notes": list(self.notes),
        }
