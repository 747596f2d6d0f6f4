from itertools import groupby, pairwise, product

from tmadsl.rules.primitives import Order, Primitives

FORM = "entry ENTRY keeps order"
MEANING = "A flight of the entry that is planned earlier than another does not enter later than it"


def lower(into: Primitives, entry: str) -> None:
    own = sorted((flight.time, flight.id) for flight in into.flights.values() if flight.entry == entry)
    together = [[name for _, name in group] for _, group in groupby(own, key=lambda pair: pair[0])]
    for sooner, later in pairwise(together):
        into.orders += [Order(first, second, "entry", steps=0) for first, second in product(sooner, later)]
