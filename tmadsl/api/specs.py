"""The spec as users hold it, and the ways to get one."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl import ir, language
from tmadsl.api.arguments import option_texts
from tmadsl.api.display import labelled
from tmadsl.api.plan import FilePath
from tmadsl.ir.text import clock, counted
from tmadsl.language.folders import spec_path

if TYPE_CHECKING:
    import pandas as pd

_MOST_SHOWN = 12


class Spec(ir.Spec):
    """A checked description of an airspace, its traffic and its rules, as `load` and `loads` return it.

    It is frozen. It has an `airspace`, a `separation` table, `flights`, `departures`, `options`, and
    `periods`, which hold the scenarios if it has those. `notes` has what `tmadsl check` would
    remark on.
    """

    def replace(
        self,
        *,
        flights: "pd.DataFrame | None" = None,
        departures: "pd.DataFrame | None" = None,
        **options: object,
    ) -> "Spec":
        """A new spec with other flights, departures or options, checked as `load` checks a file.

        `flights` is a pandas DataFrame with a fleet's columns, such as `id`, `entry`, `time` and `type`.
        It takes the place of all the spec's fleets, and `departures` likewise of all its departures, with
        `runway` for `entry`. Options are given as to `load`.
        """
        frames = _frame("flights", flights), _frame("departures", departures)
        with language.overrides_called(""):
            return _public(language.reloaded(self, option_texts(options), *frames))

    def _repr_html_(self) -> str:
        return labelled((label, text) for label, text in _overview(self) if text)


def load(path: FilePath, /, **options: object) -> Spec:
    """Reads a spec from a file or a project's folder, or raises a SpecError that holds every diagnostic.

    Options beat the spec's own, in its periods too. Each is text as in a spec, or a Python value:
    `window="8 min"`, `window=8`, `window=(-2, 8)`, `time_step=timedelta(seconds=30)`, `wind=(270, 35)`,
    `hold=(3, 20)`, `profile=["jet", "jet_slow"]`.
    """
    file = spec_path(Path(path)) if os.path.isdir(path) else Path(path)  # noqa: PTH112 (never raises)
    with language.overrides_called(""):
        return _public(language.load(file, option_texts(options)))


def loads(text: str, /, **options: object) -> Spec:
    """As `load`, from the text of a spec. The files that it names are looked for from the current folder."""
    if not isinstance(text, str):
        raise TypeError(f"expected the text of a spec, not {type(text).__name__}; tmadsl.load reads a file")
    with language.overrides_called(""):
        return _public(language.loads(text, option_texts(options)))


def _frame(name: str, given: object) -> object:
    if given is not None:
        import pandas as pd

        if not isinstance(given, pd.DataFrame):
            raise TypeError(f"{name} must be a pandas DataFrame, not {type(given).__name__}")
    return given


def _public(spec: ir.Spec) -> Spec:
    return Spec(**{field.name: getattr(spec, field.name) for field in fields(spec)})


def _overview(spec: Spec) -> Iterator[tuple[str, str]]:
    from tmadsl.rules import rules_of

    airspace, times = spec.airspace, [flight.time for flight in spec.flights]
    yield "Spec", spec.file
    if airspace.is_network:
        yield (
            "Network",
            f"{counted(len(airspace.fixes), 'fix', 'fixes')}, {counted(len(airspace.legs), 'leg')}",
        )
    else:
        yield "Grid", f"{airspace.columns} x {airspace.rows} nodes, {airspace.spacing_nm:g} NM apart"
    yield "Runways", _some([runway.name for runway in airspace.runways])
    yield "Entries", _some([entry.name for entry in airspace.entries])
    yield "Flights", f"{len(times):,}" + (f", {clock(min(times))} to {clock(max(times))}" if times else "")
    yield "Departures", f"{len(spec.departures):,}" if spec.departures else ""
    yield "Scenarios", _some([period.scenario for period in spec.periods if period.scenario is not None])
    yield "Periods", "" if spec.periods[0].start is None else counted(len(spec.periods), "period")
    rules = dict.fromkeys(rule for period in spec.periods for rule in rules_of(airspace, period.options))
    yield "Rules", _some([str(rule) for rule in rules], "; ")
    yield from ((note.severity.capitalize(), note.message) for note in spec.notes[:_MOST_SHOWN])


def _some(names: Sequence[str], between: str = ", ") -> str:
    more = len(names) - _MOST_SHOWN
    return between.join(names[:_MOST_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
