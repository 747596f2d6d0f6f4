"""linopy's model and variable, made to work with several coordinates along one flat dimension."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any, cast

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from tmadsl.models.coordinates import NodeNames

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")


class LabelledModel(linopy.Model):
    __slots__ = ("names",)
    names: NodeNames

    @property
    def solution(self) -> xr.Dataset:
        """Variables share the names of coordinates, so here each has its variable's in front: `tau_time`."""
        return xr.Dataset({name: _prefixed(self.variables[name].solution, name) for name in self.variables})


def _prefixed(values: xr.DataArray, prefix: str) -> xr.DataArray:
    return values.rename({name: f"{prefix}_{name}" for name in values.coords if name not in values.dims})


class LabelledVariable(linopy.Variable):
    __slots__ = ()

    def sel(self, indexers: Mapping[str, Any] | None = None, **labels: Any) -> linopy.Variable:
        """Keeps the tuples that match every label; each is one value, a list, or a slice with both ends.

        A label that no tuple has is a KeyError, as a row on nothing would go unnoticed.
        """
        labels = {**(indexers or {}), **labels}
        if self.ndim != 1 or self.dims[0] in labels:
            plain: linopy.Variable = super().sel(**labels)
            return plain
        keep = np.ones(self.size, dtype=bool)
        for name, wanted in labels.items():
            keep &= self._matches(name, wanted)
        selected: linopy.Variable = self.isel({self.dims[0]: np.flatnonzero(keep)})
        return selected

    def _matches(self, name: str, wanted: Any) -> NDArray[np.bool_]:
        if name not in self.coords:
            known = ", ".join(str(other) for other in self.coords if other not in self.dims)
            raise KeyError(f"{self.name} has no coordinate {name!r}; it has {known}")
        values, names = pd.Index(self.coords[name].values), cast(LabelledModel, self.model).names
        if isinstance(wanted, slice):
            return _between(values, _label(names, name, wanted.start), _label(names, name, wanted.stop))
        several = pd.api.types.is_list_like(wanted) and not _is_one_place(names, name, wanted)
        labels = [_label(names, name, one) for one in (wanted if several else [wanted])]
        if missing := [label for label in labels if label not in values]:
            raise KeyError(f"{self.name} has no {name} {missing[0]!r}")
        return np.asarray(values.isin(labels))


def _between(values: "pd.Index[Any]", first: Any, last: Any) -> NDArray[np.bool_]:
    keep = np.ones(len(values), dtype=bool)
    if first is not None:
        keep &= values >= first
    if last is not None:
        keep &= values <= last
    return keep


def _is_one_place(names: NodeNames, name: str, value: Any) -> bool:
    """Whether it is a node given as (x, y), or a route given as its nodes or their names."""
    if not isinstance(value, tuple | list) or not value:
        return False
    if name == "route":
        return all(node in names.of_nodes.values() or _is_one_place(names, "node", node) for node in value)
    return name.endswith("node") and len(value) == 2 and all(isinstance(v, Real) for v in value)


def _label(names: NodeNames, name: str, value: Any) -> Any:
    if _is_one_place(names, name, value):
        if name != "route":
            return names.node(tuple(value))
        return "-".join(value) if isinstance(value[0], str) else names.route(tuple(map(tuple, value)))
    if name == "time" and isinstance(value, str):
        if not (clock := _CLOCK.fullmatch(value)):
            raise KeyError(f"{value!r} is not a time: write HH:MM, HH:MM:SS or seconds from midnight")
        hours, minutes, seconds = map(int, clock.groups("0"))
        return 3600 * hours + 60 * minutes + seconds
    return value
