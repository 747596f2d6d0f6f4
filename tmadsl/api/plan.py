"""The plan as users hold it."""

import os
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl import ir, planfile
from tmadsl.ir import SpecError
from tmadsl.ir.text import counted
from tmadsl.report import tables

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

FilePath = str | os.PathLike[str]


class Plan(ir.Plan):
    """The answer of `solve`: routes and a schedule for each period or scenario.

    `status` is `optimal`, `feasible` (a limit stopped the proof), `infeasible` (no plan exists) or `unknown`
    (stopped with neither). Each of `periods` has its `status`, `objective`, `bound`, `routes` by entry,
    `flights` and `notes`. With scenarios, `objective` and `bound` are the weighted means over them.
    """

    _spec: ir.Spec | None = None  # that it was made for

    def to_dataframe(self) -> "pd.DataFrame":
        """The schedule, with a row for each flight and departure. Times are seconds from midnight."""
        return tables.to_dataframe(self)

    def to_xarray(self) -> "xr.Dataset":
        """Each flight's position and time along its route, and each period's figures."""
        return tables.to_xarray(self)

    def plot(self, ax: "Axes | None" = None, *, period: int = 0) -> "Axes":
        """Draws the routes on matplotlib axes, new ones if none are given, and returns them.

        `period` is an index into `periods`.
        """
        from tmadsl.report.figures.on_axes import draw_plan

        if self.airspace is None:
            raise SpecError.of("this plan cannot be drawn, as its file does not describe the airspace")
        if period not in range(-len(self.periods), len(self.periods)):
            raise IndexError(f"no period has the index {period!r}: the plan has {len(self.periods):,}")
        return draw_plan(ax, self.airspace, self, period % len(self.periods))

    def save(self, path: FilePath, *, spec: ir.Spec | None = None) -> None:
        """Writes a report if the suffix is a report's, and else the plan file, which `read_plan` reads.

        The reports are those of `tmadsl report`: .html, .svg, .png, .pdf, .csv, .geojson and .scn.
        A plan from `read_plan` needs its `spec` for .html and .scn.
        """
        from tmadsl.api.saving import save

        save(self, Path(path), spec or self._spec)

    def __repr__(self) -> str:
        flights = counted(sum(len(period.flights) for period in self.periods), "flight")
        part = "scenario" if any(period.scenario is not None for period in self.periods) else "period"
        return f"<Plan: {self.status}, {flights} in {counted(len(self.periods), part)}>"

    def _repr_html_(self) -> str:
        from tmadsl.report import notebook

        return notebook.html(self)


def read_plan(path: FilePath, *, spec: ir.Spec | None = None) -> Plan:
    """Reads a plan file, or raises a SpecError. The plan is not verified: `verify` does that.

    A network's plan that only names its nodes needs its `spec`, which places them.
    """
    return public(planfile.read(Path(path), spec.airspace if spec else None), spec)


def public(plan: ir.Plan, spec: ir.Spec | None = None) -> Plan:
    held = Plan(**{field.name: getattr(plan, field.name) for field in fields(plan)})
    object.__setattr__(held, "_spec", spec)
    return held
