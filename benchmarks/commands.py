"""Start-up, and the commands other than `solve`."""

import time
from collections.abc import Iterator
from itertools import groupby

from benchmarks import cases, samples
from benchmarks.measure import CASES, ROOT, Measured, Setting, python, table, tmadsl
from tests.support.lsp_client import LspClient

HOUR, HALF_HOUR, FINE = (CASES / "arlanda" / f"{name}.tma" for name in ("hour", "0500", "hour-3nm"))
BUILD = "import sys, tmadsl; tmadsl.compile(tmadsl.load(sys.argv[1]), model='m2').model"
LOAD = "import sys, tmadsl; assert len(tmadsl.load(sys.argv[1]).flights) == 100_000"


def _runs(setting: Setting) -> Iterator[tuple[str, Measured]]:
    yield "`--help`", tmadsl("--help")
    yield "`check`, the hour", tmadsl("check", HOUR)
    yield "`check`, the hour at 3 NM", tmadsl("check", FINE)
    no_cache = {"NUMBA_CACHE_DIR": str(setting.scratch / "kernels")}
    yield (
        "the first `solve`, which compiles the kernels",
        tmadsl("solve", "specs/arlanda-rolling.tma", environment=no_cache),
    )
    yield "`explain`, 0500 with a 1 min window", tmadsl("explain", HALF_HOUR, "--set", "window=1")
    yield "`sweep`, all 32 Arlanda rows as six commands", _sweeps()
    yield "loading a CSV of 100,000 flights", python("-c", LOAD, samples.long_fleet(setting, 100_000))
    yield "building the full M2 of 0500", python("-c", BUILD, HALF_HOUR)
    limited = "--model", "m2", "--no-presolve", "--time-limit", 20
    yield "`compile --no-presolve --time-limit 20` on it", tmadsl("compile", HALF_HOUR, *limited)
    yield "`compile --model m2`, the hour at 3 NM", tmadsl("compile", FINE, "--model", "m2")
    for model in ("m1", "m2"):
        runs = [
            case.solve("compile", "--model", model, "--no-presolve")
            for case in cases.cases("small/expected.csv")
        ]
        yield (
            f"{model.upper()} without presolve, the slowest small case",
            max(runs, key=lambda run: run.seconds),
        )


def _sweeps() -> Measured:
    runs = [
        tmadsl("sweep", spec, "--vary", "window=" + ",".join(case.options["window"] for case in rows))
        for spec, rows in groupby(cases.arlanda(), lambda case: case.spec)
    ]
    return Measured(sum(run.seconds for run in runs), max(run.megabytes for run in runs), "")


def _slowest_edit() -> float:
    path, seconds = ROOT / "specs" / "arlanda.tma", []
    text = path.read_text(encoding="utf-8")
    with LspClient() as client:
        client.open(path)
        for edit in range(20):
            start = time.perf_counter()
            client.edit(path, text.replace("A14 ", f"A14{edit} "))
            seconds.append(time.perf_counter() - start)
    return max(seconds)


def _rows(setting: Setting) -> Iterator[tuple[str, str, str]]:
    for name, run in _runs(setting):
        yield name, f"{run.seconds:.2f}", f"{run.megabytes:.0f}"
    yield "the language server, the slowest of 20 edits of the hour", f"{_slowest_edit():.3f}", "-"


def run(setting: Setting) -> None:
    table(("what", "time, s", "peak, MB"), _rows(setting))
