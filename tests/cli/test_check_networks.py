"""What `check` says of networks, departures, altitudes and fixes."""

import json
import re

import pytest

from tests.support.spec_texts import NETWORK, SCENARIOS, network_text
from tmadsl.cli.program import run


@pytest.fixture
def check(tmp_path, capsys):
    def checked(text, *flags, exit_code=0):
        (tmp_path / "spec.tma").write_text(text)
        assert run(["check", str(tmp_path / "spec.tma"), *flags]) == exit_code
        said = capsys.readouterr()
        return json.loads(said.out) if "--json" in flags else " ".join((said.out + said.err).split())

    return checked


def test_a_network(check):
    said = check(NETWORK)
    for words in (
        "Network 12 nodes, 15 legs, 4 of them unpublished",
        "RWY, heading 180, elevation 328 ft",
        "Town (below 2,000 ft), Airway (9,000 to 12,000 ft)",
        "Departures 1 (1 M), 08:10",
        "each flight's own route; a profile for 2 flights; holding for 3 min to 20 min",
        "W 1 38.1 NM 3 9,000 ft",
    ):
        assert words in said
    found = check(NETWORK, "--json")
    assert (found["routes"], found["departures"], found["areas"]) == (
        {"W": 3, "E": 3},
        1,
        {"Lake": {"nodes": ["N1"]}},
    )
    assert found["network"] == {"nodes": 12, "legs": 15, "unpublished_legs": 4}


def test_an_entry_that_is_too_high(check):
    assert "it needs 93.2 NM to descend from 30,000 ft" in check(NETWORK.replace("FL90", "FL300"))


def test_many_routes(check):
    layers = [["A"], *([f"L{n}", f"R{n}"] for n in range(14)), ["FAF"]]
    lines = [f"fix L{n} at (-9, {40 + n})\n fix R{n} at (9, {40 + n})" for n in range(14)]
    lines += [f"legs {a}, {b}" for n in range(15) for a in layers[n] for b in layers[n + 1]]
    text = network_text("\n".join(lines))
    assert "Routes at least 10,000" in check(text)
    assert "over 2,000 routes" in check(text, "--set", "routes=per flight", exit_code=2)


def test_every_fix_shows_how_far_it_snapped(check):
    fixes = "".join(f"airspace {{ fix F{n} at 50.{n + 10}N 9.2E }}\n" for n in range(12))
    table = check(SCENARIOS + fixes).split("Fix Node Snapped by")[1]
    assert len(re.findall(r"\w+ \(\d+, \d+\) [\d.]+ NM", table)) == 13
    assert "F11 (" in table
