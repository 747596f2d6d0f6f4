import csv
import datetime
import json
import re
from dataclasses import replace

import pytest
import shapely
from pyproj import Geod

from tests.support import reports
from tmadsl import ir, report
from tmadsl.report.cells import safe_cell

ARLANDA, ON_180 = (59.64847, 17.95874), (-16.7, 179.95)
SQUARE = ((1, 2.2), (3, 2.2), (3, 3.2), (1, 3.2), (1, 2.2))
HOLE = ((1.2, 2.4), (1.2, 2.6), (1.4, 2.6), (1.4, 2.4), (1.2, 2.4))


@pytest.fixture
def export(tmp_path):
    def text(suffix, spec, plan):
        report.write(spec, plan, tmp_path / f"plan{suffix}")
        return (tmp_path / f"plan{suffix}").read_bytes().decode()

    return text


def csv_rows(text):
    return list(csv.DictReader(text.splitlines(keepends=True)))


def features(text, kind):
    return [feature for feature in json.loads(text)["features"] if feature["properties"]["kind"] == kind]


def commands(text):
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def test_csv_has_the_schedule_on_the_clock_and_in_seconds(export):
    text = export(".csv", *reports.fork())
    assert [",".join(row[:14]) for row in csv.reader(text.splitlines())] == [
        "period,flight,entry,wake,planned,scheduled,MP1,runway,planned_s,scheduled_s,deviation_s,MP1_s,"
        "runway_s,runway_name",
        "1,A,W,M,05:00:00,05:01:00,05:05:00,05:07:00,18000,18060,60,18300,18420,RWY",
        "1,B,E,M,05:03:00,05:04:00,05:08:00,05:10:00,18180,18240,60,18480,18600,RWY",
    ]
    assert [(row["M1"], row["M1_s"]) for row in csv_rows(text)] == [
        ("05:05:00", "18300"),
        ("05:08:00", "18480"),
    ]


def test_csv_has_dates_where_the_fleet_does(export):
    spec, plan = reports.fork(start=86_220)
    row = csv_rows(export(".CSV", replace(spec, date=datetime.date(2018, 5, 16)), plan))[0]
    assert (row["scheduled"], row["runway"]) == ("2018-05-16T23:58:00", "2018-05-17T00:04:00")


def test_csv_of_a_minimal_plan_with_gaps(export):
    rows = {row["flight"]: row for row in csv_rows(export(".csv", *reports.published_with_gaps()))}
    assert len(rows) == 16
    assert (rows["A6"]["planned"], rows["A6"]["deviation_s"], rows["A6"]["M2"]) == ("05:03:00", "-240", "")


def test_csv_names_stay_text(export):
    changed = {"=1+2": "'=1+2", "\x1b[31mred\r": "\\x1b[31mred\\r"}
    found = {row["flight"] for row in csv_rows(export(".csv", *reports.hostile()))}
    assert found == {changed.get(name, name) for name in reports.HOSTILE_NAMES}


@pytest.mark.parametrize("text", ["=A1", "+1", "-1", "@SUM(A1)", "  =A1", "＝A1"])
def test_a_formula_is_disarmed(text):
    assert safe_cell(text) == f"'{text}"


@pytest.mark.parametrize(
    ("text", "safe"), [("\n=A1", "'\n'=A1"), ("a;=A1;b", "a;'=A1;b"), ("a\n@b", "a\n'@b"), ("a-1;b", "a-1;b")]
)
def test_a_formula_is_disarmed_wherever_a_spreadsheet_may_start_a_cell(text, safe):
    assert safe_cell(text) == safe


def test_geojson_is_longitude_first_and_true_to_scale(export):
    text = export(".geojson", *reports.fork(origin=ARLANDA))
    assert features(text, "runway")[0]["geometry"] == {"type": "Point", "coordinates": [17.95874, 59.64847]}
    route = features(text, "route")[0]
    metres = Geod(ellps="WGS84").geometry_length(shapely.geometry.shape(route["geometry"]))
    assert metres / 1852 == pytest.approx(route["properties"]["length_nm"], abs=0.01) == 20.485
    assert features(text, "flight")[1]["properties"]["times_s"] == [18240, 18360, 18480, 18600]
    assert [len(features(text, kind)) for kind in ("entry", "merge", "route")] == [2, 1, 2]


def test_geojson_cuts_lines_at_180_degrees_in_the_direction_of_flight(export):
    west, east = (f["geometry"] for f in features(export(".geojson", *reports.fork(origin=ON_180)), "route"))
    assert (west["type"], east["type"]) == ("LineString", "MultiLineString")
    first, second = east["coordinates"]
    assert (first[-1][0], second[0][0], second[-1]) == (-180, 180, [179.95, -16.7])
    assert first[-1][1] == second[0][1]


@pytest.mark.parametrize(
    ("origin", "parts"), [(ARLANDA, 1), (ON_180, 2), ((-16.7, -179.95), 2), ((0, 180), 2)]
)
def test_geojson_obstacles_keep_their_holes_area_and_winding(export, origin, parts):
    spec, plan = reports.fork(origin=origin, obstacles=(ir.Obstacle("Zone", outlines=(SQUARE, HOLE)),))
    area = shapely.geometry.shape(features(export(".geojson", spec, plan), "obstacle")[0]["geometry"])
    polygons = shapely.get_parts(area)
    assert area.is_valid
    assert len(polygons) == parts
    assert all(p.exterior.is_ccw and p.bounds[2] - p.bounds[0] < 1 for p in polygons)
    assert [ring.is_ccw for p in polygons for ring in p.interiors] == [False]
    square_metres = Geod(ellps="WGS84").geometry_area_perimeter(area)[0]
    assert square_metres / 1852**2 == pytest.approx(36 * (2 - 0.04), rel=0.01)


def test_geojson_names_stay_text(export):
    text = export(".geojson", *reports.hostile())
    assert [feature["properties"]["name"] for feature in features(text, "flight")] == reports.HOSTILE_NAMES
    assert "\x1b" not in text


def test_a_scenario_gives_every_waypoint_a_time_and_no_speed(export):
    lines = commands(export(".scn", *reports.fork(origin=ARLANDA, wind=ir.Wind(270, 30))))
    assert "00:00:00.00>DEFWPT TMA2X2,59.648470,17.958740,FIX" in lines
    assert "00:00:00.00>WIND 59.648470,17.958740,270,30" in lines
    created, *rest = (line.removeprefix("00:03:00.00>") for line in lines if " B" in line)
    # 180 kt over the ground into a 30 kt wind is 210 kt true, which is 192 kt calibrated at 6,146 ft.
    assert re.fullmatch(r"CRE B,A320,59\.448\d+,18\.350\d+,270\.\d,6146,192", created)
    assert rest == [
        "ADDWPT B,TMA3X0,4346",
        "ADDWPT B,TMA2X1,1800",
        "ADDWPT B,TMA2X2,0",
        "RTA B,TMA3X0,00:05:00.00",
        "RTA B,TMA2X1,00:07:00.00",
        "RTA B,TMA2X2,00:09:00.00",
        "AT B,TMA2X2,DO,DEL B",
        "LNAV B,ON",
        "VNAV B,ON",
    ]


def test_no_name_becomes_a_bluesky_command(export):
    spec, plan = reports.hostile()
    text = export(".scn", replace(spec, flights=tuple(replace(f, type="A;QUIT") for f in spec.flights)), plan)
    known = r"\d\d:\d\d:\d\d\.00>(PAN|DEFWPT|CRE|ADDWPT|RTA|LNAV|VNAV) [A-Z0-9,.:]+|.*>AT \w+,\w+,DO,DEL \w+"
    assert all(re.fullmatch(known, line) for line in commands(text))
    assert text.isascii()
    assert not set(text) & set(";\\\x1b\r")


def test_callsigns_are_distinct_and_none_means_a_group(export):
    ids = ("SAS6", "SAS6/2", "sas-6", "all", "*", "7", "TMA2X2")
    callsigns = re.findall(r">CRE (\w+),", export(".scn", *reports.fork(ids, origin=ARLANDA)))
    assert callsigns == ["SAS6", "SAS6X2", "SAS6X3", "ALLX2", "F", "F7", "TMA2X2X2"]


def test_geographic_exports_without_a_plan_hold_the_airspace(export):
    spec, plan = reports.fork(origin=ARLANDA)[0], ir.Plan("infeasible", (ir.PeriodPlan("infeasible"),))
    assert len(json.loads(export(".geojson", spec, plan))["features"]) == 3
    assert "CRE" not in export(".scn", spec, plan)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.geojson", "plain grid"),
        ("a.scn", "plain grid"),
        ("a.doc", r"end the name in \.html"),
        ("no/a.csv", "cannot write"),
    ],
)
def test_a_refused_file_is_not_written(tmp_path, name, message):
    with pytest.raises(ir.SpecError, match=message):
        report.write(*reports.fork(), tmp_path / name)
    assert not any(tmp_path.iterdir())
