"""What `check` says of runways, fixes, areas, rules and scenarios."""

import json

import pytest

from tests.support.spec_texts import SCENARIOS
from tmadsl.cli.program import run


@pytest.fixture
def check(tmp_path, capsys):
    def checked(text, *flags):
        (tmp_path / "spec.tma").write_text(text, encoding="utf-8")
        assert run(["check", str(tmp_path / "spec.tma"), *flags]) == 0
        return capsys.readouterr()

    return checked


def test_the_summary_has_all_that_was_declared(check):
    text = SCENARIOS + "rules { route KERAX via Main }"
    lines = [" ".join(line.split()) for line in check(text).out.splitlines()]
    assert "Runway 25R at (6, 8), heading 249.6; moved 5.3 NM and turned 0.1 deg to fit the grid" in lines
    assert {"mon 2 75.0%", "gale 1 25.0%", "route KERAX via Main"} <= set(lines)
    found = json.loads(check(text, "--json").out)
    assert [*found["runways"], *found["fixes"], *found["areas"]] == ["25L", "25R", "Main", "City"]
    assert found["rules"] == ["the heading of entry KERAX", "route KERAX via Main"]
    assert [(p["scenario"], p["weight"]) for p in found["periods"]] == [("mon", 0.75), ("gale", 0.25)]


@pytest.mark.parametrize(
    ("spacing", "heading", "warnings"),
    [("3", "249.6", []), ("6", "249.6", ["moved 5.3 NM"]), ("3", "235", ["turned 15 deg"])],
)
def test_a_runway_that_fits_badly_is_warned_of(check, spacing, heading, warnings):
    said = check(SCENARIOS.replace("249.6", heading), "--set", f"spacing={spacing}").err.splitlines()
    expected = [f'warning: runway "25R" is {how} to fit the grid' for how in warnings]
    assert [line for line in said if line.startswith("warning")] == expected


def test_rules_that_leave_an_entry_no_route_are_noted(check):
    said = check(SCENARIOS + "rules { route KERAX at most 10 NM }").err
    assert 'entry "KERAX" has no route' in said
    assert "rules, obstacles" in said
