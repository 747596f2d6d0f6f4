"""What a crosscheck found."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from tmadsl.ir import Status

Verdict = Literal["equal", "disagree", "undecided"]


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

    def to_json(self) -> dict[str, Any]:
        status = {"equal": "ok", "disagree": "infeasible", "undecided": "unknown"}[self.verdict]
        return {
            "status": status,
            "verdict": self.verdict,
            "rows": [asdict(row) for row in self.rows],
            "findings": list(self.findings),
            "notes": list(self.notes),
        }
