"""The runs of a sweep: one spec for each combination of values, all loaded before any is solved."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from tmadsl.ir import Budget, Diagnostic, Flight, Hold, OpenWindow, Spec, SpecError, Wind, Window
from tmadsl.ir.limits import MAX_SWEEP_RUNS
from tmadsl.ir.options import range_text
from tmadsl.language import overrides_called
from tmadsl.studies.sweep.values import values_of

Label = int | float | str
# Of the labels that are numbers.
UNITS = {
    **dict.fromkeys(
        ("spacing", "final_approach", "min_leg", "merge_spacing", "min_distance", "max_detour"), "NM"
    ),
    **{"window": "min", "time_step": "s", "min_turn_angle": "deg", "entry_error": "s", "speed_error": "%"},
    **{"departure_window": "min", "descent": "deg"},
}


@dataclass(frozen=True)
class Run:
    texts: Mapping[str, str]  # the varied options, as `--set` would take them
    labels: tuple[Label, ...]  # the same, as the results name them
    spec: Spec

    def __str__(self) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.texts.items())


def runs_of(
    varied: Sequence[tuple[str, str]],
    load: Callable[[Mapping[str, str]], Spec],
    budget: Budget,
    flag: str = "",
) -> list[Run]:
    """The last option varies fastest. Two spellings of one value make one run. Empty if time runs out.

    Errors put `flag` before the name of a varied option.
    """
    axes: dict[str, list[str]] = {}
    for name, text in varied:
        axes.setdefault(name.lower(), []).extend(values_of(name, text, flag))
    if math.prod(map(len, axes.values())) > MAX_SWEEP_RUNS:
        raise SpecError.of(f"a sweep is limited to {MAX_SWEEP_RUNS:,} runs", hint="vary fewer values")
    runs: dict[str, Run] = {}
    fleets: dict[tuple[Flight, ...], tuple[Flight, ...]] = {}
    for values in product(*axes.values()):
        if budget.spent:
            return []
        texts = dict(zip(axes, values, strict=True))
        with overrides_called(flag, texts):
            spec = _sharing_fleets(load(texts), fleets)
        labels = tuple(_label(name, text, spec) for name, text in texts.items())
        runs.setdefault(repr(labels).casefold(), Run(texts, labels, spec))
    return list(runs.values())


def notes_of(runs: Sequence[Run]) -> list[Diagnostic]:
    return list(dict.fromkeys(note for run in runs for note in run.spec.notes))


def _sharing_fleets(spec: Spec, fleets: dict[tuple[Flight, ...], tuple[Flight, ...]]) -> Spec:
    """Or each run would hold its own copy of every flight, and carry the spec's files to its worker."""
    periods = tuple(replace(p, flights=fleets.setdefault(p.flights, p.flights)) for p in spec.periods)
    return replace(spec, flights=fleets.setdefault(spec.flights, spec.flights), periods=periods, origin=None)


def _label(name: str, text: str, spec: Spec) -> Label:
    match spec.airspace.spacing_nm if name == "spacing" else getattr(spec.options, name, text):
        case Window(earliest, latest) if earliest == -latest:
            return _plain(latest / 60)
        case Window() | OpenWindow() | Hold() as times:
            return range_text(times)
        case Wind(from_deg, speed_kt):
            return f"{from_deg:03g}/{speed_kt:g}"
        case bool() | None as value:
            return str(value).lower()
        case int() | float() as number:
            return _plain(100 * number if UNITS.get(name) == "%" else number)
        case other:
            return str(other)


def _plain(number: float) -> int | float:
    number = round(number, 9)
    return int(number) if number == int(number) else number
