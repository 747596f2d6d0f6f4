"""Seeded small networks, with legs that cross, run both ways and lie in line."""

import math

from tmadsl import ir


def empty_network(rng, entries, runways):
    """Without flights. Some have their nodes on a lattice, where lengths tie and legs pass through nodes."""
    grain = rng.choice((0.1, 0.1, 4))

    def place(least, most):
        nm, angle = rng.uniform(least, most), rng.uniform(-1.3, 1.3)
        return tuple(
            round(grain * round(each / grain), 1) + 0.0
            for each in (nm * math.sin(angle), nm * math.cos(angle))
        )

    ends = [(4.0 * n, 0.0) for n in range(runways)]
    finals = [(x, 4.0) for x, _ in ends]
    in_line = (rng.choice((0.0, 0.0, 0.15, 0.3)), 8.0)  # 2 degrees are no turn, and 4 are
    fixes = list(dict.fromkeys([*finals, in_line, *(place(8, 17) for _ in range(rng.randint(2, 4)))]))
    starts = []
    while len(starts) < entries:
        starts += [node for node in [place(19, 25)] if node not in starts + fixes]
    outer = fixes[runways:]
    legs = [*zip(finals, ends, strict=True), *((in_line, final) for final in finals)]
    legs += [(rng.choice(outer), rng.choice(ends))] * (rng.random() < 0.2)
    for tail in (*outer[1:], *starts):
        nearer = [node for node in fixes if math.hypot(*node) < math.hypot(*tail)] or finals
        legs += ((tail, head) for head in rng.sample(nearer, min(len(nearer), rng.choice((1, 2, 2, 3)))))
    for _ in range(rng.choice((0, 1, 1, 2))):
        one, other = rng.sample(outer, 2)
        legs += [(one, other), (other, one)]
    legs = list(dict.fromkeys(legs))
    first, *later = (ir.Runway(f"RWY{n + 1 if n else ''}", node) for n, node in enumerate(ends))
    closed = rng.choice(legs)
    airspace = ir.Airspace(
        *(0, 0, 1.0, first, tuple(ir.Entry(name, node) for name, node in zip("ABCD", starts, strict=False))),
        obstacles=(ir.Obstacle("Mast", edges=frozenset({closed})),) * (rng.random() < 0.15),
        later_runways=tuple(later),
        fixes=tuple(ir.Fix(f"N{n}", node) for n, node in enumerate(fixes, 1)),
        legs=tuple(ir.Leg(edge, published=rng.random() < 0.8) for edge in legs),
    )
    options = ir.Options(
        min_turn_angle=rng.choice((0, 0, 0, 45, 90)),
        max_edges=rng.choice((None, None, None, 4, 5)),
        crossings=rng.random() < 0.25,
    )
    return ir.Problem(airspace, None, (), options)
