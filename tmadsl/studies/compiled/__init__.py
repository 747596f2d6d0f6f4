"""A spec as one of the paper's models: to change, to write to a file, or to solve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from tmadsl import decomposition, solvers
from tmadsl.ir import Budget, Plan, Problem, Spec, SpecError
from tmadsl.solvers import Settings
from tmadsl.solvers.solve import stopper
from tmadsl.studies.compiled.changed import ChangedModel, is_changed
from tmadsl.studies.compiled.methods import Formulation, Methods, Model
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.compiled.stopwatch import Stopwatch
from tmadsl.studies.decomposable import check_decomposable
from tmadsl.studies.periods import first_problems, plan_periods
from tmadsl.studies.stages import Method, Plans, stages_of

if TYPE_CHECKING:
    import linopy


class Compiled:
    def __init__(
        self,
        spec: Spec,
        model: Model = "m2",
        formulation: Formulation = "tight",
        presolve: bool = True,
        previous: Plan | None = None,
        decompose: bool = False,
    ) -> None:
        for what, given, choices in (("model", model, Model), ("formulation", formulation, Formulation)):
            if given not in get_args(choices):
                raise SpecError.of(f"unknown {what} {given!r}", hint=f"use {' or '.join(get_args(choices))}")
        check_decomposable(model, decompose)
        if decompose:
            decomposition.check_scope(spec.periods)
        self.spec, self._previous = spec, previous
        self._presolve, self._decompose = presolve and not decompose, decompose
        self._methods = Methods(model, formulation)
        self._handed_out: Milp | None = None  # its program stays as built, to tell what the user changes

    @property
    def model(self) -> "linopy.Model":
        """The full model of the first period; a later one depends on the plan before it."""
        self._handed_out = self._handed_out or self._first_period(Budget())
        return self._handed_out.built.model

    def emit(self, path: Path, budget: Budget) -> None:
        solvers.check_suffix(path)
        if len(stages_of(self.spec)) > 1:
            budget.note(f"the file holds the first of {len(self.spec.periods):,} periods")
        solvers.emit((self._handed_out or self._first_period(budget)).built.model, path, budget)

    def run(self, settings: Settings, budget: Budget, own_bests: bool = True) -> Plan:
        methods = replace(self._methods, settings=settings, stopwatch=Stopwatch())
        backend = solvers.check(settings, budget)
        usual, probe, if_changed = self._ways(methods)
        spec, method = self._with_changes(usual, if_changed, methods)
        own_bests = own_bests and self._presolve and method is usual
        plan = plan_periods(
            spec, method, previous=self._previous, budget=budget, probe=probe, own_bests=own_bests
        )
        timings = {**plan.timings, **methods.stopwatch.timings()}
        return replace(plan, method=methods.model, solver=backend.name, timings=timings)

    def __repr__(self) -> str:
        way = "in pieces" if self._decompose else "with presolve" if self._presolve else "whole"
        return f"<Compiled: {self._methods.model.upper()}, {self._methods.formulation}, solved {way}>"

    def _ways(self, methods: Methods) -> tuple[Method, Method, Callable[[ChangedModel], Plans]]:
        """To solve the model as built, to settle `auto`, and to solve it once it is changed."""
        if self._decompose:
            return methods.in_pieces, methods.any_in_pieces, ChangedModel.in_pieces
        if self._presolve:
            return methods.presolved, methods.any_by_search, ChangedModel.presolved
        return methods.alone, methods.any_alone, ChangedModel.whole

    def _first_period(self, budget: Budget) -> Milp:
        problems = first_problems(self.spec, self._previous, budget, self._ways(self._methods)[1])
        milp = self._methods.milp(problems, budget)
        if milp is None:
            raise SpecError.of(f"{stopper(budget)} came before the model was built")
        return milp

    def _with_changes(
        self, usual: Method, if_changed: Callable[[ChangedModel], Plans], methods: Methods
    ) -> tuple[Spec, Method]:
        """A changed first period keeps the options that its model was built with, so `auto` stays put."""
        if (original := self._handed_out) is None:
            return self.spec, usual
        current = Milp.of(original.problems, original.built)
        if not is_changed(current.program, original.program):
            return self.spec, usual

        def method(problems: Sequence[Problem], budget: Budget) -> Plans:
            if tuple(problems) != original.problems:
                return usual(problems, budget)
            changed = ChangedModel(current, original.program, methods.settings, budget, methods.stopwatch)
            return if_changed(changed.rescaled())

        periods, built_for = self.spec.periods, original.problems
        first = (replace(one, options=posed.options) for one, posed in zip(periods, built_for, strict=False))
        return replace(self.spec, periods=(*first, *periods[len(built_for) :])), method
