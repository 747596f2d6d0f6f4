"""The printed result. Users' text goes into `Text` objects, which rich never reads as markup."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.text import Text

from tmadsl.ir import PeriodPlan, Plan, Spec
from tmadsl.ir.text import counted
from tmadsl.report.complete import completed
from tmadsl.report.periods import has_scenarios, period_name
from tmadsl.report.remarks import notes, warnings
from tmadsl.report.scenarios import COMPARISON_KEY, comparison, shared_figures
from tmadsl.report.schedule import schedule_table
from tmadsl.report.summary import KeyFigure, key_figures, overview
from tmadsl.report.text_map import text_map
from tmadsl.report.text_table import table_lines
from tmadsl.report.tree import Routes

MOST_SCHEDULES = 3  # of scenarios: more would bury their comparison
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
            yield from self._tree_lines(period.routes, drawn, options.ascii_only)
            drawn = period.routes
            yield from self._schedule_lines(period, options.max_width)
        yield from self._closing_lines(options.max_width)

    def _scenario_lines(self, options: ConsoleOptions) -> Iterator[Text]:
        plan, routes = self.plan, self.plan.periods[0].routes
        yield from _figure_lines(shared_figures(plan))
        yield from self._tree_lines(routes, {}, options.ascii_only)
        listed = len(plan.periods) <= MOST_SCHEDULES
        for index, period in enumerate(plan.periods if routes and listed else ()):
            yield from (Text(), Text.styled(f"Scenario {period_name(plan, index)}", "bold underline"))
            figures = key_figures(period, self.spec.airspace)
            yield from _figure_lines(f for f in figures if f.label in ("Objective", "Flights", "Landings"))
            yield from self._schedule_lines(period, options.max_width)
        yield Text()
        yield from table_lines(comparison(plan), options.max_width, key_column=0)
        if routes:
            yield from (Text.styled(line, "dim") for line in COMPARISON_KEY)
        if routes and not listed:
            yield Text.styled("For the schedules, add --report plan.html or --report plan.csv.", "dim")

    def _schedule_lines(self, period: PeriodPlan, width: int) -> Iterator[Text]:
        if period.flights:
            yield Text()
            yield from table_lines(schedule_table(period, self.spec.airspace), width, key_column=1)

    def _tree_lines(self, routes: Routes, drawn: Routes, ascii_only: bool) -> list[Text]:
        if not routes:
            return []
        if routes == drawn:
            return [Text(), Text("The tree is that of the period before.")]
        return [Text(), *text_map(self.spec.airspace, routes, ascii_only)]

    def _closing_lines(self, width: int) -> Iterator[Text]:
        periods = self.plan.periods
        if len(periods) > 1:
            yield Text()
            yield from table_lines(overview(self.plan), width, key_column=0)
        if (left := len(self.spec.periods) - len(periods)) > 0:
            yield Text()
            yield Text(f"Not planned: {counted(left, 'later period')}.")


def _figure_lines(figures: Iterable[KeyFigure]) -> Iterator[Text]:
    for label, value, detail in figures:
        colour = _STATUS_STYLES[value] if label == "Status" else ""
        yield Text.assemble(f"{label:<15}", (value, f"bold {colour}"), (detail and f" ({detail})", "dim"))
