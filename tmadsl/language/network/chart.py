"""A network while it is being drawn."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from tmadsl.inputs.coordinates import FAR_NM
from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Airspace, Edge, Entry, Fix, Leg, Location, Node, Runway, SpecError
from tmadsl.ir.limits import MAX_LEGS, MAX_NETWORK_NODES
from tmadsl.language.network.ground import Ground
from tmadsl.language.places import Place, called, declared
from tmadsl.language.resolve.names import look_up, name_at
from tmadsl.language.resolve.quantities import SPACING
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.size import too_many_legs, too_many_nodes
from tmadsl.rules.primitives import SLACK

SAME_PLACE_DIGITS = 6
SHORTEST_LEG_NM = SPACING.least  # as on the finest grid
MOST_SUGGESTIONS = 20  # each compares all names
_DIGITS = "0123456789."
Stop = tuple[Place | None, Location]  # None stands for a faulty name or place


class Chart:
    def __init__(self, ground: Ground, all_read: bool, log: Log) -> None:
        self.ground, self._all_read, self._log = ground, all_read, log
        self._by_name: dict[str, Place] = {}
        self._by_place: dict[Node, Place] = {}
        self._faulty: set[str] = set()
        self._faulty_stems: set[str] = set()
        self._too_far: set[Location | None] = set()
        self._legs: dict[Edge, Leg] = {}
        self._touching: dict[Node, list[Edge]] = defaultdict(list)

    def add(self, place: Place) -> Place | None:
        if len(self._by_name) == MAX_NETWORK_NODES:
            raise too_many_nodes(place.location)
        spot = round(place.node[0], SAME_PLACE_DIGITS), round(place.node[1], SAME_PLACE_DIGITS)
        if first := self.get(place.name):
            message = f"{called(place)} has the name of {called(first)}"
            self._log.error(message, place.location, "each node needs its own name", declared(first))
        elif first := self._by_place.get(spot):
            message = f"{called(place)} is at the same place as {called(first)}"
            self._log.error(message, place.location, "keep one, and name it in the legs", declared(first))
            self.give_up(place.name)
        elif (nm := self._nm_from_first_runway(place)) > FAR_NM + SLACK:
            self._report_far(place, nm)
            self.give_up(place.name)
        else:
            self._by_name[folded(place.name)] = self._by_place[spot] = place
            return place
        return None

    def _nm_from_first_runway(self, place: Place) -> float:
        return math.dist(place.node, next(iter(self._by_name.values()), place).node)

    def _report_far(self, place: Place, nm: float) -> None:
        """Once for all the fixes of a pattern."""
        if place.location not in self._too_far:
            self._too_far.add(place.location)
            away = f"{math.ceil(nm - SLACK):,} NM from the runway"  # upward: it never reads as the limit
            hint = "check its distances" if self.ground.frame else "x, y and distances are in NM"
            self._log.error(
                f"{called(place)} is {away}, and the limit is {FAR_NM:.0f} NM", place.location, hint
            )

    def give_up(self, name: str) -> None:
        """On a node whose error has been told. What rests on it stays silent."""
        self._faulty.add(folded(name))

    def give_up_pattern(self, pattern: Phrase) -> None:
        """On the fixes that a trombone or a point merge would have made."""
        _, end = pattern.all("node_name")
        self._faulty_stems |= {
            folded(name).rstrip(_DIGITS) for name in (pattern["NAME"].text, f"{end.text}_")
        }

    def get(self, name: str) -> Place | None:
        return self._by_name.get(folded(name))

    def is_settled(self, name: str) -> bool:
        return folded(name) in self._by_name or folded(name) in self._faulty

    def named(self, written: Location) -> Place | None:
        name = name_at(written)
        if place := self.get(name):
            return place
        is_lost = folded(name).rstrip(_DIGITS) in self._faulty_stems
        if self._all_read and not is_lost and not self.is_settled(name):
            known = self._by_name.values() if len(self._faulty) < MOST_SUGGESTIONS else ()
            self.give_up(name)
            try:
                look_up("node", written, (place.name for place in known))
            except SpecError as error:
                found = error.diagnostics[0]
                self._log.error(found.message, written, found.hint or "declare it as a `fix`")
        return None

    def all_named(self, phrase: Phrase) -> list[Stop]:
        return [(self.named(name.location), name.location) for name in phrase.all("node_name")]

    def join(self, stops: Sequence[Stop], published: bool = True) -> None:
        """A leg that is written twice is published if either is."""
        for (tail, start), (head, end) in pairwise(stops):
            if tail is None or head is None:
                continue
            if tail is head:
                self._log.error(f"the leg from {called(tail)} to itself has no length", end, "name it once")
            elif isinstance(tail, Runway):
                self._log.error(f"a leg cannot leave {called(tail)}", start, "legs run towards the runway")
            elif isinstance(head, Entry):
                hint = "legs run towards the runway; to pass an entry, put a fix beside it"
                self._log.error(f"a leg cannot lead into {called(head)}", end, hint)
            elif math.dist(tail.node, head.node) < SHORTEST_LEG_NM - SLACK:
                message = (
                    f"the leg from {called(tail)} to {called(head)} is under {SHORTEST_LEG_NM:g} NM long"
                )
                hint = "keep one of the two, or move them apart"
                self._log.error(message, end, hint if self.ground.frame else f"{hint}; x and y are in NM")
            else:
                self._add_leg(Leg((tail.node, head.node), published, end))

    def _add_leg(self, leg: Leg) -> None:
        known = self._legs.get(leg.edge)
        if known is None:
            if len(self._legs) == MAX_LEGS:
                raise too_many_legs(leg.location)
            for node in leg.edge:
                self._touching[node].append(leg.edge)
        if known is None or leg.published > known.published:
            self._legs[leg.edge] = leg

    def legs_at(self, nodes: Iterable[Node]) -> frozenset[Edge]:
        return frozenset(edge for node in nodes for edge in self._touching[node])

    @property
    def fixes(self) -> tuple[Fix, ...]:
        return tuple(place for place in self._by_name.values() if isinstance(place, Fix))

    def airspace(self) -> Airspace:
        places = self._by_name.values()
        first, *later = (place for place in places if isinstance(place, Runway))
        return Airspace(
            0,
            0,
            1.0,
            first,
            tuple(place for place in places if isinstance(place, Entry)),
            frame=self.ground.frame,
            later_runways=tuple(later),
            fixes=self.fixes,
            legs=tuple(self._legs.values()),
        )
