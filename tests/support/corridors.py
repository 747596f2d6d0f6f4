"""Problems small enough to check by eye, each built around one rule.

A path such as "02 11 10" runs through (0, 2), (1, 1) and (1, 0), and only the edges of the given paths are
open. Entry A is where the first path starts, B is the next new start. Times are in minutes.
"""

from itertools import pairwise

from tests.support.brute_force import MOVES
from tmadsl import ir


def nodes(path):
    return tuple((int(x), int(y)) for x, y in path.split())


def flight(entry, time, wake="M", *, minutes=(), lengths=(), window=(0, 0)):
    """A minute an edge on routes of any length, unless `minutes` or `lengths` says otherwise."""
    rows = [tuple(60 * m for m in minutes)] if minutes else [(60,) * length for length in lengths]
    profile = ir.EdgeProfile("p", tuple(rows), () if rows else (60,))
    earliest, latest = (60 * (time + shift) for shift in window)
    return {
        "entry": entry,
        "time": 60 * time,
        "wake": wake,
        "profile": profile,
        "earliest": earliest,
        "latest": latest,
    }


def fixed(path, *minutes, wake="M"):
    return (ir.ScheduledFlight("P1", "A", wake, nodes(path), tuple(60 * m for m in minutes)),)


def problem(paths, *flights, gaps=((1, 1), (1, 1)), loops=(), old=None, carried=(), **options):
    """`gaps` is by leader and follower, M before L. `loops` opens edges that start at no entry."""
    routes = [nodes(path) for path in paths]
    opened = {edge for path in (*paths, *loops) for edge in pairwise(nodes(path))}
    every = {((x, y), (x + dx, y + dy)) for x in range(5) for y in range(5) for dx, dy in MOVES}
    entries = tuple(map(ir.Entry, "ABC", dict.fromkeys(route[0] for route in routes)))
    walls = (ir.Obstacle("Walls", edges=frozenset(every - opened)),)
    return ir.Problem(
        ir.Airspace(5, 5, 6.0, ir.Runway("RWY", routes[0][-1]), entries, walls),
        ir.Separation(("M", "L"), tuple(tuple(60 * gap for gap in row) for row in gaps)),
        tuple(ir.Flight(f"F{number}", **fields) for number, fields in enumerate(flights, 1)),
        ir.Options(**{"min_turn_angle": 45, "max_edges": 9} | options),
        carried,
        old and frozenset(pairwise(nodes(old))),
    )


_LINE = ["01 00"]
_FORK = ["02 11 10", "02 12 22 21 11 10"]
_RING = {"loops": ["21 12"]}  # closes the cycle 12 22 21, which the short route does not touch
# Neither route is within 8 changes of the old tree; the short one and the cycle together are.
_CYCLE = {"old": "02 13 12 22 21 31 20 10", "max_tree_changes": 8, **_RING}
_WIDE_FORK = ["02 11 10", "02 12 22 21 20 11 10"]

CASES = {
    "three routes merge": problem(["02 11 10", "12 11 10", "22 11 10"]),
    "routes meet and part": problem(
        ["04 13 12 11 10", "24 13 03 02 11 10"], flight("A", 0, lengths=[4]), flight("B", 9, lengths=[5])
    ),
    "two landing edges": problem(["01 10", "21 10"]),
    "crossing beside the runway": problem(["01 10 11 00"]),
    "an entry without flights": problem(["02 11 10", "24 23 22 11 10"], flight("A", 0)),
    "a detour": problem(
        ["03 12 11 10", "23 12 11 10", "23 22 12 11 10"], flight("A", 0), flight("B", 0, "L")
    ),
    "a sidestep": problem(["13 12 11 10", "13 02 11 10"], flight("A", 0), carried=fixed("12 22", 1, 2)),
    "a sharp turn": problem(
        ["03 02 12 11 10", "03 13 12 01 10"], old="03 02 12 01 10", max_tree_changes=0, min_turn_angle=90
    ),
    "an overlong route": problem(
        ["04 03 02 01 00", "04 14 03 02 12 01 00"],
        old="04 14 03 02 12 01 00",
        max_tree_changes=0,
        max_edges=5,
    ),
    "a cycle without flights": problem(_WIDE_FORK, **_CYCLE),
    "a cycle with a flight": problem(_WIDE_FORK, flight("A", 0, lengths=[2, 9]), **_CYCLE),
    "a borrowed profile": problem(_FORK, flight("A", 0, lengths=[5]), tree_weight=0, **_RING),
    "idle old edges": problem(_FORK, flight("A", 0), old=_FORK[1], max_tree_changes=2, tree_weight=0),
    "one wake too close": problem(_LINE, flight("A", 0), flight("A", 1), gaps=((2, 2), (2, 2))),
    "one of two wakes too close": problem(
        _LINE, flight("A", 0), flight("A", 1), flight("A", 9, "L"), gaps=((2, 2), (2, 2))
    ),
    "two wakes too close": problem(_LINE, flight("A", 0), flight("A", 2, "L"), gaps=((1, 3), (1, 1))),
    "too close at one end or the other": problem(
        _LINE, flight("A", 0, minutes=[2]), flight("A", 0, window=(0, 1))
    ),
    "passing": problem(_LINE, flight("A", 0, minutes=[3]), flight("A", 1)),
    "behind a fixed flight": problem(
        _LINE, flight("A", 2, "L"), gaps=((1, 3), (1, 1)), carried=fixed("01 00", 0, 1)
    ),
    "across a fixed flight": problem(
        ["11 00"], flight("A", 0, minutes=[3]), carried=fixed("01 10 00", 1, 2, 9)
    ),
}
