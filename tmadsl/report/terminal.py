"""The printed result. Users' text goes into `Text` objects, which rich never reads as markup."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.text import Text

from tmadsl.ir import PeriodPlan, Plan, Spec
from tmadsl.ir.text import counted
from tmadsl.report.complete import completed
from tmadsl.report.movements import movement_tables, needs_movement_tables
from tmadsl.report.periods import has_scenarios, period_name
from tmadsl.report.remarks import notes, warnings
from tmadsl.report.routes import named_routes, route_lines
from tmadsl.report.scenarios import COMPARISON_KEY, comparison, shared_figures
from tmadsl.report.schedule import schedule_table
from tmadsl.report.summary import KeyFigure, key_figures, overview, total_figures
from tmadsl.report.text_map import text_map
from tmadsl.report.text_table import table_lines
from tmadsl.report.tree import Routes

MOST_SCHEDULES = 3  # of scenarios: more would bury their comparison
_OF_A_SCENARIO = ("Objective", "Flights", "Holding", "Extra distance", "Extra fuel", "Landings", "Departures")
_STATUS_STYLES = {"optimal": "green", "feasible": "yellow", "infeasible": "red", "unknown": "yellow"}


def plan_view(spec: Spec, plan: Plan) -> RenderableType:
    return _PlanView(spec, completed(spec, plan))


@dataclass(frozen=True)
class _PlanView:
    spec: Spec
    plan: Plan

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for line in self._lines(options):
            if line.cell_len > options.max_width:
                line.overflow = "fold"
                yield line
            else:
                yield from line.render(console, end="\n")  # skips wrapping, which is most of rich's work

    def _lines(self, options: ConsoleOptions) -> Iterator[Text]:
        yield from (self._scenario_lines if has_scenarios(self.plan) else self._period_lines)(options)
        remarks = [Text(f"Note: {note}.") for note in notes(self.plan)]
        remarks += (Text.styled(f"Warning: {w}.", "yellow") for w in warnings(self.spec.airspace, self.plan))
        if remarks:
            yield from (Text(), *remarks)

    def _period_lines(self, options: ConsoleOptions) -> Iterator[Text]:
        drawn: Routes = {}
        for index, period in enumerate(self.plan.periods):
            if index:
                yield Text()
            if name := period_name(self.plan, index):
                yield Text.styled(f"Period {name.removeprefix('period ')}", "bold underline")
            yield from _figure_lines(key_figures(period, self.spec.airspace))
            if period.routes and period.routes == drawn:
                yield from (Text(), Text("The tree is that of the period before."))
            else:
                yield from self._map_lines(period, options.ascii_only)
                yield from self._route_lines(period)
            drawn = period.routes
            yield from self._schedule_lines(index, options.max_width)
        yield from self._closing_lines(options.max_width)

    def _scenario_lines(self, options: ConsoleOptions) -> Iterator[Text]:
        plan, first = self.plan, self.plan.periods[0]
        yield from _figure_lines(shared_figures(plan))
        if first.routes:
            yield from self._map_lines(first, options.ascii_only)
        listed = len(plan.periods) <= MOST_SCHEDULES
        for index, period in enumerate(plan.periods if first.has_plan and listed else ()):
            yield from (Text(), Text.styled(f"Scenario {period_name(plan, index)}", "bold underline"))
            figures = key_figures(period, self.spec.airspace)
            yield from _figure_lines(figure for figure in figures if figure.label in _OF_A_SCENARIO)
            if not period.routes:
                yield from self._map_lines(period, options.ascii_only)
            yield from self._route_lines(period)
            yield from self._schedule_lines(index, options.max_width)
        if first.routes and not listed:
            yield from self._route_lines(first)
        yield Text()
        yield from table_lines(comparison(plan), options.max_width, key_column=0)
        if first.has_plan:
            yield from (Text.styled(line, "dim") for line in COMPARISON_KEY)
        if first.has_plan and not listed:
            yield Text.styled("For the schedules, add --report plan.html or --report plan.csv.", "dim")

    def _schedule_lines(self, index: int, width: int) -> Iterator[Text]:
        period, airspace = self.plan.periods[index], self.spec.airspace
        if period.flights:
            yield Text()
            table = schedule_table(period, airspace)
            yield from table_lines(table, width, key_column=1)
        if needs_movement_tables(period, airspace):
            for heading, table in movement_tables(period, airspace).items():
                yield from (Text(), Text.styled(heading, "bold"))
                yield from table_lines(table, width, key_column=1)

    def _map_lines(self, period: PeriodPlan, ascii_only: bool) -> list[Text]:
        return [Text(), *text_map(self.spec.airspace, period, ascii_only)] if named_routes(period) else []

    def _route_lines(self, period: PeriodPlan) -> list[Text]:
        lines = list(route_lines(period, self.spec.airspace)) if self.spec.airspace.is_network else []
        return [Text(), *map(Text, lines)] if lines else []

    def _closing_lines(self, width: int) -> Iterator[Text]:
        periods = self.plan.periods
        if len(periods) > 1:
            yield Text()
            yield from table_lines(overview(self.plan), width, key_column=0)
            if totals := total_figures(self.plan):
                yield from (Text(), Text.styled("All periods", "bold underline"), *_figure_lines(totals))
        if (left := len(self.spec.periods) - len(periods)) > 0:
            yield Text()
            yield Text(f"Not planned: {counted(left, 'later period')}.")


def _figure_lines(figures: Iterable[KeyFigure]) -> Iterator[Text]:
    for label, value, detail in figures:
        colour = _STATUS_STYLES[value] if label == "Status" else ""
        yield Text.assemble(f"{label:<15}", (value, f"bold {colour}"), (detail and f" ({detail})", "dim"))
