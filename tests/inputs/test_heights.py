import json
import math

import pytest

from tests.inputs.test_shape_files import OPENAIR, POLYGON, RING, kml
from tmadsl.inputs.log import Log
from tmadsl.inputs.shapes.bands import bands_of
from tmadsl.inputs.shapes.shape_files import read_zones
from tmadsl.ir import Location, SpecError

GND, UNL, FIELD = -math.inf, math.inf, 100
HERE = Location("spec.tma")


def read(folder, content, ground_ft=FIELD):
    (folder / "zones").write_text(content, encoding="utf-8")
    log = Log()
    bands = bands_of(read_zones(folder / "zones", HERE, log), ground_ft, HERE, log)
    limits = [band and (round(band.floor_ft, 0), round(band.ceiling_ft, 0)) for band in bands]
    return limits, " ".join(note.message for note in log.notes)


def openair(floor, ceiling):
    return OPENAIR.replace("AL GND", f"AL {floor}\nAH {ceiling}")


def geojson(properties):
    geometry = {"type": "Polygon", "coordinates": [RING]}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


@pytest.mark.parametrize(
    ("floor", "ceiling", "band", "note"),
    [
        ("GND", "FL95", (GND, 9500), ""),
        ("SFC", "fl 065", (GND, 6500), ""),
        ("2500 ft (762 m)", "5500 ft AMSL/1700 m", (2500, 5500), ""),
        ("0", "2500ft AGL", (GND, 2600), "above the first runway"),
        ("1500 m MSL", "UNL", (4921, UNL), ""),
        ("1000F GND", "4500F AMSL", (1100, 4500), "above the first runway"),
        ("300m ASFC", "10,000 ft ; by day", (1084, 10000), "above the first runway"),
        ("2500MSL", "3500 ALT * QNH", (2500, 3500), "taken in feet"),
        ("1000MAMSL", "UNLIMITED", (3281, UNL), ""),
        ("1000 ft AGL", "1050 ft MSL", (GND, 1050), "above the first runway"),
        ("GND", "UNL", None, ""),
        ("FL50", "", (5000, UNL), "no ceiling"),
    ],
)
def test_openair_heights(tmp_path, floor, ceiling, band, note):
    limits, notes = read(tmp_path, openair(floor, ceiling))
    assert limits == [band]
    assert note in notes if note else not notes


def test_each_record_keeps_its_own_heights(tmp_path):
    circle = "AC Q\nV X=59:18 N 018:30 E\nDC 2\nAH FL200\nAL FL100\n"
    assert read(tmp_path, openair("GND", "FL50") + circle + OPENAIR)[0] == [(GND, 5000), (10000, 20000), None]


OPENAIP = {
    "lowerLimit": {"value": 1000, "unit": 1, "referenceDatum": 0},
    "upperLimit": {"value": 95, "unit": 6, "referenceDatum": 2},
}


@pytest.mark.parametrize(
    "properties",
    [
        OPENAIP,
        {key: json.dumps(limit) for key, limit in OPENAIP.items()},
        {
            "lowerCeiling": {"value": 1000, "unit": "FT", "referenceDatum": "GND"},
            "upperCeiling": {"value": 95, "unit": "FL", "referenceDatum": "STD"},
        },
        {"LOWER_VAL": 1000, "LOWER_UOM": "FT", "LOWER_CODE": "SFC", "UPPER_VAL": "95", "UPPER_UOM": "FL"},
        {"valDistVerLower": 1100, "uomDistVerLower": "FT", "valDistVerUpper": 95, "uomDistVerUpper": "FL"},
        {"lower": 304.8, "lowerVerticalReference": "AGL", "upper": 2895.6, "uomDimensions": "M"},
        {"Floor": "1000 ft AGL", "Ceiling": "FL95", "ceiling_m": 2896, "type": "R"},
        {"min_alt_ft": 1100, "max_alt_ft": 9500.0},
        {"min_fl": 11, "max_fl": 95},
        {"base": "1100 ft", "top": "9500 ft", "lower_desc": None},
    ],
)
def test_the_properties_of_exports(tmp_path, properties):
    limits, notes = read(tmp_path, geojson(properties))
    assert limits == [(1100, 9500)]
    assert "no unit" not in notes


@pytest.mark.parametrize(
    "about",
    [
        '<ExtendedData><Data name="Base"><value>FL50</value></Data>'
        '<SchemaData><SimpleData name="Top">FL95</SimpleData></SchemaData></ExtendedData>',
        "<description><![CDATA[<b>Floor:</b> FL50<br>Ceiling: FL95]]></description>",
        "<description>Floor: 5,000 ft, Upper limit: FL95</description>",
        "<description><![CDATA[<tr><td>Lower limit:</td> <td>FL50</td></tr><tr><th>Upper limit</th>"
        "<td>FL95</td></tr>]]></description>",
    ],
)
def test_kml_heights(tmp_path, about):
    assert read(tmp_path, kml(about + POLYGON)) == ([(5000, 9500)], "")


def test_the_sides_of_a_map_cell_are_no_heights(tmp_path):
    assert read(tmp_path, geojson({"left": 18.2, "right": 18.6, "top": 59.4, "bottom": 59.2}))[0] == [None]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (openair("GND", "2500 ft (1000 m)"), "cannot read the ceiling"),
        (openair("GND", "2500 ft / 2500 ft AGL"), "cannot read the ceiling"),
        (openair("GND", "by NOTAM"), 'ceiling "by NOTAM" of "Zon Ö"'),
        (openair("GND", "2.500 ft"), "cannot read"),
        (openair("GND", "FL65 or 1000 ft AGL"), "cannot read"),
        (openair("GND", "FL65\nAH FL95"), "FL65 or FL95"),
        (openair("FL95", "FL65"), "not below its ceiling"),
        (geojson({"upperLimit": {"value": 95, "unit": 4, "referenceDatum": 1}}), "cannot read"),
        (geojson({"ceiling": "FL95", "top": "FL50"}), "FL95 or FL50"),
    ],
    ids=range(9),
)
def test_a_bad_height_matters_only_with_descent(tmp_path, content, cause):
    limits, notes = read(tmp_path, content, ground_ft=None)
    assert (limits, "are ignored" in notes) == ([None], True)
    with pytest.raises(SpecError, match=cause):
        read(tmp_path, content)
