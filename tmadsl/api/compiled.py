"""A spec as a linopy model."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from tmadsl.api.arguments import budget_of, checked_spec, previous_from
from tmadsl.api.plan import FilePath, Plan, public
from tmadsl.ir import Spec
from tmadsl.solvers import Settings

if TYPE_CHECKING:
    import linopy

    from tmadsl.studies import compiled


class Compiled:
    """What `compile` returns."""

    def __init__(self, inner: "compiled.Compiled") -> None:
        self._inner = inner

    @property
    def model(self) -> "linopy.Model":
        """The full model, with labelled variables. `solve` and `emit` respect rows added to it."""
        return self._inner.model

    def solve(
        self,
        solver: FilePath = "highs",
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
        gap: float = 0.0,
        threads: int | None = None,
        seed: int | None = None,
        solver_options: Mapping[str, str | int | float | bool] | None = None,
    ) -> Plan:
        """The optimal plan of the model as it now stands, verified; at a limit, the best so far.

        `solver` is a name from `tmadsl solvers`, or the path of a backend's file. `time_limit` is in seconds,
        and `memory_limit` is a size such as "4 GB". The solver stops within `gap` of the optimum: 0.01 is 1%.
        `solver_options` go to it in its own words. The plan's `timings` tell `presolve` from `solver`.
        """
        settings = Settings(os.fspath(solver), gap, threads, seed, dict(solver_options or {}))
        return public(self._inner.run(settings, budget_of(time_limit, memory_limit)), self._inner.spec)

    def emit(self, path: FilePath) -> None:
        """Writes the full model as .lp, .mps or .nc."""
        self._inner.emit(Path(path), budget_of(None))

    def __repr__(self) -> str:
        return repr(self._inner)


def compile(
    spec: Spec,
    model: Literal["m1", "m2"] = "m2",
    *,
    formulation: Literal["tight", "paper"] = "tight",
    presolve: bool = True,
    decompose: bool = False,
    previous: Plan | FilePath | None = None,
) -> Compiled:
    """One of the paper's two models of the spec, ready to change, solve or export.

    With `presolve`, the exact search finds the tree and the solver confirms it. With `decompose`, the solver
    alone solves M2, in pieces. With neither, it gets the whole model. The `paper` formulation has the rows as
    printed, and `tight` has stronger ones. `previous` is the plan before, or its path.
    """
    from tmadsl.studies import compiled

    return Compiled(
        compiled.Compiled(
            checked_spec(spec), model, formulation, presolve, previous_from(previous, spec), decompose
        )
    )
