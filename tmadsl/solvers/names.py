"""Names for rows and columns, such as `rho(HMR,12)`, that every LP and MPS reader takes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from tmadsl.solvers.job import Indices

MAX_LENGTH = 90  # CBC takes 100 characters, and a repeated name needs room for its number
_LOOKS_NUMERIC = re.compile(r"[\d.]|e\d|e$|inf|nan|$", re.IGNORECASE)


def names_of(blocks: Mapping[str, xr.DataArray], labels: Indices) -> list[str]:
    """`blocks` holds the labels of each variable, or of each family of rows, on their coordinates."""
    by_label = np.empty(max((int(b.values.max(initial=-1)) for b in blocks.values()), default=-1) + 2, object)
    for name, block in blocks.items():
        by_label[block.values.ravel()] = _block_names(name, block)  # the last place takes the masked, -1
    return _made_unique([name[:MAX_LENGTH] for name in by_label[labels]])


def _block_names(name: str, block: xr.DataArray) -> list[str]:
    prefix = _legal(name)
    prefix = f"_{prefix}" if _LOOKS_NUMERIC.match(prefix) else prefix
    parts = [_spelled(coordinate.broadcast_like(block).values.ravel()) for coordinate in _naming(block)]
    return [f"{prefix}({','.join(key)})" for key in zip(*parts, strict=True)] if parts else [f"{prefix}()"]


def _naming(block: xr.DataArray) -> list[xr.DataArray]:
    """A dimension that only numbers its tuples is named by the coordinates along it."""
    chosen = []
    for dimension in block.dims:
        along = [c for name, c in block.coords.items() if c.dims == (dimension,) and name != dimension]
        chosen += along or [block[dimension]]
    return chosen


def _spelled(values: NDArray[Any]) -> NDArray[np.object_]:
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return np.array([_legal(str(value)) for value in distinct], dtype=object)[
        np.asarray(codes, dtype=np.intp)
    ]


def _legal(text: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = re.sub(r"^-(?=\d)", "m", plain)  # a time before midnight
    return re.sub(r"[^A-Za-z0-9.]+", "_", plain).strip("_") or "_"


def _made_unique(names: list[str]) -> list[str]:
    """Spelling and shortening can make two names one; the second becomes `name#2`."""
    if len(set(names)) == len(names):
        return names
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return unique
