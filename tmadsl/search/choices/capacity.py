"""What the relaxation knows of the rules: the gaps on each runway, and the resources upstream."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from tmadsl.airspace.conflicts import Passage
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Node
from tmadsl.search.choices.pieces import departs, steps_apart
from tmadsl.search.choices.records import Occupancy, Runways, begins_of
from tmadsl.search.jit import Ints

NEVER = 1 << 29  # steps
ALIGNMENTS = 2  # resources for one node
Kind = tuple[Node, str, bool]  # a runway, a wake category, and whether it departs
Use = tuple[int, int, int]  # a passage, the steps from the use's start to its landing, and the steps it lasts


def runways_of(
    timing: Timing, passages: Sequence[Passage], users: Sequence[set[int]]
) -> tuple[Runways, Ints]:
    """With each passage's kind. `users` are the movements that may take each passage."""
    own: list[Kind] = [(passage.route[-1], passage.wake, departs(passage)) for passage in passages]
    number = {kind: number for number, kind in enumerate(sorted(set(own)))}
    error, movements = dict.fromkeys(number, np.inf), defaultdict[Kind, set[int]](set)
    for kind, passage, its_users in zip(own, passages, users, strict=True):
        error[kind] = min(error[kind], 0 if kind[2] else timing.own_margin(passage.offsets[-1] * timing.step))
        movements[kind] |= its_users
    gap, lanes = np.zeros((len(number),) * 2, np.int32), [list(k) for _, k in groupby(number, lambda k: k[0])]
    for leader, follower in ((one, other) for lane in lanes for one in lane for other in lane):
        apart = steps_apart(timing, leader[1:], follower[1:]) + timing.up(error[leader] + error[follower])
        is_one_movement = len(movements[leader]) == 1 and movements[leader] == movements[follower]
        gap[number[leader], number[follower]] = NEVER if is_one_movement else apart
    kinds = np.array([number[kind] for kind in own], np.int32)
    return Runways(begins_of([len(lane) for lane in lanes]), gap), kinds


def occupancy_of(timing: Timing, passages: Sequence[Passage], users: Sequence[set[int]]) -> Occupancy:
    """Two uses of a resource overlap only if their flights conflict."""
    visits: dict[Node, dict[int, int]] = defaultdict(dict)  # by passage, the steps flown
    for number, passage in enumerate(passages):
        for node, offset in () if departs(passage) else zip(passage.route, passage.offsets, strict=True):
            visits[node][number] = offset
    resources: list[list[Use]] = []
    for node, flown in visits.items():
        gap = timing.up(timing.rules.node_gaps.get((node, node), 0))
        ahead = {(passages[p].route[-1], passages[p].offsets[-1] - steps) for p, steps in flown.items()}
        follows_from_runway = len(ahead) == 1 and not gap
        if not follows_from_runway and len(set[int]().union(*(users[p] for p in flown))) > 1:
            resources += _at_node(timing, passages, flown, gap)
    for (one, other), seconds in timing.rules.node_gaps.items():
        if one < other and one in visits and other in visits:  # staggered runways
            landing = [*visits[one], *visits[other]]
            wakes = {passages[p].wake for p in landing}
            steps = min(timing.up(seconds), *(timing.separation(a, b) for a in wakes for b in wakes))
            resources.append([(p, 0, steps) for p in landing])
    uses = sorted(
        (p, r, to_go, steps) for r, own in enumerate(resources) for p, to_go, steps in own if steps > 0
    )
    passage_of, resource, to_go, steps_of = np.array(uses, np.int32).reshape(-1, 4).T.copy()
    return Occupancy(begins_of(np.bincount(passage_of, minlength=len(passages))), resource, to_go, steps_of)


def _at_node(
    timing: Timing, passages: Sequence[Passage], flown: Mapping[int, int], gap: int
) -> Iterator[list[Use]]:
    """Separations depend on both wakes, so no one use keeps them all. Each resource keeps one follower's."""
    wakes = Counter(passages[p].wake for p in flown)
    margin = timing.up(timing.margin(2 * min(flown.values()) * timing.step))
    apart = {(a, b): max(gap, timing.separation(a, b) + margin) for a in wakes for b in wakes}
    seen: set[Hashable] = set()
    for follower, _ in wakes.most_common(ALIGNMENTS):
        end = {a: apart[a, follower] for a in wakes}
        begin = {b: max(end[a] - apart[a, b] for a in wakes) for b in wakes}
        if (shape := tuple((begin[w] - end[follower], end[w] - begin[w]) for w in wakes)) not in seen:
            seen.add(shape)
            yield [
                (p, passages[p].offsets[-1] - steps - begin[wake], end[wake] - begin[wake])
                for p, steps in flown.items()
                for wake in [passages[p].wake]
            ]
