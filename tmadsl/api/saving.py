"""What `Plan.save` writes."""

from pathlib import Path

from tmadsl import planfile, report, verifier
from tmadsl.ir import Options, Period, Plan, Separation, Spec, SpecError

_NEED_THE_SPEC = (".html", ".scn")  # they show separations and aircraft types, which a plan does not hold


def save(plan: Plan, path: Path, spec: Spec | None) -> None:
    if spec and path.exists() and any(Path(s).exists() and path.samefile(s) for s in spec.sources):
        raise SpecError.of(f'"{path}" is an input of the spec, so it is not overwritten')
    if path.suffix.lower() not in report.SUFFIXES:
        planfile.write(path, plan)
        return
    if not any(period.has_plan for period in plan.periods):
        raise SpecError.of(f'"{path}" was not written: the status is {plan.status}, with no plan to report')
    if spec and (broken := [each for each in verifier.violations(spec, plan) if each.rule != "unplanned"]):
        raise SpecError.of(f'"{path}" was not written, as the plan is not valid for this spec: {broken[0]}')
    report.write(spec or _stand_in(plan, path), plan, path)


def _stand_in(plan: Plan, path: Path) -> Spec:
    if plan.airspace is None or path.suffix.lower() in _NEED_THE_SPEC:
        raise SpecError.of(f'"{path}" cannot be made from the plan alone', hint="use save(path, spec=spec)")
    periods = tuple(
        Period(each.start, each.end, each.options or Options(), (), None, each.scenario, each.weight or 1.0)
        for each in plan.periods
    )
    return Spec(plan.airspace, Separation((), ()), (), Options(), periods, plan.date)
