"""The figures that the worked studies state."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.long
def test_the_study_s_optima_and_prices_are_true(cli):
    page = (ROOT / "docs/study-rules.md").read_text(encoding="utf-8")
    before = cli("solve --json --set time_step=10s", ROOT / "specs/vienna-no-rules.tma").json["periods"][0]
    after = cli("explain --prices --json", ROOT / "specs/vienna.tma").json
    assert f"| {before['objective']:.2f} NM | {after['objective']:.2f} NM |" in page
    assert len(after["prices"]) == 7
    assert all(f" {price['nm']:.2f} NM  {price['rule']} " in page for price in after["prices"])


@pytest.mark.long
def test_the_savings_in_fuel_are_true(cli):
    page = (ROOT / "docs/study-fuel.md").read_text(encoding="utf-8")
    cli("new today --airport ZZZZ --runway 27 --procedures", ROOT / "specs/made-up-procedures.txt")
    cli("design today -o proposed.tma")
    printed = "".join(cli(f"versus today proposed.tma {more}").out for more in ("", "--set min_distance=3"))
    assert re.findall("^B saves .*", page, re.M) == re.findall("^B saves .*", printed, re.M) != []
