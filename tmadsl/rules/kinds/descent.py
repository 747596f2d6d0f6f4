import math
from itertools import product

from tmadsl.ir.units import slope_ft_per_nm
from tmadsl.rules.primitives import SLACK, Primitives

FORM = "descent = ANGLE"
MEANING = "Flights descend at this angle: a route is long enough for it, and keeps out of obstacles' bands"


def lower(into: Primitives, degrees: float) -> None:
    airspace, slope = into.airspace, slope_ft_per_nm(degrees)
    banded = [(each.band, into.edges_touching(each)) for each in airspace.obstacles if each.band]
    for entry, runway in product(airspace.entries, airspace.runways):
        limits, ground = into.routes[entry.name], runway.elevation_ft
        top = math.inf if entry.altitude_ft is None else entry.altitude_ft
        if top < math.inf:
            limits.shortest_to[runway.node] = (top - ground) / slope
        for band, edges in banded:
            if top <= band.floor_ft + SLACK:
                continue
            under = (band.floor_ft - ground) / slope + SLACK  # NM to go, as is the next
            over = math.inf if top < band.ceiling_ft - SLACK else (band.ceiling_ft - ground) / slope - SLACK
            for edge in edges:
                closed = under - airspace.spacing_nm * math.dist(*edge), over
                limits.closed_to_go.setdefault((edge, runway.node), []).append(closed)
