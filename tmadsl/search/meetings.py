"""What sharing nodes means for a schedule."""

from collections.abc import Iterable

import numpy as np

from tmadsl.search.jit import Ints

Meeting = tuple[int, int, int]  # two streams, and how many more steps the second has to go at a shared node


def meetings_between(a: int, to_go_a: Ints, b: int, to_go_b: Ints, overtaking: bool) -> set[Meeting]:
    """`to_go` is [shared node, stream], for the streams numbered from `a` and from `b`.

    Without overtaking, a lead implies every smaller one, and all are listed: more meetings are then never
    easier to schedule, and fewer never harder, which is all that the search needs to know of them.
    """
    leads = to_go_b[:, None, :] - to_go_a[:, :, None]
    found: set[Meeting] = set()
    if overtaking:
        for _, u, v in np.ndindex(1, *leads.shape[1:]):
            found.update((a + u, b + v, lead) for lead in leads[:, u, v].tolist() if a + u != b + v)
        return found
    for u, (most, least) in enumerate(
        zip(leads.max(axis=0).tolist(), leads.min(axis=0).tolist(), strict=True)
    ):
        for v in range(len(most)):
            found.update((a + u, b + v, lead) for lead in range(1, most[v] + 1))
            found.update((b + v, a + u, lead) for lead in range(1, 1 - least[v]))
    return found


def as_rows(meetings: Iterable[Meeting]) -> Ints:
    return np.array(list(meetings), np.int32).reshape(-1, 3)
