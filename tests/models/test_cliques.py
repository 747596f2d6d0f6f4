import random
from itertools import product

import pytest

from tmadsl.models.cliques import cover


@pytest.mark.parametrize("seed", range(40))
def test_cliques_hold_exactly_the_conflicts(seed):
    rng = random.Random(seed)
    wakes = "ABCDEF"[: rng.randint(1, 6)]
    gaps = {pair: rng.randint(1, rng.choice((3, 12))) for pair in product(wakes, repeat=2)}
    alone = {wake for wake in wakes if rng.random() < 0.4}
    conflicts = {(a, b, distance) for (a, b), gap in gaps.items() for distance in range(gap)}
    together = {
        (a, b, later - earlier)
        for clique in cover(gaps, alone)
        for a, b in product(clique, repeat=2)
        for earlier, later in product(clique[a], clique[b])
        if earlier <= later
    }
    assert all(a == b and a in alone for a, b, _ in together ^ conflicts)


def test_an_even_table_takes_one_clique():
    assert cover(dict.fromkeys(product("HML", repeat=2), 3), set()) == [dict.fromkeys("HML", range(3))]
