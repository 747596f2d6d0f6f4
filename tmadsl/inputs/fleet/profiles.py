"""Each flight's profiles: those that it names or the default, and for `by type` its own descent."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import cast

from tmadsl.inputs.fleet.names import DeclaredNames
from tmadsl.inputs.fleet.table import BadCell, Table
from tmadsl.inputs.performance import ProfileByType, modelled_types, openap_profile
from tmadsl.ir import Profile

Choice = Profile | ProfileByType | None  # None stands for a declaration that failed
Choices = Choice | tuple[Choice, ...]  # of several, the first is the flight's own

_OR = re.compile(r"\s+or\s+", re.IGNORECASE)


def read_profiles(
    table: Table,
    times: Sequence[float | None],
    types: Sequence[str | None],
    declared: Mapping[str, Choice],
    default: Callable[[float], Choices],
    on_grid: bool = False,
) -> list[tuple[Profile, ...]]:
    """For each row, its own profile and then the others; none where one of them is at fault."""
    named = table.values(
        "profile", partial(_names, known=DeclaredNames("profile", declared), on_grid=on_grid)
    )
    chosen: list[tuple[Choice, ...]] = [()] * len(named)
    by_type: dict[ProfileByType, list[int]] = defaultdict(list)
    lacking = []
    for row, (names, time) in enumerate(zip(named, times, strict=True)):
        if time is None or (row, "profile") in table.bad_cells:
            continue
        choices = default(time) if names is None else tuple(declared[name] for name in names)
        chosen[row] = choices if type(choices) is tuple else (cast(Choice, choices),)
        if choices is None:
            lacking.append(row)
        for choice in chosen[row]:
            if isinstance(choice, ProfileByType):
                by_type[choice].append(row)
    descents: dict[ProfileByType, dict[int, Profile]] = {choice: {} for choice in by_type}
    for choice, rows in by_type.items():
        with table.log.catching():
            descents[choice] = _own_descents(table, choice, {row: types[row] for row in rows})
    if lacking and None not in declared.values():
        _report_lacking(table, lacking, declared)
    found = (
        [descents[each].get(row) if isinstance(each, ProfileByType) else each for each in choices]
        for row, choices in enumerate(chosen)
    )
    return [tuple(filter(None, profiles)) if all(profiles) else () for profiles in found]


def _names(text: str, known: DeclaredNames, on_grid: bool) -> tuple[str, ...]:
    names = tuple(map(known.find, [text] if known.get(text) else _OR.split(text)))
    if len(set(names)) < len(names):
        raise BadCell(f'"{text}" names a profile twice')
    if len(names) > 1 and on_grid:
        raise BadCell("a choice of profiles needs a network, and this is a grid", "`tmadsl design` makes one")
    return names


def _own_descents(table: Table, choice: ProfileByType, types: Mapping[int, str | None]) -> dict[int, Profile]:
    known = modelled_types(choice.location)
    others = [row for row, code in types.items() if code not in known]
    flown = {row: code for row, code in types.items() if code and code in known}
    if choice.fallback:
        stand_in = choice.fallback.upper()
        openap_profile(choice.name, stand_in, choice.location)  # a wrong one is an error even if unused
        flown |= dict.fromkeys(others, stand_in)
        if others:
            message = f"{stand_in} stands in for {len(others):,} of the flights, whose types OpenAP lacks"
            table.log.note(message, table.at(others[0], "type"))
    else:
        for row in others:
            cause = f'OpenAP has no usable model of type "{types[row]}"' if types[row] else "there is no type"
            hint = "give it another `profile`, or declare a stand-in: from openap by type else A320"
            table.error(row, "type", f"{cause}, to compute the descent of {table.flight(row)}", hint)
    profiles = {c: openap_profile(f"{choice.name} {c}", c, choice.location) for c in set(flown.values())}
    return {row: profiles[code] for row, code in flown.items()}


def _report_lacking(table: Table, rows: Sequence[int], declared: Mapping[str, Choice]) -> None:
    others = f", nor have {len(rows) - 1:,} more" if len(rows) > 1 else ""
    hint = (
        f"add a `profile` column, or a default: options {{ profile = {next(iter(declared))} }}"
        if declared
        else 'declare one, or add include "std:jet"'
    )
    table.error(rows[0], "profile", f"{table.flight(rows[0])} has no profile{others}", hint)
