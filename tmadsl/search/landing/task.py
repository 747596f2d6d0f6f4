"""The records in which the landing kernels work.

A *movement* is a landing or a take-off; the kernels call both flights. A *kind* is the flights of one stream
and wake, and a flight that must keep an order is a kind of its own. A flight's *place* is its rank by its
first open time.
"""

from typing import Any, NamedTuple

import numpy as np

from tmadsl.search.jit import Bytes, Flags, Floats, Ints, Records, record

NEVER = 1 << 30
DEPARTING = -1  # in place of a stream's entry

ORDER = record(first=np.int32, second=np.int32, at_entry=np.bool_, steps=np.int32)
STREAM = record(
    entry=np.int32,
    first_kind=np.int32,  # its kinds are numbered in a row
    end_kind=np.int32,
    overtaking=np.bool_,
    has_one_profile=np.bool_,
    entry_gap=np.int32,
    margin=np.float64,  # the steps that errors add to a separation of two arrivals,
    margin_share=np.float64,  # and this share of the steps that they have flown
)
PLACE = record(
    flight=np.int32,
    kind=np.int32,
    first=np.int32,  # of its open times
    last=np.int32,
    gap_before=np.int32,  # the least gap behind any flight
    clear_after=np.int32,  # the greatest `clear` towards any flight within reach
    forbids=np.bool_,  # it has a forbidden interval, so landing it later may open a time for another
)
SIZES = record(
    places=np.int64,
    tracked=np.int64,  # the run of places that a state of the forward pass must keep track of
    kinds=np.int64,
    any_forbids=np.bool_,
)


class Fleet(NamedTuple):
    """What holds on any routes."""

    kind: Ints  # by flight
    origin: Ints  # by flight: the landing time of column 0 in `open_times`
    orders: Records
    kind_stream: Ints
    separation: Ints  # [leader's kind, follower's kind]
    streams: Records
    runway_gap: Ints  # [stream, runway, runway]


class Gaps(NamedTuple):
    """[leader's kind, follower's kind]: the times that may lie between two landings."""

    least: Ints
    clear: Ints  # from here on, all may; above `least` only if a *forbidden interval* lies between
    forbidden: Bytes  # by time, from `least` to `clear`


class Lineup(NamedTuple):
    """The flights that are asked about."""

    places: Records
    sizes: Any  # one record
    by_deadline: Ints  # the places, sorted by `last`
    # [place, place]: the second need not land before the first from this time on, if the first could then
    precedes_from: Ints
    cheapest: Ints  # [place, time from its first]: the first open time from then on that costs least


class Task(NamedTuple):
    """A question with its gaps worked out."""

    origin: Ints
    gaps: Gaps
    lineup: Lineup
    open_times: Flags
    costs: Floats  # as `open_times`, and never negative
