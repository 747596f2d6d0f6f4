"""What each flight's own choices need, and what has no meaning beside them."""

from collections.abc import Sequence

from tmadsl.inputs.log import Log
from tmadsl.ir import Flight, Location
from tmadsl.language.resolve.options import Setting, Settings
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.syntax.grammar import Phrase

_OFF = {"tree_weight": 0.0, "merge_spacing": 0.0, "max_tree_changes": None}
_NO_TREE = "with `routes = per flight` there is no tree"


def refuse_choices(settings: Settings, log: Log) -> None:
    """On a grid."""
    routes, profile = settings.get("routes"), settings.get("profile")
    hint = "write the airspace with `legs`, or let `tmadsl design` turn this grid into a network"
    if routes and routes.value == "per flight":
        log.error(routes.message("`routes = per flight` needs a network"), routes.location, hint)
    if profile and len(profile.value) > 1:
        log.error(profile.message("a choice of profiles needs a network"), profile.location, hint)
    if (crossings := settings.get("crossings")) and crossings.value:
        log.warning(crossings.message("`crossings = true` has no effect on a grid"), crossings.location, hint)


def without_tree_options(settings: Settings, program: SpecProgram, log: Log) -> Settings:
    for name, off in _OFF.items():
        if (setting := settings.get(name)) and setting.value != off:
            _drop(setting.message(f"`{name}`"), setting.location, program, log)
    return {**settings, **{name: Setting(off) for name, off in _OFF.items()}}


def fitting_rules(
    lines: Sequence[Phrase], per_flight: bool | None, program: SpecProgram, log: Log
) -> list[Phrase]:
    """Without those that this kind of routes cannot have. None: the kind is in doubt."""
    unfit = {True: "no_merges", False: "flight_to", None: ""}[per_flight]
    for line in (line for line in lines if line.kind == unfit):
        if per_flight:
            _drop("`has no merges`", line.location, program, log)
        else:
            hint = "an entry's flights share one route: write `route ENTRY to RUNWAY`"
            log.error("a flight's own runway needs `routes = per flight`", line.location, hint)
    return [line for line in lines if line.kind != unfit]


def _drop(what: str, location: Location | None, program: SpecProgram, log: Log) -> None:
    if location and location.file != str(program.path):
        log.note(f"{what} of an included file is dropped: {_NO_TREE}", location)
    else:
        log.error(f"{what} has no meaning here: {_NO_TREE}", location, "remove it")


def check_burns(flights: Sequence[Flight], log: Log) -> None:
    """Under `minimize = fuel`."""
    if lacking := [flight for flight in flights if flight.burn is None]:
        others = f", nor have {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
        hint = "add a `burn` column in kg per NM, or a `type` column"
        message = (
            f'`minimize = fuel` needs each flight\'s burn, and flight "{lacking[0].id}" has none{others}'
        )
        log.error(message, lacking[0].location, hint)
