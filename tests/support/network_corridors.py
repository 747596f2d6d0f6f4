"""Networks small enough to check by eye, each by the family without which a model gets it wrong."""

from tmadsl import language
from tmadsl.studies.periods import first_problems

_TABLES = ("", "departure after arrival", "arrival after departure", "departure after departure")


def network(airspace, *flights, departures=(), options="", rules=""):
    """ ";" ends a line. The runway R is at (0, 0), a leg takes 4 min, and all separations are 1 min."""
    blocks = {
        "airspace": f"runway R at (0, 0); {airspace}",
        **{f"separation {table} in min": "leader M; M 1" for table in _TABLES},
        "profile p in min": "any: 4",
        "fleet": ";".join(["id entry time wake", *(f"F{n} {row} M" for n, row in enumerate(flights, 1))]),
        "departures": ";".join(["id time wake", *(f"D{n} {at} M" for n, at in enumerate(departures, 1))]),
        "options": options,
        "rules": rules,
    }
    text = "".join(f"{head} {{;{body};}};" for head, body in blocks.items())
    (problem,) = first_problems(language.loads(text.replace(";", "\n")))
    return problem


_OWN = "routes = per flight"
_LINE, _PRICED = "entry A at (0, 10); legs A, R", "deviation_weight = 1"
# The legs out of A and B cross, unless A goes round by V.
_CROSSING = """entry A at (-5, 20); entry B at (5, 20); fix P at (5, 10); fix Q at (-5, 10); fix V at (20, 30)
    legs A, P, R; legs B, Q, R; legs A, V, P"""

ON_NETWORKS = {
    "opposed_legs": network(_CROSSING, "A 08:00", "B 08:02", options=_OWN),
    "one_take_off": network(_LINE, "A 08:00", departures=["08:04"], options=_PRICED),
    "runway_cliques": network(_LINE, "A 08:00", departures=["08:04"], options=_PRICED),
    "closed_to_take_offs": network(
        _LINE, "A 08:00", departures=["08:10"], options=_PRICED, rules="runway R closed 08:09 to 08:12"
    ),
    # By way of P, F1 lands at 08:08 with a margin of 2 min, where the direct leg has 1.
    "take_off_margins": network(
        f"{_LINE}; fix P at (5, 5); legs A, P, R",
        "A 08:00",
        departures=["08:10"],
        options=f"{_PRICED}; speed_error = 20%",
        rules="runway R closed 08:03 to 08:05",
    ),
}

# On the leg to P, a flight is in the band only if it then flies straight to the runway.
_BAND = network(
    """entry A at (0, 20); fix P at (0, 10); fix Q at (8, 5); fix V at (-20, 15)
    legs A, P, R; legs P, Q, R; legs A, V, P
    obstacle City circle (0, 16) radius 1 NM below 4000 ft""",
    options="descent = 3 deg",
)

ON_NETWORKS_IN_M1 = {
    "own_out_degree": network(
        """entry A at (0, 20); fix P at (0, 10); fix Q at (5, 10); fix V at (5, 15)
        legs A, P, R; legs P, Q, V, P
        entry B at (-9, 9); fix W at (-5, 4); legs B, W, R""",
        "A 08:00",
        options=_OWN,
        rules="route A via Q",
    ),
    # The short way in and the short way out meet too sharply at X.
    "own_gentle_turns": network(
        """entry A at (0, 10); fix P at (5, 10); fix Q at (10, 20); fix X at (10, 10); fix F at (15, 5)
        fix G at (5, 7.5); legs A, P, X, F, R; legs A, Q, X, G, R""",
        "A 08:00",
        options=f"{_OWN}; min_turn_angle = 40",
    ),
    "long_enough_to_descend": network(
        "entry A at (0, 10) altitude 5000 ft; fix P at (9, 5); legs A, R; legs A, P, R",
        options="descent = 3 deg",
    ),
    "distance_to_go_on_route": _BAND,
    "distance_to_go_continues": _BAND,
}
