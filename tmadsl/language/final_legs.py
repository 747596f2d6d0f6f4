"""The nodes that a runway's final approach passes."""

from tmadsl.airspace.grid import DIRECTIONS, edges_spanning
from tmadsl.ir import Node, Route


def final_leg(runway: Node, direction: int, spacing_nm: float, final_nm: float) -> Route:
    """From the runway outwards: one edge at least."""
    (dx, dy), edges = DIRECTIONS[direction], edges_spanning(final_nm, spacing_nm)[direction % 2]
    return tuple((runway[0] - dx * k, runway[1] - dy * k) for k in range(edges + 1))
