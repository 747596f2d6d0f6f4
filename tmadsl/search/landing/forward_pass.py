"""Kernel: the forward pass, which builds the landing order from the front, one flight a layer.

A state covers a band of places, from the first that still matters. For each it holds the earliest time left
to that flight, or DONE. A landed flight whose holes still matter is held as `DONE - 1 - its time`.
"""

import math
from typing import NamedTuple

from tmadsl.search.jit import Flags, Floats, Ints, helper, kernel
from tmadsl.search.landing.rules import BAND, COUNT, HOLES, NEVER, Costs, Gaps, Rules, Task

FOUND, FOUND_IN_BEAM, NONE, NONE_IN_BEAM, OUT_OF_ROOM, STOPPED = range(6)
DONE = -1
START, PARENT, PLACE, TIME, BUCKET, NEXT, ALIVE = range(7)  # the columns of `Layer.info`
COST, SCORE, UNEARNED, AFTER = range(4)  # the columns of `Layer.values`; the last is one for each lane
TOLERANCE = 1e-9
PER_STEP_TAKEN = 0.001  # in a beam's score, beside costs of up to 1 a step
LOOK_AHEAD = 32  # deadlines counted beyond those of the band, which rank less than a band from their places


class Layer(NamedTuple):
    times: Ints  # [state, place in the band]
    info: Ints
    values: Floats


class Bound(NamedTuple):
    """What is left costs at least the prices not yet earned, plus `after` each lane's last landing.

    A *lane* is the flights that are priced together: all, or those of one runway.
    """

    price: Floats
    after: Floats
    lane: Ints
    at_first: Floats  # by lane: in place of `after`, before its first landing


class Room(NamedTuple):
    old: Layer
    new: Layer
    buckets: Ints  # by the hash of the landed set: the newest state with it, plus 1
    trail: Ints  # [kept state]: its parent, place and time
    latest: Ints  # by place in the band: how late the next landing may be, if it is that flight's


@helper
def _cost(costs: Costs, flight: int, time: int) -> float:
    late, early = time - costs.late_after[flight], costs.target[flight] - time
    return float(max(late * costs.late[flight], early * costs.early[flight], 0.0))


@helper
def _in_a_hole(gaps: Gaps, kind: Ints, times: Ints, start: int, place: int, time: int) -> bool:
    """Whether a landed flight bars this time, though it lies beyond their least gap."""
    for column in range(len(times)):
        if times[column] < DONE:
            a, b, between = kind[start + column], kind[place], time - (DONE - 1 - times[column])
            if between < gaps.clear[a, b] and gaps.barred[a, b, between]:
                return True
    return False


@helper
def _next_time(task: Task, times: Ints, start: int, place: int, time: int) -> int:
    """The first time from `time` on at which the flight can land, or NEVER."""
    flight = task.rules.flight[place]
    while time <= task.rules.last[place]:
        is_open = task.open_times[flight, time - task.origin[flight]]
        if is_open and not (
            task.rules.size[HOLES] and _in_a_hole(task.gaps, task.rules.kind, times, start, place, time)
        ):
            return time
        time += 1
    return NEVER


@helper
def _horizon(task: Task, times: Ints, start: int) -> int:
    """A next landing after this would leave room before it for a flight that then costs no one anything."""
    horizon = NEVER
    for column in range(len(times)):
        if times[column] >= 0:
            place = start + column
            best = _next_time(
                task, times, start, place, max(times[column], task.costs.target[task.rules.flight[place]])
            )
            horizon = min(horizon, best + task.rules.clear_after[place] - 1)
    return horizon


@helper
def _meet_deadlines(rules: Rules, times: Ints, start: int, horizon: int, latest: Ints) -> None:
    """The most urgent flights must all land by the last one's deadline, each its least gap behind another."""
    band, queue, room_without = len(times), 0, NEVER
    low, high = max(0, start - band), min(rules.size[COUNT], start + 2 * band + LOOK_AHEAD)
    for rank in range(low, high):  # the next landing goes before a queue that it is not in
        column = rules.by_deadline[rank] - start
        if column >= band or (column >= 0 and times[column] >= 0):
            if column < band:
                latest[column] = min(horizon, room_without, rules.last[start + column])
            queue += rules.gap_before[start + column]
            room_without = min(room_without, rules.last[start + column] - queue)
    room_within = NEVER
    for rank in range(high - 1, low - 1, -1):  # or heads one, and needs no gap itself
        column = rules.by_deadline[rank] - start
        if column >= band or (column >= 0 and times[column] >= 0):
            if column < band:
                latest[column] = min(latest[column], room_within + rules.gap_before[start + column])
            room_within = min(room_within, rules.last[start + column] - queue)
            queue -= rules.gap_before[start + column]


@helper
def _must_wait(rules: Rules, times: Ints, start: int, column: int) -> bool:
    for other in range(len(times)):
        if 0 <= times[other] <= times[column] and rules.precedes[start + other, start + column]:
            return True
    return False


@helper
def _land(task: Task, old: Ints, new: Ints, start: int, column: int, time: int) -> bool:
    """Writes the state after this landing; False if it leaves a flight no time."""
    rules, gaps = task.rules, task.gaps.least[task.rules.kind[start + column]]
    for other in range(len(old)):
        new[other] = old[other]
    new[column] = DONE - 1 - time if rules.has_holes[start + column] else DONE
    for other in range(len(old)):
        if new[other] >= 0:
            earliest = time + gaps[rules.kind[start + other]]
            if earliest > new[other] or new[column] != DONE:
                new[other] = _next_time(task, new, start, start + other, max(earliest, new[other]))
                if new[other] == NEVER:
                    return False
    return True


@helper
def _forget_passed_holes(gaps: Gaps, kind: Ints, times: Ints, start: int) -> None:
    for column in range(len(times)):
        if times[column] < DONE:
            clear, landed, matters = gaps.clear[kind[start + column]], DONE - 1 - times[column], False
            for other in range(len(times)):
                matters |= times[other] >= 0 and times[other] < landed + clear[kind[start + other]]
            if not matters:
                times[column] = DONE


@helper
def _slide_band(rules: Rules, times: Ints, start: int) -> int:
    band, done = len(times), 0
    while done < band and times[done] == DONE:
        done += 1
    if done:
        for column in range(band - done):
            times[column] = times[column + done]
        for column in range(band - done, band):
            place = start + done + column
            times[column] = rules.first[place] if place < rules.size[COUNT] else DONE
    return start + done


@helper
def _appraise(rules: Rules, times: Ints, start: int) -> tuple[int, int]:
    """The landed set's hash, and the time taken from the flights left."""
    key, taken = start, 0
    for column in range(len(times)):
        left = times[column] >= 0
        key = key * 3 + left
        taken += times[column] - rules.first[start + column] if left else times[column] < DONE
    return key * 2654435761 >> 20, taken


@helper
def _dominates(layer: Layer, band: int, a: int, b: int) -> bool:
    """Whether every way to finish from b is open from a, at no greater cost."""
    if (
        layer.info[a, START] != layer.info[b, START]
        or layer.values[a, COST] > layer.values[b, COST] + TOLERANCE
    ):
        return False
    for column in range(band):
        mine, theirs = layer.times[a, column], layer.times[b, column]
        if not (theirs >= mine if mine >= 0 else theirs < 0 if mine == DONE else theirs == mine):
            return False
    return True


@helper
def _admit(layer: Layer, buckets: Ints, band: int, state: int, bucket: int) -> bool:
    """Files the new state unless another dominates it, and drops those that it dominates."""
    info, before, other = layer.info, -1, buckets[bucket] - 1
    while other >= 0:
        if _dominates(layer, band, other, state):
            return False
        if _dominates(layer, band, state, other):
            info[other, ALIVE] = 0
            if before < 0:
                buckets[bucket] = info[other, NEXT] + 1
            else:
                info[before, NEXT] = info[other, NEXT]
        else:
            before = other
        other = info[other, NEXT]
    info[state, BUCKET], info[state, NEXT], info[state, ALIVE] = bucket, buckets[bucket] - 1, 1
    buckets[bucket] = state + 1
    return True


@helper
def _expand(task: Task, bound: Bound, room: Room, state: int, count: int, cutoff: float) -> tuple[int, bool]:
    """Adds the state's successors to the `count` in the new layer, until that is full.

    The flag marks the last as a *fresh start*: no cost is asked, and it took nothing from the flights left.
    """
    rules, old, new, band = task.rules, room.old, room.new, task.rules.size[BAND]
    times, start = old.times[state, :band], old.info[state, START]
    _meet_deadlines(rules, times, start, _horizon(task, times, start), room.latest)
    for column in range(band):
        time, place = times[column] + 0, start + column
        if time < 0 or time > room.latest[column] or _must_wait(rules, times, start, column):
            continue
        lane, elsewhere = AFTER + bound.lane[place], 0.0
        for other in range(AFTER, old.values.shape[1]):
            elsewhere += old.values[state, other] if other != lane else 0.0
        while time <= room.latest[column] and count < len(new.times):
            cost = old.values[state, COST] + _cost(task.costs, rules.flight[place], time)
            unearned = old.values[state, UNEARNED] - bound.price[place]
            after = bound.after[place, time - rules.first[place]]
            total = cost + unearned + after + elsewhere
            child = new.times[count, :band]
            if max(cost, total) < cutoff and _land(task, times, child, start, column, time):
                if task.rules.size[HOLES]:
                    _forget_passed_holes(task.gaps, rules.kind, child, start)
                child_start = _slide_band(rules, child, start)
                key, taken = _appraise(rules, child, child_start)
                new.info[count, START], new.info[count, PARENT] = child_start, old.info[state, PARENT]
                new.info[count, PLACE], new.info[count, TIME] = place, time
                new.values[count, COST], new.values[count, UNEARNED] = cost, unearned
                new.values[count, SCORE] = total + PER_STEP_TAKEN * taken
                for other in range(AFTER, old.values.shape[1]):
                    new.values[count, other] = after if other == lane else old.values[state, other]
                if _admit(new, room.buckets, band, count, key & len(room.buckets) - 1):
                    count += 1
                    if taken == 0 and cutoff == math.inf:
                        return count, True
            # Past its target, a later time only costs more and takes more from the others.
            if time >= task.costs.target[rules.flight[place]] and not rules.has_holes[place]:
                break
            time = _next_time(task, times, start, place, time + 1)
    return count, False


@helper
def _narrow_to_beam(layer: Layer, count: int, beam: int) -> bool:
    """Keeps the states of best score, found by halving the range of scores; True if that dropped any."""
    low, high, alive = math.inf, -math.inf, 0
    for state in range(count):
        low, high = min(low, layer.values[state, SCORE]), max(high, layer.values[state, SCORE])
        alive += layer.info[state, ALIVE]
    if alive <= beam:
        return False
    kept = 0  # of the states that score below `low`
    while kept < beam and high - low > 0.5 * PER_STEP_TAKEN:
        middle, below = (low + high) / 2, 0
        for state in range(count):
            below += layer.info[state, ALIVE] * (layer.values[state, SCORE] < middle)
        if below <= beam:
            low, kept = middle, below
        else:
            high = middle
    for state in range(count):
        if layer.info[state, ALIVE] and layer.values[state, SCORE] >= low:
            layer.info[state, ALIVE] = kept < beam and layer.values[state, SCORE] <= high
            kept += layer.info[state, ALIVE]
    return True


@helper
def _advance(room: Room, band: int, first: int, count: int, kept: int) -> int:
    """Makes the new layer the old one, records it in the trail, and returns its size."""
    old, new, size = room.old, room.new, 0
    for state in range(first, count):
        if new.info[state, ALIVE]:
            for column in range(band):
                old.times[size, column] = new.times[state, column]
            for column in range(3):
                room.trail[kept + size, column] = new.info[state, PARENT + column]
            old.info[size, START], old.info[size, PARENT] = new.info[state, START], kept + size
            for column in range(old.values.shape[1]):
                old.values[size, column] = new.values[state, column]
            size += 1
    return size


@helper
def _trace_cheapest(room: Room, size: int, flight: Ints, landing: Ints) -> None:
    best = 0
    for state in range(size):
        if room.old.values[state, COST] < room.old.values[best, COST]:
            best = state
    step = room.old.info[best, PARENT]
    while step >= 0:
        landing[flight[room.trail[step, 1]]] = room.trail[step, 2]
        step = room.trail[step, 0]


@kernel
def forward_pass(
    task: Task, bound: Bound, room: Room, beam: int, cutoff: float, stop: Flags, landing: Ints
) -> int:
    """Writes the cheapest landing times that cost less than `cutoff`; with an infinite one, any times."""
    band, size, kept, narrowed = task.rules.size[BAND], 1, 0, False
    for column in range(band):
        room.old.times[0, column] = task.rules.first[column]
    room.old.info[0, START], room.old.info[0, PARENT], room.old.values[0, COST] = 0, -1, 0.0
    room.old.values[0, UNEARNED] = 0.0
    for price in bound.price:
        room.old.values[0, UNEARNED] += price
    for lane in range(len(bound.at_first)):
        room.old.values[0, AFTER + lane] = bound.at_first[lane]
    for _ in range(task.rules.size[COUNT]):
        count, fresh_start, state = 0, False, 0
        while state < size and not fresh_start and not stop[0]:
            count, fresh_start = _expand(task, bound, room, state, count, cutoff)
            state += 1
        for state in range(count):
            room.buckets[room.new.info[state, BUCKET]] = 0
        if stop[0]:
            return STOPPED
        if count == len(room.new.times) or kept + count > len(room.trail):
            return OUT_OF_ROOM
        # The flights left must land somehow, and a fresh start leaves them every way: it needs no rival.
        narrowed = not fresh_start and (_narrow_to_beam(room.new, count, beam) or narrowed)
        size = _advance(room, band, count - 1 if fresh_start else 0, count, kept)
        kept += size
        if size == 0:
            return NONE_IN_BEAM if narrowed else NONE
    _trace_cheapest(room, size, task.rules.flight, landing)
    return FOUND_IN_BEAM if narrowed else FOUND
