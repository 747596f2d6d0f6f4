"""The plan as users hold it."""

import os
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl import ir, planfile
from tmadsl.ir.text import counted
from tmadsl.report import tables

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

FilePath = str | os.PathLike[str]


class Plan(ir.Plan):
    """A `status`, and in `periods` the routes, flights and objective of each period."""

    def to_dataframe(self) -> "pd.DataFrame":
        """The schedule, with a row for each flight. Times are seconds from midnight."""
        return tables.to_dataframe(self)

    def to_xarray(self) -> "xr.Dataset":
        """Each flight's position and time along its route, and each period's figures."""
        return tables.to_xarray(self)

    def save(self, path: FilePath) -> None:
        """Writes the plan file, which `read_plan` and the commands read."""
        planfile.write(Path(path), self)

    def __repr__(self) -> str:
        flights = counted(sum(len(period.flights) for period in self.periods), "flight")
        return f"<Plan: {self.status}, {flights} in {counted(len(self.periods), 'period')}>"

    def _repr_html_(self) -> str:
        from tmadsl.report import notebook

        return notebook.html(self)


def read_plan(path: FilePath) -> Plan:
    """Reads a plan file. It is not verified: `verify` does that."""
    return public(planfile.read(Path(path)))


def public(plan: ir.Plan) -> Plan:
    return Plan(**{field.name: getattr(plan, field.name) for field in fields(plan)})
