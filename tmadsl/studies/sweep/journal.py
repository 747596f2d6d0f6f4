"""Keeps finished runs, a line of JSON each, under a digest of all that decided them."""

import hashlib
import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, fields, is_dataclass
from importlib.metadata import version
from pathlib import Path

from tmadsl.studies.sweep.outcome import Figures, Job, Outcome

FORMAT = 1
# The fields that the IR has gained since release 0.2.0, in whose keys they play no part.
_ADDED = {
    "Airspace": {"legs"},
    "Entry": {"altitude_ft"},
    "Flight": {"other_profiles", "burn"},
    "Options": {"routes", "crossings", "hold", "minimize", "departure_window", "descent"},
    "Period": {"departures"},
    "PeriodPlan": {"departures", "extra_nm", "extra_fuel_kg", "extra_co2_kg", "warnings"},
    "Plan": {"carried_departures"},
    "Runway": {"elevation_ft"},
    "ScheduledFlight": {"profile", "held_s", "altitudes_ft", "level_nm"},
    "Separation": {"departure_after_arrival", "arrival_after_departure", "departure_after_departure"},
    "Spec": {"departures"},
    **{name: {"band"} for name in ("Obstacle", "Area")},
}


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self) -> dict[str, Outcome]:
        """A line that a crash cut short, or that another format wrote, is a run to do again."""
        outcomes = {}
        for line in self._lines():
            with suppress(ValueError, TypeError, KeyError, RecursionError):
                entry = json.loads(line)
                periods = tuple(Figures(**figures) for figures in entry["periods"])
                outcome = Outcome(periods, float(entry["time_s"]))
                if entry["format"] == FORMAT and periods and outcome.decided:
                    outcomes[entry["key"]] = outcome
        return outcomes

    def add(self, key: str, outcome: Outcome, note: Callable[[str], None]) -> None:
        """Failing to store a run is no reason to give up the others."""
        periods = [asdict(figures) for figures in outcome.periods]
        line = json.dumps({"format": FORMAT, "key": key, "time_s": outcome.time_s, "periods": periods})
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="ascii") as file:
                file.write("\n" + line)  # the break comes first, to close a line that was cut short
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            note(f'cannot keep finished runs in "{self.path}": {error.strerror}')

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()

    def _lines(self) -> list[bytes]:
        try:
            return self.path.read_bytes().splitlines()
        except OSError:
            return []


def keys_of(jobs: Iterable[Job]) -> list[str]:
    """Comments and layout are not in the IR, so they change no key; all else does, and so does a release."""
    release, digests = version("tmadsl"), _Digests()
    return [digests.of([release, job]) for job in jobs]


def released_keys_of(jobs: Iterable[Job]) -> list[str]:
    """As release 0.2.0 made them, so that its sweeps go on. A job that uses anything newer matches none."""
    digests = _Digests(_ADDED)
    return [digests.of(["0.2.0", job]) for job in jobs]


def cached_path(keys: Iterable[str]) -> Path:
    """For a sweep that names no output file to keep its journal beside."""
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(cache, "tmadsl", f"sweep-{_Digests().of(sorted(keys))[:16]}.runs")


class _Digests:
    """The same in every process, unlike `hash` and pickle. What runs share is digested once."""

    def __init__(self, added: Mapping[str, Collection[str]] | None = None) -> None:
        self._added = added or {}
        self._known: dict[int, tuple[object, str]] = {}

    def of(self, value: object) -> str:
        if value is None or isinstance(value, str | int | float):
            return repr(value)
        if id(value) not in self._known:
            # The value is kept too, so that its id is not given to another.
            self._known[id(value)] = value, hashlib.sha256(repr(self._parts(value)).encode()).hexdigest()
        return self._known[id(value)][1]

    def _parts(self, value: object) -> object:
        if is_dataclass(value):
            added = self._added.get(type(value).__name__, ())
            parts = [(field, getattr(value, field.name)) for field in fields(value) if field.compare]
            return [  # a burn is known from the type alone, and decides nothing unless `minimize` is set
                (field.name, self.of(part))
                for field, part in parts
                if not (field.name in added and (part == field.default or field.name == "burn"))
            ]
        if isinstance(value, Mapping):
            return [(key, self.of(each)) for key, each in value.items()]
        if isinstance(value, frozenset):
            return sorted(map(self.of, value))
        if isinstance(value, tuple | list):
            return [self.of(each) for each in value]
        return value
