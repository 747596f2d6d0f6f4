"""Kernel: the forward pass, which builds the landing order from the front, one flight a layer.

A state covers a band of places, from the first that still matters. For each it holds the earliest time left
to that flight, or DONE. A landed flight whose holes still matter is held as `DONE - 1 - its time`.
"""

from typing import NamedTuple

from tmadsl.search.jit import Flags, Floats, Ints, helper, kernel
from tmadsl.search.landing_rules import NEVER, Costs, Fleet, Rules

FOUND, NONE, NONE_IN_BEAM, OUT_OF_ROOM, STOPPED, FOUND_IN_BEAM = range(6)
DONE = -1
START, PARENT, PLACE, TIME, BUCKET, NEXT, ALIVE = range(7)  # the columns of `Layer.info`
COST, SCORE = range(2)  # the columns of `Layer.values`
TOLERANCE = 1e-9
DEADLINES_AHEAD = 64  # the deadline test looks this far beyond the band


class Layer(NamedTuple):
    times: Ints  # [state, place in the band]
    info: Ints
    values: Floats


class Pass(NamedTuple):
    fleet: Fleet
    rules: Rules
    costs: Costs
    open_times: Flags
    old: Layer
    new: Layer
    buckets: Ints  # by the hash of the landed set: the newest state with it, plus 1
    trail: Ints  # [kept state]: its parent, place and time


@helper
def _cost(costs: Costs, flight: int, time: int) -> float:
    late = time - costs.target[flight]
    return float(late * costs.late[flight] if late > 0 else -late * costs.early[flight])


@helper
def _in_a_hole(p: Pass, times: Ints, start: int, flight: int, time: int) -> bool:
    """Whether a landed flight bars this time, though it lies beyond their least gap."""
    follower = p.fleet.kind[flight]
    for column in range(p.rules.size[1]):
        if times[column] < DONE:
            leader = p.fleet.kind[p.rules.flight[start + column]]
            between = time - (DONE - 1 - times[column])
            if between < p.rules.clear[leader, follower] and p.rules.barred[leader, follower, between]:
                return True
    return False


@helper
def _next_time(p: Pass, times: Ints, start: int, flight: int, time: int) -> int:
    """The first time from `time` on at which the flight can land, or NEVER."""
    while time <= p.rules.last[flight]:
        is_open = p.open_times[flight, time - p.fleet.origin[flight]]
        if is_open and not (p.fleet.overtaking and _in_a_hole(p, times, start, flight, time)):
            return time
        time += 1
    return NEVER


@helper
def _horizon(p: Pass, times: Ints, start: int) -> int:
    """The next landing is no later: else it misses a deadline, or leaves room for a free landing before it."""
    horizon = NEVER
    for column in range(p.rules.size[1]):
        if times[column] >= 0:
            flight = p.rules.flight[start + column]
            best = _next_time(p, times, start, flight, max(times[column], p.costs.target[flight]))
            horizon = min(horizon, p.rules.last[flight], best + p.rules.clear_after[start + column] - 1)
    return horizon


@helper
def _must_wait(rules: Rules, times: Ints, start: int, column: int) -> bool:
    for earlier in range(column):
        if times[earlier] >= 0 and rules.precedes[start + earlier, start + column]:
            return True
    return False


@helper
def _land(p: Pass, old: Ints, new: Ints, start: int, column: int, time: int) -> bool:
    """Writes the state after this landing; False if it leaves a flight no time."""
    rules, leader = p.rules, p.fleet.kind[p.rules.flight[start + column]]
    for other in range(rules.size[1]):
        new[other] = old[other]
    new[column] = DONE - 1 - time if rules.has_holes[start + column] else DONE
    for other in range(rules.size[1]):
        if new[other] >= 0:
            flight = rules.flight[start + other]
            earliest = max(new[other], time + rules.gap[leader, p.fleet.kind[flight]])
            new[other] = _next_time(p, new, start, flight, earliest)
            if new[other] == NEVER:
                return False
    return True


@helper
def _forget_passed_holes(p: Pass, times: Ints, start: int) -> None:
    for column in range(p.rules.size[1]):
        if times[column] < DONE:
            leader, landed = p.fleet.kind[p.rules.flight[start + column]], DONE - 1 - times[column]
            matters = False
            for other in range(p.rules.size[1]):
                if times[other] >= 0:
                    follower = p.fleet.kind[p.rules.flight[start + other]]
                    matters |= times[other] < landed + p.rules.clear[leader, follower]
            if not matters:
                times[column] = DONE


@helper
def _slide_band(rules: Rules, times: Ints, start: int) -> int:
    band, done = rules.size[1], 0
    while done < band and times[done] == DONE:
        done += 1
    if done:
        for column in range(band):
            place = start + done + column
            if column + done < band:
                times[column] = times[column + done]
            else:
                times[column] = rules.first[rules.flight[place]] if place < rules.size[0] else DONE
    return start + done


@helper
def _deadlines_hold(rules: Rules, times: Ints, start: int, time: int) -> bool:
    """The most urgent flights must all land by the last one's deadline, each at least its least gap on."""
    band = rules.size[1]
    for rank in range(max(0, start - band), min(rules.size[0], start + band + DEADLINES_AHEAD)):
        place = rules.by_deadline[rank]
        if place >= start + band or (place >= start and times[place - start] >= 0):
            time += rules.gap_before[place]
            if time > rules.last[rules.flight[place]]:
                return False
    return True


@helper
def _appraise(p: Pass, times: Ints, start: int) -> tuple[int, int, float]:
    """The landed set's hash, the time taken from the flights left, and the least that they will cost."""
    key, taken, cost = start, 0, 0.0
    for column in range(p.rules.size[1]):
        key = (key * 31 + (times[column] >= 0)) & 0x3FFFFFFF
        if times[column] >= 0:
            flight = p.rules.flight[start + column]
            taken += times[column] - p.rules.first[flight]
            cost += _cost(p.costs, flight, max(times[column], p.costs.target[flight]))
        elif times[column] < DONE:
            taken += 1
    return ((key * 2654435761) >> 16) & (len(p.buckets) - 1), taken, cost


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
def _admit(p: Pass, state: int, bucket: int) -> bool:
    """Files the new state unless another dominates it, and drops those that it dominates."""
    info, before, other = p.new.info, -1, p.buckets[bucket] - 1
    while other >= 0:
        if _dominates(p.new, p.rules.size[1], other, state):
            return False
        if _dominates(p.new, p.rules.size[1], state, other):
            info[other, ALIVE] = 0
            if before < 0:
                p.buckets[bucket] = info[other, NEXT] + 1
            else:
                info[before, NEXT] = info[other, NEXT]
        else:
            before = other
        other = info[other, NEXT]
    info[state, BUCKET], info[state, NEXT], info[state, ALIVE] = bucket, p.buckets[bucket] - 1, 1
    p.buckets[bucket] = state + 1
    return True


@helper
def _expand(p: Pass, state: int, count: int, cutoff: float) -> tuple[int, bool]:
    """Adds the state's successors to the `count` in the new layer, until that is full.

    The flag marks the last as a fresh start: it took nothing from the flights left.
    """
    times, start, new = p.old.times[state], p.old.info[state, START], p.new
    horizon = _horizon(p, times, start)
    for column in range(p.rules.size[1]):
        time = times[column]
        if time < 0 or time > horizon or _must_wait(p.rules, times, start, column):
            continue
        flight = p.rules.flight[start + column]
        while time <= horizon and count < len(new.times):
            child, cost = new.times[count], p.old.values[state, COST] + _cost(p.costs, flight, time)
            if cost < cutoff and _land(p, times, child, start, column, time):
                if p.fleet.overtaking:
                    _forget_passed_holes(p, child, start)
                child_start = _slide_band(p.rules, child, start)
                bucket, taken, cost_left = _appraise(p, child, child_start)
                if cost + cost_left < cutoff and _deadlines_hold(p.rules, child, child_start, time):
                    new.info[count, START], new.info[count, PARENT] = child_start, p.old.info[state, PARENT]
                    new.info[count, PLACE], new.info[count, TIME] = start + column, time
                    new.values[count, COST], new.values[count, SCORE] = cost, cost + cost_left + 1e-6 * taken
                    if _admit(p, count, bucket):
                        count += 1
                        if taken == 0 and cutoff > NEVER:
                            return count, True
            # Past its target, a later time only costs more and takes more from the others.
            if time >= p.costs.target[flight] and not p.rules.has_holes[start + column]:
                break
            time = _next_time(p, times, start, flight, time + 1)
    return count, False


@helper
def _narrow_to_beam(layer: Layer, count: int, beam: int) -> bool:
    """Keeps the states of best score; True if that dropped any."""
    alive = 0
    for state in range(count):
        alive += layer.info[state, ALIVE]
    if alive <= beam:
        return False
    for _ in range(beam):
        best = -1
        for state in range(count):
            better = best < 0 or layer.values[state, SCORE] < layer.values[best, SCORE]
            if better and layer.info[state, ALIVE] == 1:
                best = state
        layer.info[best, ALIVE] = 2
    for state in range(count):
        layer.info[state, ALIVE] = layer.info[state, ALIVE] == 2
    return True


@helper
def _advance(p: Pass, first: int, count: int, kept: int) -> int:
    """Makes the new layer the old one, records it in the trail, and returns its size."""
    size = 0
    for state in range(first, count):
        if p.new.info[state, ALIVE]:
            for column in range(p.rules.size[1]):
                p.old.times[size, column] = p.new.times[state, column]
            for column in range(3):
                p.trail[kept + size, column] = p.new.info[state, PARENT + column]
            p.old.info[size, START], p.old.info[size, PARENT] = p.new.info[state, START], kept + size
            p.old.values[size, COST] = p.new.values[state, COST]
            size += 1
    return size


@kernel
def forward_pass(p: Pass, beam: int, cutoff: float, stop: Flags, landing: Ints) -> int:
    """Writes the cheapest landing times that cost less than `cutoff`; with an infinite one, any times."""
    for column in range(p.rules.size[1]):
        p.old.times[0, column] = p.rules.first[p.rules.flight[column]]
    p.old.info[0, START], p.old.info[0, PARENT], p.old.values[0, COST] = 0, -1, 0.0
    size, kept, narrowed = 1, 0, False
    for _ in range(p.rules.size[0]):
        count, fresh_start, state = 0, False, 0
        while state < size and not fresh_start and not stop[0]:
            count, fresh_start = _expand(p, state, count, cutoff)
            state += 1
        for state in range(count):
            p.buckets[p.new.info[state, BUCKET]] = 0
        if stop[0]:
            return STOPPED
        if count == len(p.new.times) or kept + count > len(p.trail):
            return OUT_OF_ROOM
        # The flights left must be landed somehow, and a fresh start leaves them every way: no rival is needed.
        narrowed = not fresh_start and (_narrow_to_beam(p.new, count, beam) or narrowed)
        size = _advance(p, count - 1 if fresh_start else 0, count, kept)
        kept += size
        if size == 0:
            return NONE_IN_BEAM if narrowed else NONE
    best = 0
    for state in range(size):
        if p.old.values[state, COST] < p.old.values[best, COST]:
            best = state
    step = p.old.info[best, PARENT]
    while step >= 0:
        landing[p.rules.flight[p.trail[step, 1]]] = p.trail[step, 2]
        step = p.trail[step, 0]
    return FOUND_IN_BEAM if narrowed else FOUND
