from tmadsl.rules.primitives import Primitives

FORM = "flight FLIGHT to RUNWAY"
MEANING = "The flight lands on this runway"


def lower(into: Primitives, flight: str, runway: str) -> None:
    if flight not in into.flights:
        return
    node = into.airspace.runway_named(runway).node
    into.flight_runways[flight] = into.flight_runways.get(flight, {node}) & {node}
