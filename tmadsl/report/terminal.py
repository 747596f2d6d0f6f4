"""The printed result. Users' text goes into `Text` objects, which rich never reads as markup."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.text import Text

from tmadsl.ir import PeriodPlan, Plan, Spec
from tmadsl.ir.text import counted
from tmadsl.report.complete import completed
from tmadsl.report.schedule import schedule_table
from tmadsl.report.summary import key_figures, overview, period_name
from tmadsl.report.text_map import text_map
from tmadsl.report.text_table import table_lines
from tmadsl.report.tree import Routes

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
        drawn: Routes = {}
        for index, period in enumerate(self.plan.periods):
            if index:
                yield Text()
            if name := period_name(self.plan, index):
                yield Text.styled(f"Period {name.removeprefix('period ')}", "bold underline")
            yield from _figure_lines(period)
            yield from self._tree_lines(period.routes, drawn, options.ascii_only)
            drawn = period.routes
            if period.flights:
                yield Text()
                yield from table_lines(schedule_table(period), options.max_width, key_column=1)
        yield from self._closing_lines(options.max_width)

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


def _figure_lines(period: PeriodPlan) -> Iterator[Text]:
    for label, value, detail in key_figures(period):
        colour = _STATUS_STYLES[period.status] if label == "Status" else ""
        yield Text.assemble(f"{label:<15}", (value, f"bold {colour}"), (detail and f" ({detail})", "dim"))
