"""Finds where a list of times without dates passes midnight.

Only the order of the rows and the gaps between the times can show it, so every choice gets a note.
"""

from collections.abc import Sequence
from itertools import pairwise

from tmadsl.inputs.fleet.times import DAY

HOUR = 3600
SLACK = 2 * HOUR  # how far out of order the rows of a list in time order may be
NEAR = 2 * HOUR  # flights this close across midnight are one stream of traffic
NIGHT = 8 * HOUR  # the longest pause across midnight in a list in time order


def next_day_rows(times: Sequence[float]) -> list[int]:
    """The rows that lie after midnight. A list that never steps back is one day as it stands."""
    if all(first <= second for first, second in pairwise(times)):
        return []
    return _in_order(times) or _in_any_order(times)


def next_day_in_both(times: Sequence[float], departs: Sequence[bool]) -> list[int]:
    """Arrivals and departures each have their own order. A list that passes midnight dates the other."""
    lists = [[row for row, each in enumerate(departs) if each == kind] for kind in set(departs)]
    moved = [[rows[index] for index in next_day_rows([times[row] for row in rows])] for rows in lists]
    if len(lists) == 1 or all(moved):
        return sorted(row for rows in moved for row in rows)
    if not any(moved):
        return _in_any_order(times)
    (later, own), (_, other) = sorted(zip(moved, lists, strict=True), reverse=True)
    pause = (max(times[row] for row in later) + min(times[row] for row in {*own} - {*later})) / 2
    clocks = [times[row] for row in other]
    same_night = max(clocks) < pause or bool(_in_any_order(clocks))
    return sorted(later + [row for row in other if same_night and times[row] < pause])


def may_pass_midnight(times: Sequence[float]) -> bool:
    """Whether a list taken as one day has traffic close on both sides of midnight, or starts over."""
    unwrapped = _unwrapped(times, DAY / 2)
    return bool(_in_any_order(times)) or (unwrapped[-1] >= DAY and _runs_forward(unwrapped))


def _in_order(times: Sequence[float]) -> list[int]:
    """Rows in time order that cover less than a day."""
    unwrapped = _unwrapped(times, NIGHT)
    if max(unwrapped) - min(unwrapped) >= DAY or not _runs_forward(unwrapped):
        return []
    first_day = min(unwrapped) // DAY
    return [row for row, time in enumerate(unwrapped) if time // DAY > first_day]


def _in_any_order(times: Sequence[float]) -> list[int]:
    """Traffic close on both sides of midnight, and none for most of the day."""
    ordered = sorted(times)
    gap, morning = max(((b - a, a) for a, b in pairwise(ordered)), default=(0, 0))
    if gap <= DAY / 2 or ordered[0] + DAY - ordered[-1] > NEAR:
        return []
    return [row for row, time in enumerate(times) if time <= morning]


def _unwrapped(times: Sequence[float], longest_pause: float) -> list[float]:
    """A long step back passes midnight, and a row slightly out of order passes it back."""
    unwrapped, days = [times[0]], 0
    for first, second in pairwise(times):
        days += (second + DAY - first <= longest_pause) - (first + DAY - second < SLACK)
        unwrapped.append(second + days * DAY)
    return unwrapped


def _runs_forward(times: Sequence[float]) -> bool:
    steps = [second - first for first, second in pairwise(times)]
    return min(steps) >= -SLACK and 2 * sum(step < 0 for step in steps) <= len(steps)
