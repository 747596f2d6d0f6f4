"""A way to plan, as plain data that a sweep can store and send to a worker."""

import time
from dataclasses import dataclass, field, replace
from typing import Literal

from tmadsl.ir import Budget, Plan, Spec
from tmadsl.solvers import Settings
from tmadsl.studies.decomposable import check_decomposable
from tmadsl.studies.periods import plan_periods


@dataclass(frozen=True)
class MethodChoice:
    method: Literal["search", "m1", "m2"] = "search"
    formulation: Literal["tight", "paper"] = "tight"  # the rest is for the models alone
    presolve: bool = True
    settings: Settings = field(default_factory=Settings)
    decompose: bool = False  # it overrides `presolve`

    def __post_init__(self) -> None:
        check_decomposable(self.method, self.decompose)

    def plan(self, spec: Spec, previous: Plan | None, budget: Budget, own_bests: bool = True) -> Plan:
        """With `own_bests`, the search also finds what each scenario would cost on a tree of its own."""
        if self.method == "search":
            return _searched(spec, previous, budget, own_bests)
        from tmadsl.studies.compiled import Compiled

        compiled = Compiled(spec, self.method, self.formulation, self.presolve, previous, self.decompose)
        return compiled.run(self.settings, budget, own_bests)


def _searched(spec: Spec, previous: Plan | None, budget: Budget, own_bests: bool) -> Plan:
    from tmadsl import search

    started = time.perf_counter()
    plan = plan_periods(
        spec, search.solve_all, previous=previous, budget=budget, probe=search.find_any, own_bests=own_bests
    )
    return replace(plan, method="search", timings={**plan.timings, "total": time.perf_counter() - started})
