"""Several runways, scenarios, fixes and areas in each kind of report but the page."""

import csv
import datetime
import json
import re
from dataclasses import replace

import pytest

from tests.report.test_terminal import printed, rows
from tests.support import reports
from tmadsl import ir, report
from tmadsl.report import notebook
from tmadsl.report.basemap import Basemap
from tmadsl.report.complete import completed
from tmadsl.report.figures.tree import tree_figure
from tmadsl.report.gaps import carried_over
from tmadsl.report.tables import to_dataframe, to_xarray

ODD = "<b>$x$"


def written(folder, suffix, spec, plan):
    report.write(spec, plan, folder / f"plan{suffix}")
    return (folder / f"plan{suffix}").read_text()


def test_the_printed_plan_has_one_tree_and_compares_the_scenarios():
    spec, plan = reports.forest()
    text, calm = printed(spec, plan, width=120), plan.periods[0]
    for once in ("Marks are", "runway X (unused)", "fix MP1", "merge point MP_1", "Note: the common tree"):
        assert text.count(once) == 1
    costs = [f"{calm.flown_distance:.2f}", "0.00", f"{calm.objective:.2f}", f"{calm.own_best:.2f}", "0.00"]
    assert ["calm", "0.75", "3", *costs] in [row[:8] for row in rows(text)]
    assert ["E", "B", "M", "R"] in [row[:4] for row in rows(text)]
    assert "2 on runway L (least gap 180 s" in text
    assert "NM flown with area factors" in text


def test_thirty_scenarios_take_a_line_each():
    spec, plan = reports.forest()
    names = [{"scenario": f"day{number}", "weight": 1 / 30} for number in range(30)]
    spec = replace(spec, periods=tuple(replace(spec.periods[0], **each) for each in names))
    text = printed(
        spec, replace(plan, periods=tuple(replace(plan.periods[0], **each) for each in names)), 120
    )
    assert sum(line.startswith("day") for line in text.splitlines()) == 30
    assert len(text.splitlines()) < 65


def test_a_bare_plan_gets_its_objective_with_area_factors_and_its_runways():
    spec, plan = reports.forest()
    bare = tuple(
        ir.PeriodPlan(p.status, p.routes, tuple(replace(f, planned=None, runway=None) for f in p.flights))
        for p in plan.periods
    )
    whole = completed(spec, ir.Plan("optimal", bare))
    assert whole.objective == pytest.approx(plan.objective)
    assert [period.flights for period in whole.periods] == [period.flights for period in plan.periods]
    assert whole.periods[1].tree_changes is None
    assert carried_over(whole, 1, spec.separation) == []


def test_trees_have_their_runway_s_colour_and_strips_point_the_way():
    spec, plan = reports.forest()
    basemap = Basemap.around(spec.airspace, plan)
    colours = {stroke.entries: stroke.colour for stroke in basemap.strokes(plan.periods[0].routes)}
    assert colours["W",] == colours["N",] == colours["W", "N"] != colours["E",]
    tips = [basemap.strip(runway)[2] for runway in spec.airspace.runways]
    assert tips[0][0] == 0 > tips[0][1]
    assert tips[2][0] > 8 and tips[2][1] == -2
    (axes,) = tree_figure(spec.airspace, plan).axes
    assert {"L", "R", "X (unused)", "MP1", "MP_1", "Town"} <= {text.get_text() for text in axes.texts}
    assert f"2 scenarios: calm, {ODD}" in axes.get_title()


def test_tables_name_runways_and_scenarios(tmp_path):
    spec, plan = reports.forest()
    frame, dataset = to_dataframe(plan), to_xarray(plan)
    assert frame.runway.tolist() == dataset.runway.values.tolist() == ["L", "L", "R"] * 2
    assert frame.scenario.tolist() == dataset.flight_scenario.values.tolist() == ["calm"] * 3 + [ODD] * 3
    assert dataset.weight.values.tolist() == [0.75, 0.25]
    last = list(csv.DictReader(written(tmp_path, ".csv", spec, plan).splitlines()))[-1]
    assert (last["runway"], last["runway_name"], last["scenario"]) == ("08:03:00", "R", ODD)
    assert ODD not in notebook.html(plan)


def test_a_scenario_of_a_date_has_its_times_on_that_date(tmp_path):
    spec, plan = reports.forest()
    days = zip(spec.periods, ("2021-10-07", "2021-10-09"), strict=True)
    periods = tuple(replace(period, scenario=day) for period, day in days)
    text = written(tmp_path, ".csv", replace(spec, periods=periods, date=datetime.date(2021, 10, 7)), plan)
    assert {row["scenario"] == row["runway"][:10] for row in csv.DictReader(text.splitlines())} == {True}


def test_geojson_has_the_whole_airspace_and_the_tree_once(tmp_path):
    found = [
        each["properties"]
        for each in json.loads(written(tmp_path, ".geojson", *reports.forest()))["features"]
    ]
    assert [each["heading"] for each in found if each["kind"] == "runway"] == [180, 180, 90]
    assert {("fix", "MP1"), ("area", "Town")} <= {(each["kind"], each["name"]) for each in found}
    assert [each["runway"] for each in found if each["kind"] == "route"] == ["L", "L", "R"]
    assert (found[-1]["scenario"], found[-1]["runway"]) == (ODD, "L")


def test_bluesky_flies_each_flight_to_its_runway_and_scenarios_in_turn(tmp_path):
    text = written(tmp_path, ".scn", *reports.forest())
    ends = dict(re.findall(r">AT (\w+),(\w+),DO", text))
    assert (ends["A"], ends["B"], ends["BX2"]) == ("TMA2X1", "TMA3X1", "TMA3X1")
    times = re.findall(r"^([\d:.]+)>", text, re.MULTILINE)
    assert times == sorted(times)
    assert "00:16:00.00>CRE AX2" in text
