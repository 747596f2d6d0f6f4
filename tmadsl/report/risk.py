"""A simulation's findings, given as its JSON: for a terminal, as a page, or as a figure."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from tmadsl.ir import Node, Plan, Spec
from tmadsl.ir.text import counted, printable
from tmadsl.report import FIGURE_SUFFIXES
from tmadsl.report.schedule import NO_VALUE, Table
from tmadsl.report.summary import KeyFigure, period_name
from tmadsl.report.tree import merge_points

_WRITERS = {".html": "risk_page", **dict.fromkeys(FIGURE_SUFFIXES, "figures.risk")}
SUFFIXES = tuple(_WRITERS)
ROWS_ON_A_TERMINAL = 10
_ANY_MERGE = "merge"


class Risk:
    """In the words that every kind of report uses."""

    def __init__(self, spec: Spec, plan: Plan, found: Mapping[str, Any]) -> None:
        self.spec, self.plan, self.found = spec, plan, found

    def write(self, path: Path) -> None:
        import_module(f"tmadsl.report.{_WRITERS[path.suffix.lower()]}").write(self, path)

    def lines(self) -> list[str]:
        from tmadsl.report.text_table import table_lines

        lines = [self.heading, *self.figure_lines()]
        for title, table in self.tables(ROWS_ON_A_TERMINAL):
            lines += ["", title, *(line.plain for line in table_lines(table, 10_000, 0))]
        return lines

    @property
    def heading(self) -> str:
        found, each = self.found, " of each scenario" * self.spec.has_scenarios
        return (
            f"{counted(found['runs'], 'run')}{each}, seed {found['seed']}. Standard deviations: "
            f"{found['entry_sd_s']:g} s in entry time, {100 * found['speed_sd']:g}% in speed."
        )

    def figure_lines(self) -> list[str]:
        return [f"{name}: {value}" + (detail and f" ({detail})") for name, value, detail in self.figures()]

    def figures(self) -> Iterator[KeyFigure]:
        found = self.found
        if found["runs"]:
            yield KeyFigure("Runs with a loss of separation", *_share(found, "loss"))
            yield KeyFigure("Pairs that lose it in a run", f"{found['expected_losses']:.3g} on average")
        if found.get("replan_runs"):
            served = "still have a plan" if self.spec.options.per_flight else "the tree can still serve"
            yield KeyFigure(f"Runs that {served} if replanned", *_share(found, "replan"))

    def tables(self, most: int) -> Iterator[tuple[str, Table]]:
        pairs, places = self.found["pairs"], self.found["places"]
        if len(self.found["periods"]) > 1:
            yield f"By {'scenario' if self.spec.has_scenarios else 'period'}", self._periods()
        if pairs:
            rows = tuple(
                (*map(printable, pair_names(pair)), self.place(pair["node"]), percent(pair["probability"]))
                for pair in pairs[:most]
            )
            yield (
                _worst("Pairs", len(pairs), most),
                Table(("Leader", "Follower", "Mostly at", "Runs"), rows, 3),
            )
            spots = tuple((self.place(each["node"]), percent(each["probability"])) for each in places[:most])
            yield _worst("Places", len(places), most), Table(("A loss begins at", "Runs"), spots, 1)

    def node(self, place: Sequence[float] | str) -> Node:
        """A network's nodes come by name."""
        if isinstance(place, str):
            return next(node for node, name in self.spec.airspace.node_names.items() if name == place)
        return place[0], place[1]

    def place(self, place: Sequence[float] | str) -> str:
        """By its name on the map, or by where it lies on the map's axes."""
        airspace, node = self.spec.airspace, self.node(place)
        name = self.names.get(node, "")
        if airspace.is_network or (airspace.frame and name not in ("", _ANY_MERGE)):
            return name
        if airspace.frame is None:
            return f"{name} {airspace.label(node)}".lstrip()
        from tmadsl.report.basemap import Basemap

        east, north = Basemap(airspace).point(node)
        where = f"{abs(east):.0f} NM {'EW'[east < 0]}, {abs(north):.0f} NM {'NS'[north < 0]}"
        return f"{name} ({where})" if name else where

    @cached_property
    def names(self) -> dict[Node, str]:
        """Merge points are numbered within a tree, so they go by name only if the plan has just one."""
        airspace, trees = self.spec.airspace, [period for period in self.plan.periods if period.routes]
        same = all(period.routes == trees[0].routes for period in trees)
        merges = {
            node: n if same else _ANY_MERGE
            for p in trees
            for n, node in merge_points(p.routes, airspace).items()
        }
        return merges | {node: printable(name) for node, name in airspace.node_names.items()}

    def _periods(self) -> Table:
        scenarios, replanned = self.spec.has_scenarios, "replan_runs" in self.found
        header = ("Scenario", "Weight") if scenarios else ("Period",)
        rows = []
        for row in self.found["periods"]:
            name = (
                (printable(row["scenario"]), f"{row['weight']:.3g}")
                if scenarios
                else (period_name(self.plan, row["period"] - 1),)
            )
            mean = NO_VALUE if row["expected_losses"] is None else f"{row['expected_losses']:.2f}"
            served = (percent(row["replan_probability"]),) if replanned else ()
            rows.append((*name, percent(row["loss_probability"]), mean, *served))
        return Table(
            (*header, "Runs with a loss", "Pairs in a run", *["Replanned"] * replanned), tuple(rows), 1
        )


def pair_names(pair: Mapping[str, Any]) -> list[str]:
    """The leader first."""
    kinds = zip(pair["flights"], pair.get("departs", (False, False)), strict=True)
    return [f"departure {name}" if departs else name for name, departs in kinds]


def percent(share: float | None) -> str:
    """Never 0% or 100% for a share that is neither."""
    if share is None:
        return NO_VALUE
    decimals = next((n for n in range(1, 9) if 0 < round(100 * share, n) < 100), 0)
    return f"{share:.{decimals}%}"


def _share(found: Mapping[str, Any], name: str) -> tuple[str, str]:
    low, high = map(percent, found[f"{name}_interval"])
    return percent(found[f"{name}_probability"]), f"95% confidence: {low} to {high}"


def _worst(what: str, count: int, most: int) -> str:
    return f"{what} most at risk" + (f", {most} of {count:,}" if count > most else "")
