"""The least value of each option that would give a plan."""

import math
from dataclasses import replace

from tmadsl.geometry.routes import max_edges_of
from tmadsl.ir import Options, PeriodPlan, SpecError, Window
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.planning.explain.findings import Remedy
from tmadsl.planning.least import Prober
from tmadsl.planning.shares import ending_after
from tmadsl.planning.threshold import Scale, Threshold, narrow

EDGES_PATIENCE_S = 4.0  # routes multiply with their length, so without a time limit this must set its own


def window_remedy(prober: Prober, options: Options) -> Remedy:
    step, window = options.time_step, options.window
    if not isinstance(window, Window):  # `auto` has tried them all
        return Remedy("window", None, None, decided=True)
    within = max(-1, math.floor(min(-window.earliest, window.latest) / step))  # the widest even one inside it
    found = prober.least_window(options, guess=within + 1, fails=within)
    fails, works = found.fails * step, None if found.works is None else found.works * step
    return Remedy("window", fails if fails >= 0 else None, works, found.decided)


def changes_remedy(prober: Prober, options: Options, limit: int) -> Remedy:
    found = prober.least_changes(options, fails=limit)
    return Remedy("max_tree_changes", found.fails, found.works, found.decided)


def edges_remedy(prober: Prober, options: Options) -> Remedy:
    airspace, budget = prober.history.spec.airspace, prober.budget
    present, longest = max_edges_of(airspace, options), min(MAX_EDGES, airspace.columns * airspace.rows - 1)

    def attempt(edges: int) -> PeriodPlan:
        try:
            return prober.attempt(replace(options, max_edges=edges))
        except SpecError:  # too large for the search
            return PeriodPlan("unknown")

    scale = Scale(attempt, lambda plan: max(map(len, plan.routes.values())) - 1, longest)
    with ending_after(EDGES_PATIENCE_S if budget.remaining == math.inf else math.inf, budget):
        found = narrow(Threshold(present), scale, present + 1, budget)
    return Remedy("max_edges", found.fails, found.works, found.decided or found.fails >= longest)
