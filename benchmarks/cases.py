"""The reference cases, with their known results."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import CASES, Measured, tmadsl

_OPTIONS = {"window_min": "window", "carry_over": "carry_over", "max_tree_changes": "max_tree_changes"}


@dataclass(frozen=True)
class Case:
    spec: Path
    previous: Path | None
    options: dict[str, str]
    objective: float | None

    @property
    def group(self) -> str:
        return self.spec.stem + (" after the published 0500" if self.previous else "")

    def agrees(self, objective: float | None) -> bool:
        if objective is None or self.objective is None:
            return objective is self.objective
        return math.isclose(objective, self.objective, abs_tol=1e-3)

    def run(self, *command: object) -> Measured:
        settings = [word for option in self.options.items() for word in ("--set", "=".join(option))]
        return tmadsl(
            *command,
            self.spec,
            *settings,
            *(["--previous", self.previous] if self.previous else []),
            "--json",
        )

    def solve(self, *command: object) -> Measured:
        """The time of a wrong answer is of no interest."""
        run = self.run(*command)
        if run.json["status"] not in ("optimal", "infeasible") or not self.agrees(run.objective):
            raise SystemExit(f"{command} gave {run.json['status']} {run.objective} on {self}")
        return run


def cases(table: str, **defaults: str) -> list[Case]:
    path = CASES / table
    rows = [defaults | row for row in csv.DictReader(path.read_text().splitlines())]
    return [
        Case(
            path.parent / row["spec"],
            path.parent / row["previous"] if row.get("previous") else None,
            {option: row[column] for column, option in _OPTIONS.items() if column in row},
            float(row["objective"]) if row["objective"] else None,
        )
        for row in rows
    ]


def arlanda() -> list[Case]:
    return cases("arlanda/expected.csv")


def rolling() -> list[Case]:
    return cases("arlanda/expected-rolling.csv", spec="0530.tma", previous="published-0500.json")
