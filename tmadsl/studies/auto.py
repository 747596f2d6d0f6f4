"""Settles a stage's `auto` options: the least window, and then the least tree changes."""

from dataclasses import dataclass

from tmadsl.ir import AUTO, Status, Window
from tmadsl.studies.prober import Prober, with_window
from tmadsl.studies.stages import Plans, Stage, window_is_open, with_options
from tmadsl.studies.threshold import Bracket


@dataclass(frozen=True)
class Settled:
    stage: Stage  # its options still have `auto` if no value was found
    witness: Plans | None = None  # a plan under these options, where the probes met one
    failure: Status | None = None
    notes: tuple[str, ...] = ()  # if there is no failure: which values are not proved least


def settle(prober: Prober, stage: Stage) -> Settled:
    """Scenarios get one common value."""
    changes_are_auto = stage[0].options.max_tree_changes == AUTO
    settled = Settled(with_options(stage, max_tree_changes=None) if changes_are_auto else stage)
    if any(map(window_is_open, stage)):
        found = prober.least_window(settled.stage, _preceding_window(prober))
        if found.works is None:
            return _failed(stage, "window", found)
        settled = Settled(with_window(found.works, settled.stage), found.plans, notes=_doubt("window", found))
    if changes_are_auto and prober.history.tree is not None:
        found = prober.least_changes(settled.stage, settled.witness)
        if found.works is None:
            return _failed(stage, "max_tree_changes", found)
        notes = settled.notes + _doubt("max_tree_changes", found)
        settled = Settled(with_options(settled.stage, max_tree_changes=found.works), found.plans, notes=notes)
    return settled


def _preceding_window(prober: Prober) -> float:
    """Traffic changes slowly, so the preceding period's window is a good first try."""
    preceding = prober.history.last_options
    return max(0.0, preceding.window.latest) if preceding and isinstance(preceding.window, Window) else 0.0


def _failed(stage: Stage, name: str, found: Bracket) -> Settled:
    if found.hopeless:
        return Settled(stage, failure="infeasible", notes=(f"no value of {name} gives a plan",))
    return Settled(stage, failure="unknown", notes=(f"a limit was reached before any {name} gave a plan",))


def _doubt(name: str, found: Bracket) -> tuple[str, ...]:
    return () if found.decided else (f"a limit stopped the proof that this {name} is the least",)
