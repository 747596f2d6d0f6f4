"""Kernel: the forward pass, a dynamic programme that builds the landing order from the front.

Each layer lands one more flight. A state tracks a run of places, from the first that still matters. For each
it holds the earliest time left to that flight, or DONE. A landed flight whose forbidden intervals still
matter is held as `DONE - 1 - its time`.
"""

import math
from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Flags, Floats, Ints, Records, helper, int64, kernel, record
from tmadsl.search.landing.task import NEVER, Lineup, Task

FOUND, FOUND_IN_BEAM, NONE, NONE_IN_BEAM, OUT_OF_ROOM, STOPPED = range(6)
DONE = -1
TOLERANCE = 1e-9
PER_STEP_TAKEN = 0.001  # in a beam's score, beside costs of up to 1 a step
LOOK_AHEAD = 32  # deadlines counted beyond those tracked, which rank less than a run from their places
HASH_MASK = (1 << 30) - 1

STATE = record(
    start=np.int32,  # the first place that it tracks
    parent=np.int32,  # in the trail; in the old layer, the state itself
    place=np.int32,  # of the last landing
    time=np.int32,
    bucket=np.int32,
    next=np.int32,  # in its bucket, or -1
    alive=np.bool_,
    cost=np.float64,
    unearned=np.float64,  # the prices of the flights left
    score=np.float64,  # its rank in a beam
)
LANDING = record(parent=np.int32, place=np.int32, time=np.int32)


class Layer(NamedTuple):
    states: Records
    times: Ints  # [state, tracked place]
    after: Floats  # [state, lane]: `Bound.after` the lane's last landing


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
    trail: Records  # the landing of each state that was kept
    latest: Ints  # by tracked place: how late the next landing may be, if it is that flight's


@helper
def _next_time(task: Task, times: Ints, start: int, place: int, time: int) -> int:
    """The first time from `time` on at which the flight can land, or NEVER."""
    own, gaps = task.lineup.places[place], task.gaps
    while time <= own.last:
        is_open = task.open_times[own.flight, time - task.origin[own.flight]]
        for column in range(len(times) if is_open and task.lineup.sizes.any_forbids else 0):
            if times[column] < DONE:
                leader, between = task.lineup.places[start + column].kind, time - (DONE - 1 - times[column])
                if between < gaps.clear[leader, own.kind] and gaps.forbidden[leader, own.kind, between]:
                    is_open = False
        if is_open:
            return time
        time += 1
    return NEVER


@helper
def _horizon(task: Task, times: Ints, start: int) -> int:
    """A next landing after this would leave room before it for a flight that then costs no one anything."""
    horizon, lineup = NEVER, task.lineup
    for column in range(len(times)):
        own, time = lineup.places[start + column * (times[column] >= 0)], int64(times[column])
        while 0 <= time < horizon:
            cheapest = lineup.cheapest[start + column, time - own.first]
            time = _next_time(task, times, start, start + column, cheapest)
            if time == cheapest:
                horizon = min(horizon, time + own.clear_after - 1)
                break
    return horizon


@helper
def _meet_deadlines(lineup: Lineup, times: Ints, start: int, horizon: int, latest: Ints) -> None:
    """The most urgent flights must all land by the last one's deadline, each its least gap behind another."""
    tracked, queue, room_without = len(times), 0, NEVER
    low, high = max(0, start - tracked), min(lineup.sizes.places, start + 2 * tracked + LOOK_AHEAD)
    for rank in range(low, high):  # the next landing goes before a queue that it is not in
        own, column = lineup.places[lineup.by_deadline[rank]], lineup.by_deadline[rank] - start
        if column >= tracked or (column >= 0 and times[column] >= 0):
            if column < tracked:
                latest[column] = min(horizon, room_without, own.last)
            queue += own.gap_before
            room_without = min(room_without, own.last - queue)
    room_within = NEVER
    for rank in range(high - 1, low - 1, -1):  # or heads one, and needs no gap itself
        own, column = lineup.places[lineup.by_deadline[rank]], lineup.by_deadline[rank] - start
        if column >= tracked or (column >= 0 and times[column] >= 0):
            if column < tracked:
                latest[column] = min(latest[column], room_within + own.gap_before)
            room_within = min(room_within, own.last - queue)
            queue -= own.gap_before


@helper
def _gives_way_from(lineup: Lineup, times: Ints, start: int, column: int) -> int:
    """From this time on, another flight that is left goes first."""
    time = NEVER
    for other in range(len(times)):
        if times[other] >= 0:
            time = min(time, max(times[other], lineup.precedes_from[start + other, start + column]))
    return time


@helper
def _land(task: Task, old: Ints, new: Ints, start: int, column: int, time: int) -> bool:
    """Writes the state after this landing; False if it leaves a flight no time."""
    places, landed = task.lineup.places, task.lineup.places[start + column]
    for other in range(len(old)):
        new[other] = old[other]
    new[column] = DONE - 1 - time if landed.forbids else DONE
    for other in range(len(old)):
        if new[other] >= 0:
            earliest = time + task.gaps.least[landed.kind, places[start + other].kind]
            if earliest > new[other] or landed.forbids:
                new[other] = _next_time(task, new, start, start + other, max(earliest, new[other]))
                if new[other] == NEVER:
                    return False
    for passed in range(len(new) if task.lineup.sizes.any_forbids else 0):
        if new[passed] < DONE:  # it is forgotten once all that are left are clear of it
            leader, then, matters = places[start + passed].kind, DONE - 1 - new[passed], False
            for other in range(len(new)):
                if new[other] >= 0:
                    matters |= new[other] < then + task.gaps.clear[leader, places[start + other].kind]
            if not matters:
                new[passed] = DONE
    return True


@helper
def _slide(lineup: Lineup, times: Ints, start: int) -> int:
    """Drops the places that are done from the front of a state. Returns its new start."""
    tracked, done = len(times), 0
    while done < tracked and times[done] == DONE:
        done += 1
    for column in range(tracked if done else 0):
        if column + done < tracked:
            times[column] = times[column + done]
        else:
            place = start + done + column
            times[column] = lineup.places[place].first if place < lineup.sizes.places else DONE
    return start + done


@helper
def _appraise(lineup: Lineup, times: Ints, start: int) -> tuple[int, int]:
    """The landed set's hash, and the time taken from the flights left."""
    key, taken = int64(start), 0
    for column in range(len(times)):
        is_left = times[column] >= 0
        key = (key * 3 + is_left) & HASH_MASK
        taken += times[column] - lineup.places[start + column].first if is_left else times[column] < DONE
    return int(key * 2654435761 >> 20), taken


@helper
def _dominates(layer: Layer, tracked: int, a: int, b: int) -> bool:
    """Whether every way to finish from b is open from a, at no greater cost."""
    one, other = layer.states[a], layer.states[b]
    if one.start != other.start or one.cost > other.cost + TOLERANCE:
        return False
    for column in range(tracked):
        mine, theirs = layer.times[a, column], layer.times[b, column]
        if not (theirs >= mine if mine >= 0 else theirs < 0 if mine == DONE else theirs == mine):
            return False
    return True


@helper
def _admit(layer: Layer, buckets: Ints, tracked: int, state: int, bucket: int) -> bool:
    """Files the new state unless another dominates it, and drops those that it dominates."""
    states, before, other = layer.states, -1, buckets[bucket] - 1
    while other >= 0:
        if _dominates(layer, tracked, other, state):
            return False
        if _dominates(layer, tracked, state, other):
            states[other].alive = False
            if before < 0:
                buckets[bucket] = states[other].next + 1
            else:
                states[before].next = states[other].next
        else:
            before = other
        other = int64(states[other].next)
    states[state].bucket, states[state].next, states[state].alive = bucket, buckets[bucket] - 1, True
    buckets[bucket] = state + 1
    return True


@helper
def _expand(task: Task, bound: Bound, room: Room, state: int, count: int, cutoff: float) -> tuple[int, bool]:
    """Adds the state's successors to the `count` in the new layer, until that is full.

    The flag marks the last as a *fresh start*: no cost is asked, and it took nothing from the flights left.
    """
    lineup, old, new, tracked = task.lineup, room.old, room.new, task.lineup.sizes.tracked
    parent, times, start = old.states[state], old.times[state, :tracked], old.states[state].start
    _meet_deadlines(lineup, times, start, _horizon(task, times, start), room.latest)
    for column in range(tracked):
        time, place = int64(times[column]), start + column
        if time < 0 or time > room.latest[column]:
            continue
        own, lane, least_paid = lineup.places[place], bound.lane[place], math.inf
        latest = min(room.latest[column], _gives_way_from(lineup, times, start, column) - 1)
        unearned, elsewhere = parent.unearned - bound.price[place], 0.0
        for other in range(old.after.shape[1]):
            elsewhere += old.after[state, other] if other != lane else 0.0
        while time <= latest and count < len(new.states):
            paid, after = (
                task.costs[own.flight, time - task.origin[own.flight]],
                bound.after[place, time - own.first],
            )
            cost, child, child_times = parent.cost + paid, new.states[count], new.times[count, :tracked]
            total = cost + unearned + after + elsewhere
            # A later time takes more from the others, so it must cost less.
            is_useful = (paid < least_paid or own.forbids) and max(cost, total) < cutoff
            if is_useful and _land(task, times, child_times, start, column, time):
                child.start = _slide(lineup, child_times, start)
                key, taken = _appraise(lineup, child_times, child.start)
                child.parent, child.place, child.time = parent.parent, place, time
                child.cost, child.unearned, child.score = cost, unearned, total + PER_STEP_TAKEN * taken
                for other in range(old.after.shape[1]):
                    new.after[count, other] = after if other == lane else old.after[state, other]
                if _admit(new, room.buckets, tracked, count, key & len(room.buckets) - 1):
                    count += 1
                    if taken == 0 and cutoff == math.inf:
                        return count, True
            if lineup.cheapest[place, time - own.first] == time and not own.forbids:
                break
            time, least_paid = _next_time(task, times, start, place, time + 1), min(paid, least_paid)
    return count, False


@helper
def _narrow_to_beam(states: Records, count: int, beam: int) -> bool:
    """Keeps the states of best score, found by halving the range of scores; True if that dropped any."""
    low, high, alive = math.inf, -math.inf, 0
    for state in range(count):
        low, high = min(low, states[state].score), max(high, states[state].score)
        alive += states[state].alive
    if alive <= beam:
        return False
    kept = 0  # of the states that score below `low`
    while kept < beam and high - low > 0.5 * PER_STEP_TAKEN:
        middle, below = (low + high) / 2, 0
        for state in range(count):
            below += states[state].alive and states[state].score < middle
        if below <= beam:
            low, kept = middle, below
        else:
            high = middle
    for state in range(count):
        if states[state].alive and states[state].score >= low:
            states[state].alive = kept < beam and states[state].score <= high
            kept += states[state].alive
    return True


@helper
def _advance(room: Room, tracked: int, first: int, count: int, kept: int) -> int:
    """Makes the new layer the old one, records it in the trail, and returns its size."""
    old, new, size = room.old, room.new, 0
    for number in range(first, count):
        state = new.states[number]
        if state.alive:
            landing = room.trail[kept + size]
            landing.parent, landing.place, landing.time = state.parent, state.place, state.time
            old.states[size] = state
            old.states[size].parent = kept + size
            for column in range(tracked):
                old.times[size, column] = new.times[number, column]
            for lane in range(old.after.shape[1]):
                old.after[size, lane] = new.after[number, lane]
            size += 1
    return size


@helper
def _trace_cheapest(room: Room, size: int, places: Records, landing: Ints) -> None:
    best = 0
    for state in range(size):
        if room.old.states[state].cost < room.old.states[best].cost:
            best = state
    step = room.old.states[best].parent
    while step >= 0:
        landing[places[room.trail[step].place].flight] = room.trail[step].time
        step = room.trail[step].parent


@kernel
def forward_pass(
    task: Task, bound: Bound, room: Room, beam: int, cutoff: float, stop: Flags, landing: Ints
) -> int:
    """Writes the cheapest landing times that cost less than `cutoff`; with an infinite one, any times."""
    root, tracked, size, kept, narrowed = room.old.states[0], task.lineup.sizes.tracked, 1, 0, False
    root.start, root.parent, root.cost, root.unearned = 0, -1, 0.0, 0.0
    for column in range(tracked):
        room.old.times[0, column] = task.lineup.places[column].first
    for place in range(len(bound.price)):
        root.unearned += bound.price[place]
    for lane in range(len(bound.at_first)):
        room.old.after[0, lane] = bound.at_first[lane]
    for _ in range(task.lineup.sizes.places):
        count, fresh_start, state = 0, False, 0
        while state < size and not fresh_start and not stop[0]:
            count, fresh_start = _expand(task, bound, room, state, count, cutoff)
            state += 1
        for state in range(count):
            room.buckets[room.new.states[state].bucket] = 0
        if stop[0]:
            return STOPPED
        if count == len(room.new.states) or kept + count > len(room.trail):
            return OUT_OF_ROOM
        # The flights left must land somehow, and a fresh start leaves them every way: it needs no rival.
        narrowed = not fresh_start and (_narrow_to_beam(room.new.states, count, beam) or narrowed)
        size = _advance(room, tracked, count - 1 if fresh_start else 0, count, kept)
        kept += size
        if size == 0:
            return NONE_IN_BEAM if narrowed else NONE
    _trace_cheapest(room, size, task.lineup.places, landing)
    return FOUND_IN_BEAM if narrowed else FOUND
