"""The options, and how each one's value is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from tmadsl.inputs.log import suggestion
from tmadsl.ir import AUTO, Hold, Location, OpenWindow, Options, SpecError, Wind, Window
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.language.resolve.quantities import (
    ANGLE,
    COUNT,
    DISTANCE,
    DURATION,
    FRACTION,
    NUMBER,
    PERCENT,
    SPACING,
    SPEED,
    WHOLE_DURATION,
    Quantity,
)
from tmadsl.language.syntax.grammar import Phrase, parse
from tmadsl.language.syntax.spans import excerpt
from tmadsl.rules import OPTION_RULES, kind_of

_OFFSET = DURATION.between(-DURATION.most, DURATION.most)
_WIND_SPEED = replace(SPEED, least=0, implied=1)
_TRUTH = {"true": True, "false": False}
# By the last word of a rule's FORM: its quantity, its description, and the unit of a bare number in a flag.
_RULE_VALUES = {
    "DISTANCE": (DISTANCE.between(0, DISTANCE.most), "a distance like `6 NM`", "NM"),
    "DURATION": (DURATION.between(0, 3600), "a time like `20 s`", "s"),
    "NUMBER": (NUMBER, "a number like `0.5`", ""),
    "PERCENT": (PERCENT, "a share like `3%`", ""),
}


@dataclass(frozen=True)
class Option:
    meaning: str
    default: str
    form: str  # what it takes, for messages
    rule: str | None = None  # of the grammar, for a value that starts like a number
    convert: Callable[[Phrase, str], object] | None = None
    words: Mapping[str, object] = field(default_factory=dict)
    bare_unit: str = ""  # of a number without one, in a flag
    units: tuple[str, ...] = ()  # for an editor to offer


def option_value(name: str, written: Location) -> object:
    """The value of its field in Options."""
    option, text = (IN_FLAGS | IN_SCENARIOS)[name], text_at(written)
    if (word := " ".join(text.casefold().split())) in option.words:
        return option.words[word]
    if option.rule and option.convert and text.lstrip("+-.")[:1].isdigit():
        return option.convert(parse((written,), option.rule), f"`{name}`")
    raise SpecError.of(
        f"`{name}` takes {option.form}, not {excerpt(text)}", written, suggestion(text, option.words)
    )


def _window(phrase: Phrase, what: str) -> Window | OpenWindow:
    return OpenWindow(_OFFSET.of(phrase.parts[0], what)) if phrase.get("AUTO") else _range(phrase, what)


def _hold(phrase: Phrase, what: str) -> Hold:
    if len(phrase.parts) == 1:
        hint = "write it like `3 min to 20 min`, or `none`"
        raise SpecError.of(f"{what} needs the shortest and the longest wait", phrase.location, hint)
    waits = _range(phrase, what)
    if waits.earliest < 0:
        raise SpecError.of(f"{what} cannot be negative", phrase.parts[0].location)
    return Hold(waits.earliest, waits.latest)


def _range(phrase: Phrase, what: str) -> Window:
    if auto := phrase.get("AUTO"):
        raise SpecError.of(f"{what} cannot be `auto`", auto.location, "only `window` can")
    first, last = phrase.parts[0], phrase.parts[-1]
    latest = _OFFSET.of(last, what)
    if first is last:
        if latest < 0:
            raise SpecError.of(
                f"{what} cannot be negative", last.location, "an uneven one is `-2 min to 8 min`"
            )
        return Window(0.0 - latest, latest)
    shared_unit = _OFFSET.factor(unit, what) if (unit := last.get("UNIT")) else None
    earliest = replace(_OFFSET, implied=shared_unit).of(first, what)
    if earliest > latest:
        raise SpecError.of(f"{what} ends before it starts", phrase.location, "put the earlier time first")
    return Window(earliest, latest)


def _wind(phrase: Phrase, _what: str) -> Wind:
    direction, speed = phrase.all("amount")
    return Wind(ANGLE.of(direction, "the wind's direction"), _WIND_SPEED.of(speed, "the wind's speed"))


def _whole(quantity: Quantity) -> Callable[[Phrase, str], int]:
    return lambda amount, what: int(quantity.of(amount, what))


def _of_rule(name: str) -> Option:
    quantity, form, unit = _RULE_VALUES[kind_of(name).FORM.split()[-1]]
    meaning, off = f"{kind_of(name).MEANING}.", {"none": getattr(Options, name)}
    return Option(meaning, "none", f"{form}, or `none`", "amount", quantity.of, off, unit, (*quantity.units,))


OPTIONS = {
    "window": Option(
        "How far from its planned time a flight may enter. `auto` finds the least that gives a plan.",
        "0 min",
        "a time like `5 min`, a range like `-2 min to 8 min` or `-1 min to auto`, or `auto`",
        "window",
        _window,
        {AUTO: AUTO},
        "min",
    ),
    "max_edges": Option(
        "The most edges in a route.",
        "no limit on a network; on a grid, as many as `max_detour` allows, or else the longest of the "
        "entries' shortest routes, plus 3",
        "a whole number",
        "amount",
        _whole(COUNT.between(1, MAX_EDGES)),
        {"none": None},
    ),
    "min_turn_angle": Option(
        "The least angle between consecutive edges; straight on is 180 deg.",
        "135 deg on a grid, and no limit on a network",
        "an angle like `135 deg`",
        "amount",
        ANGLE.between(0, 180).of,
        {"none": 0.0},
    ),
    "tree_weight": Option(
        "The weight of the tree's length in the objective; the distance flown gets the rest.",
        "0.1",
        "a number from 0 to 1",
        "amount",
        FRACTION.of,
    ),
    "time_step": Option(
        "All times are rounded to multiples of this.",
        "1 min, or less if a profile by distance flies an edge in less",
        "a time like `15 s`",
        "amount",
        _whole(WHOLE_DURATION.between(1, 3600)),
    ),
    "overtaking": Option(
        "Whether a flight may pass another on an edge.", "false", "true or false", words=_TRUTH
    ),
    "carry_over": Option(
        "Whether flights keep clear of those planned in earlier periods.",
        "true",
        "true or false",
        words=_TRUTH,
    ),
    "max_tree_changes": Option(
        "The most edges that may differ from the preceding tree. `auto` finds the least that gives a plan.",
        "none",
        "a whole number, `none` or `auto`",
        "amount",
        _whole(COUNT),
        {"none": None, AUTO: AUTO},
    ),
    "profile": Option(
        "The profile of flights that name none. On a network, `jet or slow` gives each flight the choice.",
        "the only one, if there is just one",
        "a name",
    ),
    "wind": Option(
        "Where the wind blows from, in degrees true, and its speed in knots. Needs profiles by distance.",
        "none",
        "a direction and a speed like `270/35`, or `none`",
        "wind",
        _wind,
        {"none": None},
    ),
    **{name: _of_rule(name) for name in OPTION_RULES},
    "routes": Option(
        "Whether an entry's flights share one route in a tree, or on a network each takes its own.",
        "per entry",
        "`per entry` or `per flight`",
        words={"per entry": "per entry", "per flight": "per flight"},
    ),
    "crossings": Option(
        "Whether a network's crossing legs are on different levels.", "false", "true or false", words=_TRUTH
    ),
    "hold": Option(
        "How long a flight may wait at its entry, if it waits at all.",
        "none",
        "a range like `3 min to 20 min`, or `none`",
        "window",
        _hold,
        {"none": None},
        "min",
    ),
    "minimize": Option(
        "With `fuel`, each flight's distance counts times its `burn`.",
        "distance",
        "`distance` or `fuel`",
        words={"distance": "distance", "fuel": "fuel"},
    ),
    "departure_window": Option(
        "How far from its planned time a departure may take off.",
        "0 min to 15 min",
        "a time like `5 min`, or a range like `0 min to 15 min`",
        "window",
        _range,
        bare_unit="min",
    ),
    "descent": Option(
        "The angle at which flights descend. It gives them altitudes.",
        "none",
        "an angle like `3 deg`, or `none`",
        "amount",
        ANGLE.between(0.1, 45).of,
        {"none": None},
    ),
}
IN_FLAGS = OPTIONS | {
    "spacing": Option(
        "The length of a straight edge.",
        "the airspace's",
        "a distance like `3 NM`",
        "amount",
        SPACING.of,
        {},
        "NM",
    )
}
IN_SCENARIOS = OPTIONS | {
    "weight": Option(
        "How much the scenario counts beside the others.",
        "1",
        "a number above zero",
        "amount",
        NUMBER.between(1e-6, NUMBER.most).of,
    )
}
OWN_IN_A_SCENARIO = (
    "weight",
    "window",
    "wind",
    "profile",
    "time_step",
    "overtaking",
    "carry_over",
    "min_distance",
    "entry_error",
    "speed_error",
    "hold",
    "departure_window",
)
FOR_THE_WHOLE_SPEC = ("routes", "crossings", "minimize", "descent")
