"""What sharing nodes means for a schedule."""

import numpy as np

from tmadsl.search.jit import Ints

Meeting = tuple[int, int, int]  # two streams, and how many more steps the second has to go at a shared node


def meetings_of(to_go: Ints, shared: Ints, overtaking: bool) -> tuple[Ints, Ints]:
    """The meetings as rows, and the depth at which each first holds, in that order.

    `to_go` is [depth, stream], and `shared` [stream, stream] has the greatest depth that two share.
    Without overtaking a lead implies every smaller one, and all are listed. So more meetings are never
    easier to schedule, and fewer never harder, which is all that the search needs to know of them.
    """
    leads = to_go[:, None, :] - to_go[:, :, None]
    together = np.arange(len(to_go))[:, None, None] <= shared
    if overtaking:
        depth, u, v = np.nonzero(np.triu(together, 1) & (leads != 0))
        rows = np.column_stack((u, v, leads[depth, u, v]))
        first = np.sort(np.unique(rows, axis=0, return_index=True)[1])
        return rows[first].astype(np.int32), depth[first].astype(np.int32)
    greatest = np.maximum.accumulate(np.where(together, leads, 0).clip(min=0))
    gained = np.diff(greatest, axis=0, prepend=0)
    depth, u, v = np.nonzero(gained)
    counts = gained[depth, u, v]
    rows = np.repeat(
        np.column_stack((depth, u, v, greatest[depth, u, v] - np.cumsum(counts))), counts, axis=0
    )
    rows[:, 3] += np.arange(1, len(rows) + 1)
    return rows[:, 1:].astype(np.int32), rows[:, 0].astype(np.int32)
