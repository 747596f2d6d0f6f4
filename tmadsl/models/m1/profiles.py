"""M1's rows that give each flight an entry time, and the profile of its route's length.

ψ is 0 for the profile in use. φ is 1 where the route is longer than the profile, and 0 where it is shorter.
"""

from collections.abc import Iterator

from tmadsl.models.algebra import Rows, Sum, at_most, equal
from tmadsl.models.m1.variables import M1


def one_start(m: M1) -> Iterator[Rows]:
    """M1.17: a flight enters once, within its window, with one profile."""
    for arrival in m.arrivals:
        yield equal(m.y.total(m.entering(arrival)), 1, flight=arrival)


def profile_unused(m: M1) -> Iterator[Rows]:
    """M1.26: ψ is 1 unless the flight enters with this profile."""
    for arrival, p in m.psi.labels:
        yield equal(m.y.total(m.entering(arrival, p)), 1 - m.psi[arrival, p], flight=arrival, edges=p)


def unused_if_route_shorter(m: M1) -> Iterator[Rows]:
    """M1.28: with φ = 0, ψ is 1 if ℓ < p."""
    for psi, phi, excess, nodes, at in _profiles(m):
        yield at_most(-psi, 1 / nodes * (excess + 0.5) + nodes * phi, **at)


def used_unless_route_shorter(m: M1) -> Iterator[Rows]:
    """M1.29: with φ = 0, ℓ ≤ p, and ψ is 0 if they are equal."""
    for psi, phi, excess, nodes, at in _profiles(m):
        yield at_most(psi, 0.5 - excess + nodes * phi, **at)


def used_unless_route_longer(m: M1) -> Iterator[Rows]:
    """M1.30: with φ = 1, ℓ ≥ p, and ψ is 0 if they are equal."""
    for psi, phi, excess, nodes, at in _profiles(m):
        yield at_most(psi, excess + 0.5 + nodes * (1 - phi), **at)


def unused_if_route_longer(m: M1) -> Iterator[Rows]:
    """M1.31: with φ = 1, ψ is 1 if ℓ > p."""
    for psi, phi, excess, nodes, at in _profiles(m):
        yield at_most(-psi, 1 / nodes * (0.5 - excess) + nodes * (1 - phi), **at)


def _profiles(m: M1) -> Iterator[tuple[Sum, Sum, Sum, int, dict[str, object]]]:
    """ψ, φ, ℓ − p, λ and the row's coordinates."""
    for arrival, p in m.psi.labels:
        excess = m.ell[m.owner_of(arrival)] - p
        yield m.psi[arrival, p], m.phi[arrival, p], excess, m.max_edges + 1, {"flight": arrival, "edges": p}
