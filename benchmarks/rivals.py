"""The other free ways to the same optimum, each against `solve` in the same run, as whole processes."""

from collections.abc import Iterator
from itertools import groupby
from statistics import median

from benchmarks.arlanda import search_seconds
from benchmarks.cases import Case, arlanda
from benchmarks.measure import Measured, Setting, nm, python, table

PROVED = "optimal", "infeasible"
PATIENT_LIMIT = 600


def _ratio(case: Case, rival: Measured) -> tuple[float, bool]:
    """How many times as long the rival took, and whether it finished; if not, that is a lower bound."""
    finished = rival.json["status"] in PROVED
    if finished and not case.agrees(rival.objective):
        raise SystemExit(f"a rival proved {rival.objective} on {case}")
    return rival.seconds / case.solve("solve").seconds, finished


def _printed_model(limit: float) -> Iterator[tuple[object, ...]]:
    case = next(case for case in arlanda() if case.group == "0500" and case.options["window"] == "5")
    for solver in ("highs", "scip"):
        printed = "--model", "m2", "--formulation", "paper", "--no-presolve", "--memory-limit", "none"
        run = case.run("compile", *printed, "--solver", solver, "--time-limit", limit)
        ratio, finished = _ratio(case, run)
        yield (
            solver,
            run.json["status"],
            nm(run.objective),
            f"{run.seconds:.0f}",
            f"{'' if finished else '> '}{ratio:.0f}",
        )


def _cp_sat(limit: float) -> Iterator[tuple[object, ...]]:
    for name, group in groupby(arlanda(), lambda case: case.group):
        runs = [
            (case, python("-m", "benchmarks.cp_sat", case.spec, case.options["window"], limit))
            for case in group
        ]
        ratios = [_ratio(case, run) for case, run in runs]
        least, most = (
            f"{'' if finished else '> '}{ratio:.1f}" for ratio, finished in (min(ratios), max(ratios))
        )
        proved = sum(finished for _, finished in ratios)
        yield name, f"{proved} of {len(runs)}", f"{max(run.seconds for _, run in runs):.1f}", least, most


def _slowest_rows() -> list[tuple[float, Case]]:
    """By the median of five runs, as one pause would outweigh the search itself."""
    timed = [(median(search_seconds(case) for _ in range(5)), case) for case in arlanda()]
    return sorted(timed, key=lambda pair: -pair[0])[:3]


def _hardest() -> Iterator[tuple[object, ...]]:
    """Solving leaves out start-up and model building."""
    for seconds, case in _slowest_rows():
        rival = python("-m", "benchmarks.cp_sat", case.spec, case.options["window"], PATIENT_LIMIT)
        whole, finished = _ratio(case, rival)
        ratios = (f"{'' if finished else '> '}{r:,.0f}" for r in (rival.json["solving_s"] / seconds, whole))
        times = f"{rival.json['solving_s']:.0f}", f"{seconds:.2f}"
        yield case.group, case.options["window"], rival.json["status"], *times, *ratios


def run_patiently(_setting: Setting) -> None:
    header = f"CP-SAT, {PATIENT_LIMIT} s limit", "window, min", "status", "CP-SAT solving, s", "search, s"
    table((*header, "ratio of solving", "ratio of whole processes"), _hardest())


def run(setting: Setting) -> None:
    limit = setting.rival_limit
    header = f"M2 as printed, {4 * limit:g} s limit", "status", "objective, NM", "time, s", "ratio to `solve`"
    table(header, _printed_model(4 * limit))
    header = f"CP-SAT, {limit:g} s limit", "rows proved", "slowest, s", "least ratio", "greatest ratio"
    table(header, _cp_sat(limit))
