"""From tables of text to flights and departures, for inline lists and files alike.

`read_traffic` finds the rows and puts their times on one clock; `flights_of` and `departures_of`
resolve the other columns.
"""

from tmadsl.inputs.fleet.columns import COLUMNS, DEPARTURE_COLUMNS
from tmadsl.inputs.fleet.flights import UNKNOWN_PROFILE, departures_of, flights_of
from tmadsl.inputs.fleet.landings import at_entries
from tmadsl.inputs.fleet.readings import readings_of
from tmadsl.inputs.fleet.scenarios import BY_DATE
from tmadsl.inputs.fleet.settings import SETTINGS
from tmadsl.inputs.fleet.sources import FileFleet, FrameFleet, InlineFleet
from tmadsl.inputs.fleet.times import Moment, parse_time
from tmadsl.inputs.fleet.traffic import Traffic, read_traffic
from tmadsl.inputs.tables.rows import Cell

__all__ = [
    "BY_DATE",
    "COLUMNS",
    "DEPARTURE_COLUMNS",
    "SETTINGS",
    "UNKNOWN_PROFILE",
    "Cell",
    "FileFleet",
    "FrameFleet",
    "InlineFleet",
    "Moment",
    "Traffic",
    "at_entries",
    "departures_of",
    "flights_of",
    "parse_time",
    "read_traffic",
    "readings_of",
]
