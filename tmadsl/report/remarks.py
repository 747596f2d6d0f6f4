"""The sentences that go with a plan: warnings on its safety, and notes on how it was found."""

from collections.abc import Iterator, Sequence

from tmadsl.ir import Airspace, Options, PeriodPlan, Plan
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.report.fuel import TOTAL_CAVEAT, objective_unit
from tmadsl.report.periods import noun, period_name

RADAR_MINIMUM_NM = 3
TOLERATED_LOSS_S = 10
_SLACK = 1e-6
_SHORT_STEPS = (10, 5, 1)


def warnings(airspace: Airspace | None, plan: Plan, only: int | None = None) -> list[str]:
    """Each names the option that mends it. It speaks of the worst period, or of the `only` one."""
    among = range(len(plan.periods)) if only is None else [only]
    on_earth = airspace is not None and airspace.frame is not None
    return [
        *_stated(plan, among),
        *(_too_close(plan, among) if on_earth else ()),
        *_separation_lost(plan, among),
    ]


def notes(plan: Plan) -> list[str]:
    """One that holds for every period is told once."""
    each = [period_notes(period) for period in plan.periods]
    common = [note for own in each[:1] for note in own if all(note in other for other in each)]
    named = (
        f"{period_name(plan, i)}: {note}" for i, own in enumerate(each) for note in own if note not in common
    )
    return [*named, *common]


def period_notes(period: PeriodPlan) -> list[str]:
    in_kg = period.has_plan and objective_unit(period.options) == "kg"
    return [printable(note) for note in (*period.notes, *[TOTAL_CAVEAT] * in_kg)]


def _stated(plan: Plan, among: Sequence[int]) -> Iterator[str]:
    for index in among:
        name = f"{period_name(plan, index)}: " if len(among) > 1 else ""
        yield from (name + printable(warning) for warning in plan.periods[index].warnings)


def _too_close(plan: Plan, among: Sequence[int]) -> Iterator[str]:
    pairs = {i: pair for i in among if (pair := plan.periods[i].closest)}
    if close := [i for i, pair in pairs.items() if pair.nm < RADAR_MINIMUM_NM - _SLACK]:
        worst = min(close, key=lambda index: pairs[index].nm)
        pair = pairs[worst]
        yield (
            f"{printable(' and '.join(pair.flights))} come within {apart(pair.nm)} at {clock(pair.time)}"
            f"{_where(plan, among, worst, len(close))}, under the radar minimum of {RADAR_MINIMUM_NM} NM; "
            f"to keep all flights that far apart, set min_distance = {RADAR_MINIMUM_NM} NM"
        )


def _separation_lost(plan: Plan, among: Sequence[int]) -> Iterator[str]:
    margins = {i: plan.periods[i].least_margin_s or 0.0 for i in among}
    if lost := [i for i, margin in margins.items() if margin < -TOLERATED_LOSS_S - _SLACK]:
        worst = min(lost, key=margins.__getitem__)
        step = (plan.periods[worst].options or Options()).time_step
        shorter = next((f"time_step = {short} s" for short in _SHORT_STEPS if short < step), None)
        yield (
            f"on the profiles' exact times a gap is {round(-margins[worst], 1):g} s short of its separation"
            f"{_where(plan, among, worst, len(lost))}, as times are rounded to steps of {duration(step)}; "
            + (f"to round less, set {shorter}" if shorter else "to leave room for that, set entry_error")
        )


def _where(plan: Plan, among: Sequence[int], worst: int, count: int) -> str:
    if len(among) == 1:
        return ""
    others = f", the worst of {counted(count, noun(plan))}" if count > 1 else ""
    return f" ({period_name(plan, worst)}{others})"


def apart(nm: float) -> str:
    """Rounded down, so that a distance under a minimum never reads as that minimum."""
    return f"{int((nm + _SLACK) * 100) / 100:.2f} NM"
