"""M2 at Arlanda's size, by who does the work: the search as presolve, or the solver alone in pieces."""

import json
import sys
from collections.abc import Iterator
from itertools import groupby

import tmadsl
from benchmarks import measure
from benchmarks.cases import Case, arlanda
from benchmarks.measure import CASES, Setting, nm, python, table

TARGET_S = 60


def _side_by_side() -> Iterator[tuple[object, ...]]:
    for name, group in groupby(arlanda(), lambda case: case.group):
        rows = list(group)
        presolved = max((case.solve("compile") for case in rows), key=lambda run: run.seconds)
        alone = [case.solve("compile", "--decompose") for case in rows]
        yield (
            name,
            f"{presolved.seconds:.1f}",
            ", ".join(
                f"{case.options['window']}: {run.seconds:.1f}" for case, run in zip(rows, alone, strict=True)
            ),
            f"{sum(run.seconds <= TARGET_S for run in alone)} of {len(rows)}",
            f"{max(run.megabytes for run in alone):.0f}",
        )


def _other_solver(solver: str, rows: list[Case]) -> tuple[str, ...]:
    return solver, *(
        f"{case.solve('compile', '--decompose', '--solver', solver).seconds:.1f}" for case in rows
    )


def few_diagonals() -> None:
    """The first example of docs/own-constraints.md, to be timed as a process."""
    compiled = tmadsl.compile(tmadsl.load(CASES / "arlanda/0500.tma", window=5))
    x = compiled.model.variables["x"]
    ends = enumerate(zip(x.coords["from_node"].values, x.coords["to_node"].values, strict=True))
    diagonal = [n for n, (tail, head) in ends if all(map(str.__ne__, tail.split(","), head.split(",")))]
    compiled.model.add_constraints(x.isel(x_index=diagonal).sum() <= 7)
    plan = compiled.solve()
    json.dump({"status": plan.status, "periods": [{"objective": plan.periods[0].objective}]}, sys.stdout)


def _tasks() -> Iterator[tuple[str, ...]]:
    own = python("-m", "benchmarks.decomposition")
    yield (
        "0500, 5 min, at most 7 diagonals, from Python",
        own.json["status"],
        nm(own.objective),
        f"{own.seconds:.1f}",
    )
    both = measure.tmadsl(
        "crosscheck", CASES / "arlanda/hour.tma", "--set", "window=9", "--decompose", "--json"
    )
    objective = nm(both.json["rows"][-1]["objective"])
    yield "hour, 9 min, `crosscheck --decompose`", both.json["verdict"], objective, f"{both.seconds:.1f}"


def run(_setting: Setting) -> None:
    header = (
        "spec",
        "search as presolve, then HiGHS: slowest, s",
        "HiGHS alone, `--decompose`: s by window in min",
        f"within {TARGET_S} s",
        "peak, MB",
    )
    table(header, _side_by_side())
    rows = [case for case in arlanda() if case.group == "0500"]
    header = "0500 with `--decompose`, s", *(f"{case.options['window']} min" for case in rows)
    table(header, (_other_solver(solver, rows) for solver in ("scip", "cbc")))
    table(("task", "result", "objective, NM", "time, s"), _tasks())


if __name__ == "__main__":
    few_diagonals()
