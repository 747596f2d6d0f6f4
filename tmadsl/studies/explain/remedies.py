"""The least value of each option that would give a plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

from tmadsl.geometry.routes import max_edges_of
from tmadsl.ir import (
    AUTO,
    Airspace,
    EdgeProfile,
    Entry,
    Options,
    PeriodPlan,
    Problem,
    Runway,
    SpecError,
    Window,
)
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.studies.explain.findings import Remedy
from tmadsl.studies.explain.minimal import Judge
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Stage, with_options
from tmadsl.studies.threshold import Scale, Threshold, narrow

MORE_EDGES = 8  # tried without a time limit; a trial can take hours once routes are long enough to wind


def window_remedy(prober: Prober, stage: Stage) -> Remedy:
    options = stage[0].options
    step, window = options.time_step, options.window
    if not isinstance(window, Window):  # `auto` has tried them all
        return Remedy("window", None, None, decided=True)
    within = max(-1, math.floor(min(-window.earliest, window.latest) / step))  # the widest even one inside it
    found = prober.least_window(with_options(stage, window=AUTO), (within + 1) * step, fails=within)
    fails, works = found.fails * step, None if found.works is None else found.works * step
    return Remedy("window", fails if fails >= 0 else None, works, found.decided)


def changes_remedy(prober: Prober, stage: Stage, limit: int) -> Remedy:
    found = prober.least_changes(stage, fails=limit)
    return Remedy("max_tree_changes", found.fails, found.works, found.decided)


def edges_remedy(prober: Prober, stage: Stage) -> Remedy:
    options = stage[0].options
    airspace, budget = prober.history.spec.airspace, prober.budget
    present, longest = max_edges_of(airspace, options), min(MAX_EDGES, airspace.columns * airspace.rows - 1)
    if any(map(Judge(budget).infeasible, _entries_alone(prober.problems(stage)[0]))):
        return Remedy("max_edges", present, None, decided=True)

    def attempt(edges: int) -> PeriodPlan:
        try:
            return prober.attempt(with_options(stage, max_edges=edges))
        except SpecError:  # too large for the search
            return (PeriodPlan("unknown"),)

    reach = min(longest, present + MORE_EDGES) if budget.deadline == math.inf else longest
    scale = Scale(attempt, lambda plan: max(map(len, plan[0].routes.values())) - 1, reach)
    found = narrow(Threshold(present), scale, present + 1, budget)
    decided = found.decided or found.fails >= longest
    return Remedy("max_edges", found.fails, found.works, decided, out_of_reach=found.fails == reach)


def _entries_alone(problem: Problem) -> Iterator[Problem]:
    """Each asks only for separation at one entry, which no route can ease."""
    step, route = problem.options.time_step, ((1, 0), (0, 0))
    profile = EdgeProfile("one step", any_length=(step,))
    options = Options(problem.options.window, max_edges=1, time_step=step, overtaking=True)
    for entry in problem.airspace.entries:
        airspace = Airspace(2, 1, 1.0, Runway("runway", route[1]), (Entry(entry.name, route[0]),))
        flights = tuple(replace(f, profile=profile) for f in problem.flights if f.entry == entry.name)
        fixed = tuple(
            replace(f, route=route, times=(f.times[0], f.times[0] + step))
            for f in problem.fixed
            if f.entry == entry.name
        )
        yield Problem(airspace, problem.separation, flights, options, fixed)
