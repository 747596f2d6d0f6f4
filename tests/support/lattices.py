"""Networks with far more routes than could be listed."""

import random
from dataclasses import replace
from itertools import product

from tmadsl import ir
from tmadsl.airspace.graph import graph_of


def as_network(problem):
    """A grid's problem, with each node a fix and each edge a leg."""
    grid = problem.airspace
    graph = graph_of(grid, problem.options.min_turn_angle)

    def at(node):
        return node[0] * grid.spacing_nm, node[1] * grid.spacing_nm

    runway, *entries = (replace(place, node=at(place.node)) for place in (grid.runway, *grid.entries))
    fixes = tuple(ir.Fix(f"X{x}_{y}", at((x, y))) for x, y in graph.nodes if (x, y) not in grid.node_names)
    legs = tuple(ir.Leg((at(tail), at(head))) for tail, head in graph.edges)
    return replace(problem, airspace=ir.Airspace(0, 0, 1.0, runway, tuple(entries), fixes=fixes, legs=legs))


def lattice(seed, size, spacing_nm, entries=4):
    """Fixes up to a quarter of the spacing off a grid, with legs both ways to their eight neighbours."""
    rng, top = random.Random(seed), size - 1
    cells = list(product(range(size), repeat=2))
    at = {cell: tuple(spacing_nm * (n + rng.uniform(-0.25, 0.25)) for n in cell) for cell in cells}
    runway, starts = (size // 2, size // 3), [(0, top), (top, top), (top, 0), (0, 0)][:entries]
    legs = [
        ir.Leg((at[x, y], at[head]))
        for x, y in cells
        for head in product((x - 1, x, x + 1), (y - 1, y, y + 1))
        if head in at and head not in ((x, y), *starts) and (x, y) != runway
    ]
    fixes = tuple(ir.Fix(f"X{x}_{y}", at[x, y]) for x, y in cells if (x, y) not in (runway, *starts))
    named = tuple(ir.Entry(name, at[cell]) for name, cell in zip("ABCD", starts, strict=False))
    return ir.Airspace(0, 0, 1.0, ir.Runway("R", at[runway]), named, fixes=fixes, legs=tuple(legs))


def lattice_problem(seed, size, spacing_nm, flights, **options):
    """With that many jets in half an hour."""
    rng, airspace = random.Random(seed), lattice(seed, size, spacing_nm)
    jet = ir.DistanceProfile("jet", ((10, 223), (30, 527), (60, 901)))
    fleet = tuple(
        ir.Flight(f"F{n}", "ABCD"[n % 4], 30 * rng.randrange(60), rng.choice("MMMH"), jet)
        for n in range(flights)
    )
    settings = {"window": ir.Window(-60, 120), "min_turn_angle": 0, "time_step": 30} | options
    return ir.Problem(
        airspace, ir.Separation(("H", "M"), ((100, 130), (80, 80))), fleet, ir.Options(**settings)
    )
