"""When two flights, each moving evenly along an edge, come nearer than `min_distance`."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tmadsl.airspace.timing import ROUNDING_SLACK, Timing
from tmadsl.ir import Edge, Node, Route
from tmadsl.rules.primitives import SLACK

Floats = NDArray[np.float64]
Flown = tuple[Route, Sequence[int], Sequence[Node | None]]  # with its times, and each edge's final, if any


def radius_of(timing: Timing) -> float:
    """In the nodes' units: flights this near or nearer break the rule."""
    return (timing.rules.min_distance_nm - SLACK) / timing.problem.airspace.spacing_nm


def near_delays(
    first: ArrayLike, first_time: ArrayLike, second: ArrayLike, second_time: ArrayLike, radius: float | Floats
) -> tuple[Floats, Floats]:
    """The least and greatest delay, from entering the first edge to entering the second, that is too near.

    Edges are [..., tail or head, x or y] and broadcast, as do the times on them. Every delay between is too
    near as well; where none is, the least is above the greatest.

    At shares s and t of their edges, the flights are too near within an ellipse, and the delay is linear in
    s and t. So its extremes lie where the ellipse meets a side of the unit square, or on its tangents.
    """
    one, other = np.asarray(first, float) @ [1, 1j], np.asarray(second, float) @ [1, 1j]
    apart, u, v = one[..., 0] - other[..., 0], one[..., 1] - one[..., 0], other[..., 1] - other[..., 0]
    apart, u, v, a, b = np.broadcast_arrays(apart, u, v, np.asarray(first_time), np.asarray(second_time))
    delays = []
    with np.errstate(invalid="ignore", divide="ignore"):
        for side in (0, 1):
            delays += [a * side - b * t for t in _within(apart + side * u, -v, radius)]
            delays += [a * s - b * side for s in _within(apart - side * v, u, radius)]
        # On a tangent, the line between the flights is square to their relative velocity.
        relative, turn = u / a - v / b, _cross(u, v)
        for sign in (1, -1):
            target = sign * radius * 1j * relative / abs(relative) - apart
            s, t = _cross(target, v) / turn, _cross(target, u) / turn
            delays.append(np.where((s >= 0) & (s <= 1) & (t >= 0) & (t <= 1), a * s - b * t, np.nan))
    return np.fmin.reduce(delays, initial=np.inf), np.fmax.reduce(delays, initial=-np.inf)


def _cross(u: NDArray[np.complex128], v: NDArray[np.complex128]) -> Floats:
    return np.asarray(u.real * v.imag - u.imag * v.real)


def _within(
    start: NDArray[np.complex128], along: NDArray[np.complex128], radius: float | Floats
) -> list[Floats]:
    """The ends of the part of a segment that lies within the radius of 0, as shares; else NaN."""
    length = abs(along)
    middle = -(start / along).real
    half = np.sqrt(radius**2 - (_cross(start, along) / length) ** 2) / length
    low, high = np.maximum(middle - half, 0), np.minimum(middle + half, 1)
    return [np.where(low <= high, end, np.nan) for end in (low, high)]


def whole_steps(least: Floats, greatest: Floats) -> list[range]:
    """The intervals that hold a whole number."""
    starts, ends = np.ceil(least - ROUNDING_SLACK), np.floor(greatest + ROUNDING_SLACK)
    some = starts <= ends
    return [range(int(start), int(end) + 1) for start, end in zip(starts[some], ends[some], strict=True)]


def exempt(first: Sequence[Node | None], second: Sequence[Node | None]) -> NDArray[np.bool_]:
    """[first's edge, second's edge], from the runway that each is the final to: they are different ones."""
    numbers: dict[Node | None, int] = {None: -1}
    one, other = (np.array([numbers.setdefault(n, len(numbers)) for n in each]) for each in (first, second))
    return np.asarray((one[:, None] != other) & (one[:, None] >= 0) & (other >= 0))


def may_be_near(first: Floats, second: Floats, radius: float) -> NDArray[np.bool_]:
    """[first's edge, second's edge]: whether the circles around them come within the radius."""
    one, other = first @ [1, 1j], second @ [1, 1j]
    reach = abs(np.diff(one)) + abs(np.diff(other)).T
    return np.asarray(abs(one.sum(axis=1)[:, None] - other.sum(axis=1)) <= 2 * radius + reach + SLACK)


class Sky:
    """The edges that carried-over flights fly."""

    def __init__(self, flights: Sequence[Flown], timing: Timing) -> None:
        self._radius = radius_of(timing)
        self._edges = np.array([edge for route, _, _ in flights for edge in pairwise(route)], float)
        self._enter, self._leave = (
            np.array([pair for _, times, _ in flights for pair in pairwise(times)]).T / timing.step
        )
        self._finals = [final for _, _, finals in flights for final in finals]
        self._middles = self._edges.mean(axis=1) @ [1, 1j]
        self._reach = self._radius + abs(np.diff(self._edges @ [1, 1j]))[:, 0] / 2 + SLACK
        self._around = cache(self._find_around)

    def _find_around(self, edge: Edge) -> NDArray[np.intp]:
        tail, head = complex(*edge[0]), complex(*edge[1])
        return np.flatnonzero(abs(self._middles - (tail + head) / 2) <= self._reach + abs(head - tail) / 2)

    def is_near(self, edge: Edge) -> bool:
        return len(self._around(edge)) > 0

    def too_near(self, edge: Edge, steps_on_edge: int, final_to: Node | None) -> list[range]:
        """The steps at which a new flight may not enter the edge."""
        near = self._around(edge)
        if final_to is not None and len(near):
            near = near[~exempt([final_to], [self._finals[index] for index in near])[0]]
        if not len(near):
            return []
        enter, duration = self._enter[near], np.maximum(self._leave[near] - self._enter[near], ROUNDING_SLACK)
        least, greatest = near_delays(self._edges[near], duration, edge, steps_on_edge, self._radius)
        return whole_steps(enter + least, enter + greatest)
