"""Times whole processes and prints tables."""

import compileall
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"


@dataclass(frozen=True)
class Setting:
    scratch: Path
    airland: Path | None
    rival_limit: float
    procedures: Path | None = None

    def spec(self, name: str, text: str) -> Path:
        path = self.scratch / f"{name}.tma"
        path.write_text(text, encoding="utf-8")
        return path


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float  # the peak of the largest process
    output: str

    @property
    def json(self) -> Any:
        return json.loads(self.output)

    @property
    def objective(self) -> float | None:
        objectives = [part.get("objective") for part in self._parts]
        return None if None in objectives else sum(objectives)

    @property
    def _parts(self) -> Any:
        """What the objective is the sum of: the periods, or the mean over scenarios."""
        return [self.json] if "objective" in self.json else self.json["periods"]

    @property
    def cells(self) -> tuple[str, ...]:
        """Status, objective, gap, time and memory."""
        objective, gap = self.objective, "-"
        if objective:
            gap = f"{1 - sum(period.get('bound') or 0 for period in self._parts) / objective:.2%}"
        return self.json["status"], nm(objective), gap, f"{self.seconds:.1f}", f"{self.megabytes:.0f}"


RESULT = ("status", "objective, NM", "gap", "time, s", "peak, MB")


def python(*arguments: object, environment: Mapping[str, str] | None = None) -> Measured:
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.run(
        [sys.executable, "-m", "benchmarks.launch", *command],
        cwd=ROOT,
        env={**os.environ, **(environment or {})},
        capture_output=True,
        encoding="utf-8",
    )
    if process.returncode not in (0, 1, 3):
        raise SystemExit(f"exit {process.returncode} from {' '.join(command)}\n{process.stdout}")
    seconds, megabytes = map(float, process.stderr.split())
    return Measured(seconds, megabytes, process.stdout)


def tmadsl(*arguments: object, environment: Mapping[str, str] | None = None) -> Measured:
    return python("-m", "tmadsl", *arguments, environment=environment)


def compile_bytecode() -> None:
    """As installing does; a checkout may be set never to write it."""
    compileall.compile_dir(ROOT / "tmadsl", quiet=1)


def nm(objective: float | None) -> str:
    return "-" if objective is None else f"{objective:.4f}"


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(header)
    print("| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
