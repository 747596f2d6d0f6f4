"""Where a flight can be, with how much to go, and how long after its entry."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import accumulate

from tmadsl.airspace.descent import seconds_by_edge_count, seconds_on_edge, time_to_go
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Airspace, DistanceProfile, Edge, EdgeProfile, Node, Profile, Route, Wind
from tmadsl.models.m1.walks import EntryWalks, Pace, Step, WalkToGo

Clock = Callable[[WalkToGo], float]  # the exact seconds since the entry, when so much is left


@dataclass(eq=False)
class Position:
    """Times are rounded from the entry, so they depend on the `whole` route as well as on what is `left`."""

    whole: WalkToGo
    left: WalkToGo
    node: Node
    offsets: tuple[
        int, ...
    ]  # steps since the entry: as flown and, if that differs, at the flight's own profile
    arriving: list["Move"] = field(default_factory=list)
    leaving: dict[Edge, list["Move"]] = field(default_factory=dict)

    @property
    def number(self) -> int:
        """The paper's k: the entry is 1."""
        return self.whole.edges - self.left.edges + 1


@dataclass(eq=False)
class Move:
    tail: Position
    head: Position
    edge: Edge
    final: Node | None


def paces_in(wind: Wind | None, profiles: Sequence[Profile], airspace: Airspace) -> tuple[Pace, ...]:
    """One for each profile by distance. In still air the distance alone gives the time."""
    return tuple(
        partial(seconds_on_edge, p, airspace=airspace, wind=wind) for p in _by_distance(profiles) if wind
    )


class Positions:
    """On the first of the profiles. A second is the flight's own, against which the time is measured."""

    def __init__(
        self,
        walks: EntryWalks,
        profiles: Sequence[Profile],
        timing: Timing,
        check_size: Callable[[int], None],
    ) -> None:
        self._walks, self._profiles, self._timing = walks, profiles, timing
        self._found: dict[tuple[WalkToGo, WalkToGo, Node, tuple[int, ...]], Position] = {}
        self._clocks = cache(self._clocks_on)
        self.moves: list[Move] = []
        at_entry = (0,) * len(profiles)
        firsts = [step for step in walks.first if self._clocks(step.before)]
        layer = [(self._position(s.before, s.before, s.edge[0], at_entry), s) for s in firsts]
        self.starts = list(self._found.values())
        after = cache(walks.after)
        while layer:
            onward: dict[tuple[Position, Step], None] = {}
            for tail, step in layer:
                head = self._moved(tail, step)
                onward |= dict.fromkeys((head, other) for other in after(step))
                check_size(len(self.moves))
            layer = list(onward)
        self.all = list(self._found.values())

    def along(self, route: Route) -> list[Move]:
        """No moves if it cannot be flown."""
        steps = self._walks.along(route)
        if not steps or not self._clocks(whole := steps[0].before):
            return []
        moves, at = [], self._found[whole, whole, route[0], (0,) * len(self._profiles)]
        for step in steps:
            moves.append(next(move for move in at.leaving[step.edge] if move.head.left == step.after))
            at = moves[-1].head
        return moves

    def _moved(self, tail: Position, step: Step) -> Position:
        times = zip(tail.offsets, self._clocks(tail.whole), strict=True)
        offsets = tuple(max(last + 1, self._timing.nearest(clock(step.after))) for last, clock in times)
        head = self._position(tail.whole, step.after, step.edge[1], offsets)
        self.moves.append(move := Move(tail, head, step.edge, step.final))
        tail.leaving.setdefault(step.edge, []).append(move)
        head.arriving.append(move)
        return head

    def _position(self, whole: WalkToGo, left: WalkToGo, node: Node, offsets: tuple[int, ...]) -> Position:
        if (key := (whole, left, node, offsets)) not in self._found:
            self._found[key] = Position(*key)
        return self._found[key]

    def _clocks_on(self, whole: WalkToGo) -> list[Clock]:
        """None at all unless every profile serves the route."""
        clocks = [self._clock(profile, whole) for profile in self._profiles]
        return [clock for clock in clocks if clock] if all(clocks) else []

    def _clock(self, profile: Profile, whole: WalkToGo) -> Clock | None:
        if isinstance(profile, EdgeProfile):
            if (seconds := seconds_by_edge_count(profile, whole.edges)) is None:
                return None
            since_entry = list(accumulate(seconds))
            return lambda left: since_entry[whole.edges - left.edges - 1]
        if whole.seconds:
            pace = _by_distance(self._profiles).index(profile)
            return lambda left: whole.seconds[pace] - left.seconds[pace]
        return lambda left: time_to_go(profile, whole.nm) - time_to_go(profile, left.nm)


def _by_distance(profiles: Sequence[Profile]) -> list[DistanceProfile]:
    return [profile for profile in profiles if isinstance(profile, DistanceProfile)]
