"""The records of the open airports around a place."""

import polars as pl

from tmadsl.inputs.airports import data
from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.ir import LatLon


def records_near(position: LatLon, nm: float) -> list[data.Record]:
    """The largest first."""
    band = (pl.col("latitude_deg").cast(pl.Float64) - position[0]).abs() < nm / 59
    records = data.airports().filter(band, pl.col("type") != "closed").iter_rows(named=True)
    return [record for record in records if bearing_and_nm(position, data.position(record))[1] < nm]
