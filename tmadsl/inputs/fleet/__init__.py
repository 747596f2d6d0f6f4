"""From tables of text to flights, for inline fleets and files alike.

`read_traffic` finds the rows and puts their times on one clock; `flights_of` resolves the other columns.
"""

from tmadsl.inputs.fleet.columns import COLUMNS
from tmadsl.inputs.fleet.flights import UNKNOWN_PROFILE, flights_of
from tmadsl.inputs.fleet.landings import at_entries
from tmadsl.inputs.fleet.readings import readings_of
from tmadsl.inputs.fleet.scenarios import BY_DATE
from tmadsl.inputs.fleet.settings import SETTINGS
from tmadsl.inputs.fleet.sources import Cell, FileFleet, FrameFleet, InlineFleet
from tmadsl.inputs.fleet.times import Moment, parse_time
from tmadsl.inputs.fleet.traffic import Traffic, read_traffic

__all__ = [
    "BY_DATE",
    "COLUMNS",
    "SETTINGS",
    "UNKNOWN_PROFILE",
    "Cell",
    "FileFleet",
    "FrameFleet",
    "InlineFleet",
    "Moment",
    "Traffic",
    "at_entries",
    "flights_of",
    "parse_time",
    "read_traffic",
    "readings_of",
]
