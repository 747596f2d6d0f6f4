"""What the decomposition does not take: its schedules choose nothing but each arrival's time."""

from collections.abc import Sequence

from tmadsl.ir import Period, Problem, SpecError


def beyond_scope(problems: Sequence[Problem | Period]) -> str:
    """The features that it cannot take, by name; empty if there are none."""
    features = {
        "`routes = per flight`": any(each.options.per_flight for each in problems),
        "`hold`": any(each.options.hold for each in problems),
        "a choice of profiles": any(flight.other_profiles for each in problems for flight in each.flights),
        "departures": any(each.departures for each in problems),
    }
    return " or ".join(name for name, present in features.items() if present)


def check_scope(problems: Sequence[Problem | Period]) -> None:
    if features := beyond_scope(problems):
        raise SpecError.of(
            f"the decomposition does not take {features}", hint="do not decompose, or use `solve`"
        )
