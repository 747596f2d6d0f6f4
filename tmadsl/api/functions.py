"""Load, solve and verify."""

from pathlib import Path

from tmadsl import language, verifier
from tmadsl.api.arguments import budget_of, checked_spec, option_text, plan_from, previous_from
from tmadsl.api.plan import FilePath, Plan, public
from tmadsl.ir import Spec
from tmadsl.studies.method_choice import MethodChoice


def load(path: FilePath, /, **options: object) -> Spec:
    """Reads a spec, or raises a SpecError that holds every diagnostic.

    Options beat the spec's own, in its periods too. Each is text as in a spec, or a Python value:
    `window="8 min"`, `window=8`, `window=(-2, 8)`, `time_step=timedelta(seconds=30)`, `wind=(270, 35)`.
    """
    return language.load(Path(path), {name: option_text(name, value) for name, value in options.items()})


def solve(spec: Spec, *, previous: Plan | FilePath | None = None, time_limit: float | None = None) -> Plan:
    """The optimal plan by the exact search, verified; after `time_limit` seconds, the best so far.

    That no plan exists is an answer, not an exception: see `Plan.status`.
    """
    budget = budget_of(time_limit)
    return public(MethodChoice().plan(checked_spec(spec), previous_from(previous), budget))


def verify(
    spec: Spec, plan: Plan | FilePath, *, previous: Plan | FilePath | None = None
) -> list[verifier.Violation]:
    """Every rule of the spec that the plan breaks; empty if it is valid."""
    return verifier.violations(checked_spec(spec), plan_from(plan), previous_from(previous))
