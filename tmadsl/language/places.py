"""How messages speak of runways, entries and fixes."""

from tmadsl.inputs.log import Log
from tmadsl.ir import Entry, Fix, Label, Location, Runway

Place = Runway | Entry | Fix


def called(place: Place) -> str:
    return f'{type(place).__name__.lower()} "{place.name}"'


def declared(place: Place) -> list[Label]:
    return [Label(f"{called(place)} is declared here", place.location)] if place.location else []


def report_covered_fix(fix: Fix, obstacle: str, location: Location | None, log: Log) -> None:
    labels = [Label(f'obstacle "{obstacle}" is declared here', location)] if location else []
    log.error(
        f'{called(fix)} is on obstacle "{obstacle}", so no route can pass it',
        fix.location,
        "move one of them",
        labels,
    )
