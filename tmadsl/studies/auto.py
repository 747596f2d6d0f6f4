"""Settles a period's `auto` options: the least window, and then the least tree changes."""

from dataclasses import dataclass, replace

from tmadsl.ir import AUTO, Options, PeriodPlan, Status, Window
from tmadsl.studies.prober import Prober, even_window
from tmadsl.studies.threshold import Threshold


@dataclass(frozen=True)
class Settled:
    options: Options  # still with `auto` if no value was found
    witness: PeriodPlan | None = None  # a plan under these options, where the probes met one
    failure: Status | None = None
    notes: tuple[str, ...] = ()  # if there is no failure: which values are not proved least


def settle(prober: Prober, options: Options) -> Settled:
    limit = None if options.max_tree_changes == AUTO else options.max_tree_changes
    settled = Settled(replace(options, max_tree_changes=limit))
    if options.window == AUTO:
        found = prober.least_window(settled.options, _preceding_steps(prober, options))
        if found.works is None:
            return _failed(options, "window", found)
        settled = Settled(
            even_window(found.works, settled.options), found.plan, notes=_doubt("window", found)
        )
    if options.max_tree_changes == AUTO and prober.history.tree is not None:
        found = prober.least_changes(settled.options, settled.witness)
        if found.works is None:
            return _failed(options, "max_tree_changes", found)
        notes = settled.notes + _doubt("max_tree_changes", found)
        settled = Settled(replace(settled.options, max_tree_changes=found.works), found.plan, notes=notes)
    return settled


def _preceding_steps(prober: Prober, options: Options) -> int:
    """Traffic changes slowly, so the preceding period's window is a good first try."""
    preceding = prober.history.last_options
    if preceding is None or not isinstance(preceding.window, Window):
        return 0
    return max(0, int(preceding.window.latest // options.time_step))


def _failed(options: Options, name: str, found: Threshold) -> Settled:
    if found.hopeless:
        return Settled(options, failure="infeasible", notes=(f"no value of {name} gives a plan",))
    return Settled(options, failure="unknown", notes=(f"a limit was reached before any {name} gave a plan",))


def _doubt(name: str, found: Threshold) -> tuple[str, ...]:
    return () if found.decided else (f"a limit stopped the proof that this {name} is the least",)
