"""The families that are the same in both models and both formulations."""

from tmadsl.models import closures, departures, distance, gaps, merges, orders, periods, separation

ON_THE_TREE = (*merges.FAMILIES, *periods.FAMILIES)
ON_THE_FLIGHTS = (
    separation.no_overtaking,
    separation.opposed_legs,
    *gaps.FAMILIES,
    distance.keep_distance,
    *orders.FAMILIES,
    *closures.FAMILIES,
    *departures.FAMILIES,
)
