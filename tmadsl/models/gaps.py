"""The rows for gaps in time beyond the separation table, in both models."""

from collections.abc import Iterator
from itertools import product

from tmadsl.models.algebra import Rows, at_most
from tmadsl.models.cliques import clique_rows, cover
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import ModelScenario
from tmadsl.models.tracks import never_together


@per_scenario
def error_margins(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Once a flight is at a node, none follows within the margin that errors add to their separation.

    The cliques of `tight` hold the least margin of each node already, so only the rest is left.
    """
    if not (s.rules.margin_share or (s.rules.margin_s and not m.tight)):
        return
    for node, track in m.at_node(s).items():
        groups = s.alike(track)
        covered = s.least_gaps(track) if m.tight else s.separations
        for (wake, flown), leaders in groups.items():
            followers = [
                (flights, range(covered[wake, other], s.gap(wake, other, flown + theirs)))
                for (other, theirs), flights in groups.items()
            ]
            width = min(covered.values())
            for t, both in never_together(leaders, followers, width):
                yield at_most(both, 1, node=node, leader=wake, time=t)


@per_scenario
def node_gaps(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Flights at one entry, or at two runways, keep the gap that is set between those nodes."""
    tracks = m.at_node(s)
    for pair, seconds in sorted(s.rules.node_gaps.items()):
        (one, other), steps = pair, s.timing.up(seconds)
        if (
            one <= other
            and one in tracks
            and other in tracks
            and steps > (s.least_gap if one == other else 0)
        ):
            gaps = dict.fromkeys(product(pair, pair), s.least_gap)
            gaps[one, other] = gaps[other, one] = steps
            for number, clique in enumerate(cover(gaps, alone=set())):
                t, present = clique_rows(clique, tracks)
                yield at_most(present, 1, node=one, other_node=other, clique=number, time=t)


FAMILIES = (error_margins, node_gaps)
