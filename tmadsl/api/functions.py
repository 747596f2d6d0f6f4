"""Solve and verify."""

from tmadsl import verifier
from tmadsl.api.arguments import budget_of, checked_spec, plan_from, previous_from
from tmadsl.api.plan import FilePath, Plan, public
from tmadsl.ir import Spec
from tmadsl.studies.method_choice import MethodChoice


def solve(
    spec: Spec,
    *,
    previous: Plan | FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Plan:
    """The optimal plan by the exact search, verified.

    That no plan exists is an answer, not an exception: see `Plan.status`. `previous` is the plan that this
    one follows, or the path of its file. At `time_limit` seconds, or at `memory_limit` (bytes, or text such
    as "8GB" or "none"), the best plan so far is returned.
    """
    budget = budget_of(time_limit, memory_limit)
    return public(MethodChoice().plan(checked_spec(spec), previous_from(previous, spec), budget), spec)


def verify(
    spec: Spec, plan: Plan | FilePath, *, previous: Plan | FilePath | None = None
) -> list[verifier.Violation]:
    """Every rule of the spec that the plan breaks; empty if it is valid.

    `plan` and `previous` are plans or the paths of their files. Whether a plan is optimal is not checked.
    """
    return verifier.violations(checked_spec(spec), plan_from(plan, spec), previous_from(previous, spec))
