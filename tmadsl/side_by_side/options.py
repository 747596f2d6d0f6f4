"""The options that are unequal between the two sides."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from tmadsl.ir import Options
from tmadsl.ir.text import duration
from tmadsl.side_by_side.side import Side

Spelling = Callable[[Any], str]


def _range(first: str, last: str) -> Spelling:
    return lambda value: f"{duration(getattr(value, first))} to {duration(getattr(value, last))}"


def _lower(value: object) -> str:
    return str(value).lower()


def _unlimited(value: object) -> float:
    return float(value) if isinstance(value, int | float) else math.inf


_FOR_ANY_ROUTES: dict[str, Spelling] = {
    "window": _range("earliest", "latest"),
    "hold": _range("shortest", "longest"),
    "departure_window": _range("earliest", "latest"),
    "minimize": str,
    "deviation_weight": "{:g}".format,
    "tree_weight": "{:g}".format,
    "descent": "{:g} deg".format,
    "wind": lambda wind: f"{wind.from_deg:g}/{wind.speed_kt:g}",
    "min_distance": "{:g} NM".format,
    "entry_error": duration,
    "speed_error": "{:.1%}".format,
    "time_step": duration,
    "overtaking": _lower,
    "carry_over": _lower,
}
# These shape the routes, each with how much freedom a value leaves. A new procedure may be held to more than
# today's, so they count only where B has the more freedom, or where both sides are grids.
_FOR_SHAPES: dict[str, tuple[Spelling, Callable[[Any], float]]] = {
    "routes": (str, lambda value: value == "per flight"),
    "crossings": (_lower, float),
    "min_turn_angle": ("{:g}".format, lambda value: -value),
    "min_leg": ("{:g} NM".format, lambda value: -value),
    "merge_spacing": ("{:g} NM".format, lambda value: -value),
    "max_detour": ("{:g} NM".format, _unlimited),
    "max_tree_changes": (str, _unlimited),
}


def unequal_options(a: Side, b: Side) -> Iterator[str]:
    """Movement by movement, as each period has its own."""
    arrivals = {(id(x.period), id(y.period)): (x, y) for x, y in _paired(a.arrivals, b.arrivals)}
    take_offs = {(id(x.period), id(y.period)): (x, y) for x, y in _paired(a.take_offs, b.take_offs)}

    def values(name: str) -> list[tuple[Any, ...]]:
        pairs = (take_offs if name == "departure_window" else arrivals).values()
        return [tuple(getattr(each.period.options or Options(), name) for each in pair) for pair in pairs]

    for name, spell in _FOR_ANY_ROUTES.items():
        yield from _named(name, spell, values(name))
    are_grids = not (a.airspace.is_network or b.airspace.is_network)
    for name, (spell, freedom) in _FOR_SHAPES.items():
        yield from _named(
            name, spell, ((x, y) for x, y in values(name) if are_grids or freedom(y) > freedom(x))
        )
    if are_grids and a.airspace.spacing_nm != b.airspace.spacing_nm:
        yield f"The spacing is {a.airspace.spacing_nm:g} NM in A, and {b.airspace.spacing_nm:g} NM in B."


def _paired(one: dict[Any, Any], other: dict[Any, Any]) -> Iterator[tuple[Any, Any]]:
    return ((each, other[key]) for key, each in one.items())


def _named(name: str, spell: Spelling, pairs: Iterable[tuple[Any, ...]]) -> Iterator[str]:
    def spelled(value: object) -> str:
        return "not set" if value is None else "auto" if value == "auto" else spell(value)

    if unequal := [(spelled(x), spelled(y)) for x, y in pairs if spelled(x) != spelled(y)]:
        one, other = (" or ".join(dict.fromkeys(own)) for own in zip(*unequal, strict=True))
        yield f"The option {name} is {one} in A, and {other} in B."
