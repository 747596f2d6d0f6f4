"""Past each stated limit comes one error, which says what shrinks the problem."""

import pytest

from tests.support.spec_texts import GEOGRAPHIC, errors_of, fleet_at, loaded, only_error, spec_text
from tmadsl.inputs.log import MAX_ERRORS
from tmadsl.ir import limits

ENTRIES = "".join(f"entry E{x} at ({x}, 2)\n" for x in range(limits.MAX_ENTRIES))
OWN_WINDOW = "fleet {\n id entry time wake latest\n F1 A 08:00 M 14:00\n}"
SHAPES = "".join(f"obstacle O{n} circle 48.7N 3.2E radius 1 NM\n" for n in range(limits.MAX_SHAPES - 1))
ZIGZAG = "obstacle Z polygon " + ", ".join(f"{10 + 60 * (n % 2)}N {n / 100}E" for n in range(200))
CROWD = fleet_at(*["08:00"] * (limits.MAX_PERIOD_FLIGHTS + 1))

TOO_LARGE = {
    "spacing": spec_text().replace("5 x 4", "101 x 100"),
    "merge entries": spec_text().replace("5 x 4", "40 x 4").replace("entry A", ENTRIES + "entry A"),
    "raise `spacing`": spec_text().replace("5 x 4", "5 x 200").replace("(0, 3)", "(0, 121)"),
    "shorter periods": spec_text(fleet=CROWD),
    "longer periods": spec_text("periods every 1 s", fleet=fleet_at("08:00", "14:00")),
    "time_step": spec_text("options {\n window = 3 h\n time_step = 1 s\n}"),
    "fewer tables": spec_text('fleet from "a.csv"\n' * limits.MAX_FLEETS),
    "GeoJSON": GEOGRAPHIC.replace("margin 2", SHAPES),
    "near the airport": GEOGRAPHIC.replace("margin 2", ZIGZAG),
    "narrow it": spec_text("options { time_step = 1 s }", fleet=OWN_WINDOW),
}


@pytest.mark.parametrize("remedy", TOO_LARGE)
def test_past_a_limit(remedy):
    error = only_error(TOO_LARGE[remedy])
    assert "the limit is" in error.message
    assert remedy in error.hint


def test_at_the_limits():
    text = spec_text("options { time_step = 1 s }").replace("5 x 4", "100 x 100")
    spec = loaded(text, max_edges=str(limits.MAX_EDGES), window=f"{limits.MAX_WINDOW_STEPS // 2} s")
    assert spec.airspace.columns * spec.airspace.rows == limits.MAX_GRID_NODES


def test_too_much_text():
    assert "larger than the limit" in only_error(spec_text("#" * limits.MAX_SPEC_BYTES)).message


def test_what_is_no_spec_is_not_read_to_its_end():
    errors = errors_of("}\n" * 10 * MAX_ERRORS)
    assert len(errors) == MAX_ERRORS + 1
    assert errors[-1].message == "stopped after 1,000 errors"
