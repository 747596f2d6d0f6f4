"""Every Arlanda row by the search and by both models. A line has the worst of a spec's rows."""

import time
from itertools import groupby

import tmadsl
from benchmarks.cases import Case, arlanda, rolling
from benchmarks.measure import Setting, table
from tmadsl.airspace.graph import graph_of


def search_seconds(case: Case) -> float:
    """`tmadsl.solve` with its kernels loaded: geometry, search, least deviation and verification."""
    spec = tmadsl.load(case.spec, **case.options)
    graph_of.cache_clear()
    start = time.perf_counter()
    tmadsl.solve(spec, previous=case.previous)
    return time.perf_counter() - start


def _line(name: str, rows: list[Case]) -> tuple[object, ...]:
    solved = [case.solve("solve") for case in rows]
    models = [max(case.solve("compile", "--model", model).seconds for case in rows) for model in ("m2", "m1")]
    return (
        name,
        len(rows),
        f"{max(map(search_seconds, rows)):.2f}",
        f"{max(run.seconds for run in solved):.2f}",
        f"{max(run.megabytes for run in solved):.0f}",
        *(f"{seconds:.1f}" for seconds in models),
    )


def run(_setting: Setting) -> None:
    search_seconds(rolling()[-1])
    groups = groupby(arlanda() + rolling(), lambda case: case.group)
    header = "spec", "rows", "search, s", "`solve`, s", "`solve`, MB", "`compile` M2, s", "`compile` M1, s"
    table(header, (_line(name, list(rows)) for name, rows in groups))
