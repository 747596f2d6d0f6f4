"""What the search asks of the runways: can all these flights land?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Flags, Ints

FROM_ENTRY, FIRST_FINAL = range(2)  # in `Approaches.least` and `most`
FIRST_OPEN_RUNWAY = 1 << 10


class Approaches(NamedTuple):
    """By stream: what is known of how its flights reach the runway."""

    runway: Ints  # or a number of its entry's own, while that is open
    near: Ints  # for so many steps before it lands, it is too near to a flight on the runway
    # [stream, node]: the steps to go from the entry, and from each node of the final, which all routes share
    least: Ints
    most: Ints

    @property
    def flown(self) -> Ints:
        return self.least[:, FROM_ENTRY]

    @property
    def most_flown(self) -> Ints:
        return self.most[:, FROM_ENTRY]


def concatenated(parts: Sequence[Approaches]) -> Approaches:
    return Approaches(*map(np.concatenate, zip(*parts, strict=True)))


class Question(NamedTuple):
    open_times: Flags  # [flight, landing time from its origin]
    approaches: Approaches
    # Rows (u, v, lead, margin): a node that two streams both pass, v with `lead` more steps to go than u, and
    # where errors add `margin` to their separation.
    meetings: Ints
    bars: Ints  # rows (u, v, least, most): steps that may not lie between a landing of u and one of v
