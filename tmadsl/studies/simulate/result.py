"""What a simulation found. With scenarios, each figure is the weighted mean of theirs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from statistics import NormalDist
from typing import Any, Literal

import numpy as np

from tmadsl.ir import Node, Spec
from tmadsl.studies.simulate.tally import Tally
from tmadsl.studies.simulate.traffic import CARRIED, Day, SimulatedFlight
from tmadsl.studies.simulate.trial import Trial

CONFIDENCE = 0.95
_Z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)

Row = dict[str, Any]
Reached = Sequence[Sequence[int]]  # by day and replanned run: how many periods in a row had a schedule
_Count = tuple[float, int, int]  # a weight, and so many runs out of so many


@dataclass(frozen=True)
class Simulation:
    """The attributes are the keys of the JSON. A figure that no run was done for is None."""

    status: Literal["ok", "unknown"]  # unknown if a limit left some figure without any run
    runs: int  # that were done, of each scenario
    seed: int
    entry_sd_s: float
    speed_sd: float
    loss_probability: float | None
    loss_interval: list[float] | None
    expected_losses: float | None
    pairs: list[Row] = field(repr=False)  # flights, probability, node; the worst first
    places: list[Row] = field(repr=False)  # node, probability; likewise
    periods: list[Row] = field(repr=False)  # the same figures for each period or scenario
    replan_runs: int | None = None
    replan_probability: float | None = None
    replan_interval: list[float] | None = None

    def to_json(self) -> Row:
        keys = asdict(self).items()
        return {k: value for k, value in keys if self.replan_runs is not None or not k.startswith("replan")}


def summed_up(
    spec: Spec, trial: Trial, days: Sequence[Day], tallies: Sequence[Tally], reached: Reached | None = None
) -> Simulation:
    both = list(zip(days, tallies, strict=True))
    runs = min(tally.runs for tally in tallies)
    figures = _share("loss", [(day.weight, tally.with_loss, tally.runs) for day, tally in both])
    if reached is not None:
        counts = [
            (d.weight, each.count(len(d.options)), len(each)) for d, each in zip(days, reached, strict=True)
        ]
        figures |= {"replan_runs": min(map(len, reached)), **_share("replan", counts)}
    pairs, places = _worst(spec, both) if runs else ([], [])
    return Simulation(
        "unknown" if None in figures.values() else "ok",
        runs,
        trial.seed,
        trial.entry_sd,
        trial.speed_sd,
        expected_losses=_rounded(math.fsum(pair["probability"] for pair in pairs)) if runs else None,
        pairs=pairs,
        places=places,
        periods=[row for day, tally in both for row in _periods(spec, day, tally, reached)],
        **figures,
    )


def _periods(spec: Spec, day: Day, tally: Tally, reached: Reached | None) -> Iterator[Row]:
    losses = np.bincount(tally.period_of_pair, tally.by_pair, len(day.options))
    for place, index in enumerate(day.options):
        period, row = spec.periods[index], dict[str, Any](period=index + 1)
        if period.scenario is not None:
            row |= {"scenario": period.scenario, "weight": period.weight}
        row |= _share("loss", [(1.0, int(tally.by_period[place]), tally.runs)])
        row["expected_losses"] = _rounded(losses[place] / tally.runs) if tally.runs else None
        if reached is not None:
            runs = reached[day.number]
            row |= _share("replan", [(1.0, sum(count > place for count in runs), len(runs))])
        yield row


def _worst(spec: Spec, both: Sequence[tuple[Day, Tally]]) -> tuple[list[Row], list[Row]]:
    """A pair's node is where it most often begins to lose separation."""
    by_pair: dict[object, dict[Node, float]] = defaultdict(lambda: defaultdict(float))
    names: dict[object, Row] = {}
    by_node: dict[Node, float] = defaultdict(float)
    for day, tally in both:
        meetings, weight = tally.meetings, day.weight / tally.runs
        for meeting in np.flatnonzero(tally.by_meeting):
            pair = meetings.pairs[meetings.pair[meeting]]
            key = frozenset((t.id, t.departs, t.entered if t.period == CARRIED else None) for t in pair)
            names.setdefault(key, _named(pair))
            by_pair[key][meetings.nodes[meetings.node[meeting]]] += weight * tally.by_meeting[meeting]
        for node in np.flatnonzero(tally.by_node):
            by_node[meetings.nodes[node]] += weight * tally.by_node[node]
    pairs: list[Row] = [
        {
            **names[key],
            "probability": _rounded(sum(at.values())),
            "node": _spelled(spec, max(at, key=at.__getitem__)),
        }
        for key, at in by_pair.items()
    ]
    places: list[Row] = [
        {"node": _spelled(spec, node), "probability": _rounded(share)} for node, share in by_node.items()
    ]
    return sorted(pairs, key=_safety), sorted(places, key=_safety)


def _named(pair: Sequence[SimulatedFlight]) -> Row:
    """Departures have ids of their own, so a pair with one says which it is."""
    departs = [track.departs for track in pair]
    return {"flights": [track.id for track in pair], **({"departs": departs} if any(departs) else {})}


def _spelled(spec: Spec, node: Node) -> str | list[float]:
    return spec.airspace.label(node) if spec.airspace.is_network else list(node)


def _safety(row: Row) -> float:
    return -float(row["probability"])


def _share(name: str, counts: Sequence[_Count]) -> Row:
    """The weighted mean of some shares. Their intervals' half-widths add up as independent errors do."""
    if not all(runs for _, _, runs in counts):
        return {f"{name}_probability": None, f"{name}_interval": None}
    mean = math.fsum(weight * hits / runs for weight, hits, runs in counts)
    below, above = (
        math.hypot(*(weight * (_wilson(hits, runs, side) - hits / runs) for weight, hits, runs in counts))
        for side in (-1, 1)
    )
    interval = [_rounded(max(0.0, mean - below)), _rounded(min(1.0, mean + above))]
    return {f"{name}_probability": _rounded(mean), f"{name}_interval": interval}


def _wilson(hits: int, runs: int, side: int) -> float:
    """An end of Wilson's score interval, which stays true for shares near 0 and 1."""
    half_width = _Z * math.sqrt(hits * (runs - hits) / runs + _Z**2 / 4)
    return (hits + _Z**2 / 2 + side * half_width) / (runs + _Z**2)


def _rounded(number: float) -> float:
    return round(float(number), 12)
