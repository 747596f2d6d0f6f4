"""Networks, flights' choices, departures and altitude in each kind of report but the page."""

import csv
import json
import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import tmadsl
from tests.report.test_forest import written
from tests.report.test_terminal import printed, rows
from tests.support import reports
from tests.support.network_reports import LONG, PLACES, SEVEN, lattice, mixed_plan, tree, trombone
from tmadsl import ir, report
from tmadsl.cli.program import run
from tmadsl.report import notebook
from tmadsl.report.complete import completed
from tmadsl.report.figures.on_axes import draw_plan
from tmadsl.report.figures.risk import places_figure
from tmadsl.report.figures.tree import tree_figure
from tmadsl.report.risk import Risk
from tmadsl.report.side_view import BandBlock, side_views
from tmadsl.report.tables import to_dataframe, to_xarray

C_EXTRA_NM = 50 + 4 * 4 - math.hypot(20, 30)  # its route and its holding, less the straight line


def leg_rows(folder, spec, plan):
    report.write_legs(spec, plan, folder / "legs.csv")
    return list(csv.DictReader((folder / "legs.csv").read_text().splitlines()))


def test_the_printed_plan_has_each_flight_s_choices_and_each_runway_s_order():
    text = printed(*trombone(), width=120)
    lines = [" ".join(row) for row in rows(text)]
    assert f"SOUTH/1 C M 28L slow 07:04:00 07:03:00 -1:00 4:00 07:22:00 {10 * C_EXTRA_NM:.0f}" in lines
    assert f"WEST/3 78.0 NM 1 flight {LONG}" in lines
    start = lines.index("Runway 28L") + 2
    assert lines[start : start + 2] == [
        "1 A arrival H 07:16:30 - 0:00",
        "2 D1 departure M 07:18:00 90 s +2:00",
    ]
    # Two minutes of shifts, two of D1's, and the 2.5 min that C's slow profile adds.
    assert "kg (3352.07 kg for 269.21 NM flown + 2 x 6.50 of deviation cost)" in text
    for part in ("2,141 kg (6,766 kg of CO2)", "too high as a total", "with 1 of the 3 unpublished"):
        assert part in " ".join(text.split())


def test_a_tree_on_a_network_merges_at_its_own_fixes():
    text = printed(*tree())
    assert "1 merge point BASE1" in text
    assert "MP1" not in text
    assert "no kg, as a flight has no burn" in text
    assert to_dataframe(tree()[1])["BASE1_s"].tolist() == [SEVEN + 690, SEVEN + 450]


def test_a_fix_named_like_a_column_does_not_replace_it(tmp_path):
    spec, plan = tree()
    fixes = tuple(replace(f, name="planned") if f.name == "BASE1" else f for f in spec.airspace.fixes)
    spec = replace(spec, airspace=replace(spec.airspace, fixes=fixes))
    first = next(csv.DictReader(written(tmp_path, ".csv", spec, plan).splitlines()))
    assert (first["planned"], first["at_planned"]) == ("07:00:00", "07:11:30")


def test_periods_add_up_and_keep_their_warnings():
    spec, plan = trombone()
    periods = (plan.periods[0], replace(plan.periods[0], warnings=("B lands on a closed runway",)))
    text = printed(replace(spec, periods=spec.periods * 2), replace(plan, periods=periods), 120)
    assert "Extra fuel     4,282 kg" in text.partition("All periods")[2]
    assert "Warning: period 2: B lands on a closed runway." in text


def test_the_tables_hold_choices_fuel_and_departures(tmp_path):
    spec, plan = trombone()
    frame = to_dataframe(plan).set_index("flight")
    choices = ["route", "profile", "held_s", "deviation_s", "distance_nm", "runway_order"]
    assert frame.loc["C", choices].tolist() == ["SOUTH BASE1 FAF 28L", "slow", 240, -60, 50, 3]
    assert frame.loc["C", "extra_co2_kg"] == pytest.approx(3.16 * 10 * C_EXTRA_NM)
    assert frame.loc["D1", ["movement", "runway_order", "deviation_s"]].tolist() == ["departure", 2, 120]
    assert frame.extra_fuel_kg.sum() == pytest.approx(plan.periods[0].extra_fuel_kg)
    listed = list(csv.DictReader(written(tmp_path, ".csv", spec, plan).splitlines()))
    assert [row["flight"] for row in listed] == frame.index.tolist()
    assert float(listed[0]["period_extra_fuel_kg"]) == pytest.approx(plan.periods[0].extra_fuel_kg)

    dataset = to_xarray(plan)
    assert dataset.waypoint.sel(flight="B").values.tolist() == LONG.split()
    assert (dataset.objective.units, dataset.departure_deviation_s.sel(departure="D1")) == ("kg", 120)
    dataset.to_netcdf(tmp_path / "plan.nc")
    assert xr.load_dataset(tmp_path / "plan.nc").identical(dataset)
    assert "<td>departure</td>" in notebook.html(replace(plan, airspace=None))


def test_the_leg_table_of_a_network(tmp_path):
    found = [row for row in leg_rows(tmp_path, *trombone()) if row["route"] == "WEST/2"]
    assert [row["waypoint"] for row in found] == ["WEST", "DOWN1", "DOWN2", "BASE1", "FAF", "28L"]
    base = found[3]
    figures = ("distance_nm", "to_go_nm", "turn", "turn_deg", "published")
    assert [base[name] for name in figures] == ["9.0", "20.0", "right", "90.0", "no"]
    assert int(base["altitude_ft"]) == round(200 + 20 * 6076.115 * math.tan(math.radians(3)))
    # The meridians converge: 20 NM east of the runway, the map's south is 0.45 degrees past true south.
    assert float(base["course_true_deg"]) == pytest.approx(180.45, abs=0.06)
    assert (found[-1]["latitude"], found[-1]["longitude"]) == ("53.4", "-6.25")


def test_a_network_that_marks_no_leg_is_not_called_published(tmp_path):
    spec, plan = trombone()
    legs = tuple(replace(leg, published=True) for leg in spec.airspace.legs)
    rows = leg_rows(tmp_path, replace(spec, airspace=replace(spec.airspace, legs=legs)), plan)
    assert {row["published"] for row in rows} == {""}


def test_a_grid_s_straight_runs_are_its_legs_and_geojson_names_their_ends(tmp_path):
    spec, plan = reports.published()
    found = [row for row in leg_rows(tmp_path, spec, plan) if (row["period"], row["entry"]) == ("1", "XILAN")]
    names = ("waypoint", "x_nm", "y_nm", "course_true_deg", "distance_nm", "turn")
    assert [[row[name] for name in names] for row in found[1:3]] == [
        ["MP1", "48.0", "42.0", "225.0", "16.97", ""],
        ["WP1", "42.0", "36.0", "225.0", "8.49", "right"],
    ]
    features = json.loads(written(tmp_path, ".geojson", *reports.fork(origin=(50, 8))))["features"]
    properties = [feature["properties"] for feature in features]
    assert next(p["waypoints"] for p in properties if p["kind"] == "route") == ["W", "WP1", "MP1", "RWY"]
    assert [p["name"] for p in properties if p["kind"] == "waypoint"] == ["WP1", "WP2"]


def test_the_geographic_exports_have_legs_altitudes_and_departures(tmp_path):
    features = json.loads(written(tmp_path, ".geojson", *trombone()))["features"]
    found = {(f["properties"]["kind"], f["properties"]["name"]): f["properties"] for f in features}
    assert found["leg", "DOWN2 BASE1"]["published"] is False
    assert found["route", found["flight", "B"]["route"]]["waypoints"] == LONG.split()
    assert (found["departure", "D1"]["runway_order"], found["obstacle", "City"]["ceiling_ft"]) == (2, 4000)
    text = written(tmp_path, ".scn", *trombone())
    for part in (
        "ADDWPT A,TMADOWN1,11000\n",
        "ADDWPT A,TMA28L,200\n",
        "00:07:00.00>CRE C,",
        "2: departure D1",
    ):
        assert part in text


def test_a_side_view_has_an_obstacle_where_the_route_passes_it():
    spec, plan = trombone()
    (view,) = side_views(spec.airspace, plan.periods)
    assert view.blocks == (BandBlock("City", pytest.approx(26), pytest.approx(32), 0, 4000),)
    assert view.slopes[0].points == ((50, 9000), (pytest.approx(8800 / 318.44, abs=0.01), 9000), (0, 200))
    assert len(tree_figure(spec.airspace, plan).axes) == 2
    assert side_views(spec.airspace, tree()[1].periods) == []


def test_no_route_seems_to_fly_through_what_only_another_passes_under():
    spec, plan = trombone()
    airway = replace(spec.airspace.obstacles[0], band=ir.Band(9_500, 12_000))
    under, rest = side_views(replace(spec.airspace, obstacles=(airway,)), plan.periods)
    assert [slope.route[0] for slope in under.slopes] == [PLACES["SOUTH"]]
    assert (len(under.blocks), len(rest.blocks), len(rest.slopes)) == (1, 0, 3)


def label_boxes(axes):
    renderer = FigureCanvasAgg(axes.figure).get_renderer()
    axes.figure.draw_without_rendering()
    return {text.get_text(): text.get_window_extent(renderer) for text in axes.texts}


def test_crowded_waypoints_have_names_that_do_not_collide():
    spec, plan = tree()
    crowd = tuple(ir.Fix(f"WAYP{n}", (-12 + 1.5 * (n % 6), -12 - 1.5 * (n // 6))) for n in range(36))
    airspace = replace(spec.airspace, fixes=spec.airspace.fixes + crowd)
    boxes = label_boxes(draw_plan(Figure(figsize=(6, 6)).add_subplot(), airspace, plan, 0))
    assert {"WEST", "28L", "DOWN1", "BASE1", "SPARE"} < boxes.keys()
    assert 10 < sum(name.startswith("WAYP") for name in boxes) < 36
    assert not any(a.overlaps(b) for a, b in combinations(boxes.values(), 2))


def test_a_lattice_names_only_the_waypoints_in_use_and_counts_its_legs():
    spec, plan = lattice(12)
    figure = tree_figure(spec.airspace, plan)
    names = {text.get_text() for text in figure.axes[0].texts}
    assert names == {"WEST", "SOUTH", "28L", "DOWN1", "DOWN2", "BASE1", "FAF"}
    assert {"8 published legs", "1,015 unpublished legs"} <= {t.get_text() for t in figure.legends[0].texts}


def test_each_label_of_the_risk_map_is_tied_to_its_bubble_and_clear_of_all():
    spec, plan = trombone()
    shares = {"FAF": 0.5, "FAFR": 0.3, "BASE1": 0.1}
    places = [{"node": name, "probability": share} for name, share in shares.items()]
    (axes,) = places_figure(Risk(spec, plan, {"places": places})).axes
    boxes = label_boxes(axes)
    bubbles = [each.get_window_extent() for each in axes.get_children() if isinstance(each, Circle)]
    assert len(bubbles) == 3
    for name, share in shares.items():
        assert not any(boxes[f"{name} {share:.1%}"].overlaps(bubble) for bubble in bubbles)
        assert any(
            len(line.get_xydata()) == 2
            and line.get_linewidth() < 1
            and tuple(line.get_xydata()[0]) == PLACES[name]
            for line in axes.lines
        )


def test_a_place_at_risk_is_given_as_on_the_map_s_axes():
    on_earth, plain = Risk(*reports.fork(origin=(50, 8)), {}), Risk(*reports.fork(), {})
    assert [on_earth.place(node) for node in ([2, 1], [1, 0])] == ["MP1", "6 NM W, 12 NM S"]
    assert plain.place([2, 1]) == "MP1 (2, 1)"


def test_the_command_writes_legs_alone_and_a_stored_plan_knows_each_flight_s_fuel(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    spec = str(Path(__file__).parents[2] / "specs" / "tiny.tma")
    plan = tmadsl.solve(tmadsl.load(spec))
    plan.save("plan.json")
    assert run(["report", spec, "plan.json", "--legs", "legs.csv"]) == 0
    assert Path("legs.csv").read_text().startswith("period,route,entry,runway,flights,sequence,waypoint,")
    for refused in ([], ["--legs", "legs.xlsx"], ["--legs", "legs.csv", "-o", "legs.csv"]):
        assert run(["report", spec, "plan.json", *refused]) == 2
    assert "named for two outputs" in capsys.readouterr().err
    fuel = tmadsl.read_plan("plan.json").to_dataframe().extra_fuel_kg
    assert fuel.sum(min_count=3) == pytest.approx(plan.periods[0].extra_fuel_kg)


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(n, marks=pytest.mark.long) for n in range(3, 60))]
)
def test_any_mix_of_features_is_priced_again_from_a_bare_plan_and_written(tmp_path, seed):
    spec, plan = mixed_plan(seed)
    unstated = dict.fromkeys(("objective", "tree_length", "flown_distance", "deviation_cost", "extra_nm"))
    bare = completed(spec, ir.Plan("optimal", tuple(replace(period, **unstated) for period in plan.periods)))
    assert [p.objective for p in bare.periods] == pytest.approx([p.objective for p in plan.periods])
    assert f"{plan.periods[0].objective:.4f} {spec.options.unit}" in printed(spec, plan, 200)
    assert len(to_dataframe(bare)) == sum(len(p.flights) + len(p.departures) for p in plan.periods)
    assert to_xarray(bare).sizes["flight"] == sum(len(period.flights) for period in plan.periods)
    on_earth = replace(spec, airspace=replace(spec.airspace, frame=ir.GeoFrame((50, 8), 0)))
    for suffix in (".csv", ".geojson", ".scn", ".html", *[".svg"] * (seed % 3 == 0)):
        assert plan.periods[0].flights[0].entry in written(tmp_path, suffix, on_earth, plan)
    assert {
        row["to_go_nm"] for row in leg_rows(tmp_path, spec, plan) if row["waypoint"] == row["runway"]
    } == {"0.0"}
