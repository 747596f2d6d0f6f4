"""Names for the new waypoints, by what happens there."""

from itertools import count

from tmadsl.designing.tree import DesignTree
from tmadsl.inputs.tables.rows import folded


def names_of(tree: DesignTree) -> dict[int, str]:
    """Merges are numbered from the runway outward, and turns along their route."""
    names = {key: point.name for key, point in tree.points.items() if point.name}

    def give(key: int, stem: str, numbered: bool = True) -> None:
        taken = set(map(folded, names.values()))
        offers = (f"{stem}_{number}" if number else stem for number in count(numbered))
        names.setdefault(key, next(name for name in offers if folded(name) not in taken))

    for key in tree.of_kind("final"):
        give(key, f"FINAL_{tree.runway_of(key)}", numbered=False)
    for key in sorted(tree.legs, key=lambda key: len([*tree.onward(key)])):
        if tree.before[key][1:]:
            give(key, "MERGE")
    for entry, route in tree.routes.items():
        for key in route:
            give(key, entry if sum(key in other for other in tree.routes.values()) == 1 else "TURN")
    return names
