"""Each flight's profile: the one it names or the default, and for `by type` its own descent."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from tmadsl.inputs.fleet.names import Names
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.performance import ProfileByType, modelled_types, openap_profile
from tmadsl.ir import Profile

Choice = Profile | ProfileByType | None  # None stands for a declaration that failed


def read_profiles(
    table: Table,
    times: Sequence[float | None],
    types: Sequence[str | None],
    declared: Mapping[str, Choice],
    default: Callable[[float], Choice],
) -> list[Profile | None]:
    names = table.values("profile", Names("profile", declared).find)
    profiles: list[Profile | None] = [None] * len(names)
    by_type: dict[ProfileByType, list[int]] = defaultdict(list)
    lacking = []
    for row, (name, time) in enumerate(zip(names, times, strict=True)):
        if time is None or (row, "profile") in table.bad_cells:
            continue
        choice = default(time) if name is None else declared[name]
        if isinstance(choice, ProfileByType):
            by_type[choice].append(row)
        elif choice is not None:
            profiles[row] = choice
        elif name is None:
            lacking.append(row)
    for choice, rows in by_type.items():
        with table.log.catching():
            for row, profile in _own_descents(table, choice, {row: types[row] for row in rows}).items():
                profiles[row] = profile
    if lacking and None not in declared.values():
        _report_lacking(table, lacking, declared)
    return profiles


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
