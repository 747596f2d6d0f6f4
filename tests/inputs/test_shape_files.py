import json

import pytest

from tests.inputs.test_formats import zipped
from tests.support.fleets import ARLANDA, load_spec, noted, only_error
from tmadsl.inputs.coordinates import parse_position, parse_positions

FLEET = "fleet {\n id entry time wake\n A HMR 05:03 M\n}"
BOX = "polygon 59.2N 18.2E, 59.2N 18.6E, 59.4N 18.6E, 59.4N 18.2E"
RING = [[18.2, 59.2], [18.6, 59.2], [18.6, 59.4], [18.2, 59.4], [18.2, 59.2]]
CORNERS = "<coordinates>" + "\n".join(f"{x}, {y},0" for x, y in RING) + "</coordinates>"
POLYGON = f"<Polygon><outerBoundaryIs><LinearRing>{CORNERS}</LinearRing></outerBoundaryIs></Polygon>"
POINT = "<Point><coordinates>18,59</coordinates></Point>"
OPENAIR = """* Zones
AC R
AN Zon Ö
AL GND
DP 59:12:00 N 018:12:00 E  * south-west
dp\t59:12.0N 18:36.0E
DP 59:23:60 N 018:36 E
DP 59.4N 18.2E
"""


def kml(body, space='xmlns="http://www.opengis.net/kml/2.2"'):
    return f'<?xml version="1.0"?>\n<kml {space}><Folder><Placemark>{body}</Placemark></Folder></kml>'


def load(folder, shape, kind="obstacle"):
    if not isinstance(shape, str) or not shape.startswith(("polygon", "circle")):
        (folder / "zones").write_bytes(shape.encode() if isinstance(shape, str) else shape)
        shape = 'from "zones"'
    return load_spec(folder, FLEET, ARLANDA.replace("}", f"{kind} Z {shape}\n}}"))


def edges(folder, shape):
    return load(folder, shape).airspace.obstacles[0].edges


def in_one_run(corners):
    return kml(POLYGON.replace(CORNERS, f"<coordinates>{corners}</coordinates>"))


def linking(*links):
    return kml("".join(f"<NetworkLink><Link><href>{link}</href></Link></NetworkLink>" for link in links))


SAME_BOX = {
    "commas, with heights": in_one_run(", ".join(f"{x},{y},0" for x, y in RING)),
    "commas, 12 numbers": in_one_run(",".join(f"{x},{y},15.5" for x, y in RING[:4])),
    "commas, no heights": in_one_run(",".join(f"{x},{y}" for x, y in [*RING, RING[0]])),
    "kmz with layers": zipped(
        {
            "doc.kml": linking("./in/A.kml"),
            "in/a.kml": linking("b%20c.kml", "../doc.kml"),
            "in/b c.kml": kml(POLYGON),
        }
    ),
    "openair with extensions": OPENAIR.replace(
        "AL GND", "TW MON.07:00L-17:00L\nFR Tower 118.5\nV T=1\nAL GND"
    ),
    "openair with remarks": "; Zones\n"
    + OPENAIR.replace("* south-west", "; 2nd mill; then east")
    .replace("36.0E", "36.0E // road")
    .replace("59.4N 18.2E", "59.4N;18.2E;(bridge)"),
    "kml": kml(POLYGON),
    "old kml": kml(
        f"<MultiGeometry>{POINT}{POLYGON}</MultiGeometry><gx:x/>", 'xmlns="http://earth.google.com/kml/2.1"'
    ),
    "closed path": kml(f"<LineString>{CORNERS}</LineString>", "").encode("utf-16"),
    "kmz": zipped({"doc.kml": kml(POLYGON), "files/icon.png": "x"}),
    "openair": OPENAIR.replace("\n", "\r\n").encode("cp1252"),
    "empty parts": json.dumps(
        {
            "type": "GeometryCollection",
            "geometries": [
                {"type": "MultiPolygon", "coordinates": [[], [RING, []]]},
                {"type": "Polygon", "coordinates": [[]]},
                {"type": "Point", "coordinates": []},
            ],
        }
    ),
    "aip": "polygon 591200N 0181200E - 591200N 0183600E – 592360N 0183600E - 592400N 0181200E",
    "aip with commas": (
        "polygon 59°12'00\"N , 018°12'00\"E - 59°12'00\"N , 018°36'00\"E - "
        "59°24'00\"N , 018°36'00\"E - 59°24'00\"N , 018°12'00\"E"
    ),
    "decimal commas": "polygon 59,2N 18,2E, 59,2N 18,6E, 592400,00N 0183600,00E - 59,4N 18,2E",
}


@pytest.mark.parametrize("name", SAME_BOX)
def test_each_format_gives_the_same_obstacle(tmp_path, name):
    assert edges(tmp_path, SAME_BOX[name]) == edges(tmp_path, BOX) != frozenset()


def test_a_remark_may_follow_an_arc(tmp_path):
    arc = "AC R\nV X=59:18 N 018:24 E{0}\nV D=-{0}\nDA 5,90,270{0}\n"
    arc += "DB 59:18 N 018:14 E, 59:18 N 018:34 E{0}\nDC 2{0}"
    assert edges(tmp_path, arc.format(" ; the mast, 2 NM")) == edges(tmp_path, arc.format("")) != frozenset()


def test_a_kmz_names_what_it_leaves_out(tmp_path):
    layers = {"doc.kml": linking("a.kml", "elsewhere.kml"), "a.kml": kml(POLYGON), "old.kml": kml(POLYGON)}
    assert noted(load(tmp_path, zipped(layers)), "left out 1 link and 1 unlinked KML file")


def test_what_encloses_nothing_is_left_out_with_a_note(tmp_path):
    spec = load(tmp_path, kml(POINT + POLYGON), "area")
    assert (len(spec.airspace.areas), len(noted(spec, "left out 1 point"))) == (1, 1)


def test_an_openair_name_may_stand_before_its_class(tmp_path):
    assert edges(tmp_path, OPENAIR + "AN Next\n" + OPENAIR) == edges(tmp_path, BOX)


def test_openair_circles_and_arcs(tmp_path):
    start = "AC D\nV X=59:18:00 N 018:30:00 E\n"
    whole = edges(tmp_path, "circle 59.3N 18.5E radius 10 NM")
    assert edges(tmp_path, start + "DC 10") == whole
    east, west = (edges(tmp_path, f"{start}V D={way}\nDA 10,0,180") for way in "+-")
    assert (east | west, east == west) == (whole, False)
    assert edges(tmp_path, start + "DB 59:27:58.5 N 018:30:00 E, 59:08:01.5 N 018:30:00 E") == east
    assert edges(tmp_path, "polygon 59.3N 18.75E, 59.4N 18.6E, 59.2N 18.6E") <= east


@pytest.mark.parametrize(
    ("content", "cause", "line"),
    [
        (OPENAIR.replace("59.4N", "99.4N"), "beyond 90", 8),
        (OPENAIR + "DB 59:12 N 18:12 E, 59:13 N 18:12 E", "needs a centre", 9),
        (OPENAIR + "V X=59:12 N 18:12 E\nDC -1", "radius", 10),
        (OPENAIR + "AN Next\nDP 59.1N 17.2E", "put an `AC` line", 9),
        (OPENAIR + "AL FL50\nDP 59.1N 17.2E", "put an `AC` line", 9),
        (OPENAIR + "XY 1", "no command", 9),
        (OPENAIR + "PD 59:24:00 N 018:00:00 E", "no command", 9),
        (OPENAIR + "DP 59:24 N 018:00 E; 59:20 N 018:00 E", "cannot read", 9),
        (in_one_run("18.2,59.2,0,18.6,59.2,18.6,59.4,0"), "space between corners", None),
        (kml(POLYGON).replace("</Folder>", ""), "not valid KML", 6),
        (kml(POINT), "only 1 point", None),
        (kml(POLYGON.replace(".", ",")), "decimal points", None),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml/>', "entities", None),
        ("<gpx/>", "<gpx>, and not KML", None),
        (zipped({"a.shp": b"\0\0\x27\x0a", "a.dbf": "x"}), "a shapefile", None),
        ("lat,lon\n59,18", "not in a known format", None),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_bad_shape_file_is_explained(tmp_path, content, cause, line):
    error = only_error(load, tmp_path, content)
    assert cause in error.message
    assert error.location.line == line if line else error.location.file.endswith(".tma")


@pytest.mark.parametrize(
    "text",
    [
        "N059.33.00.000 E018.00.00.000",
        "N59.33.00:E18.00.00",
        "59.33.00N 18.00.00E",
        "593260N 0175960E",
        "59°33'N 17°60'E",
    ],
)
def test_dotted_and_rounded_positions(text):
    assert parse_position(text) == pytest.approx((59.55, 18))


@pytest.mark.parametrize("text", ["593261N 0180000E", "596030N 0180000E", "59.61.00N 18.00.00E"])
def test_more_than_sixty_is_no_rounding(text):
    with pytest.raises(ValueError, match="cannot read"):
        parse_position(text)


@pytest.mark.parametrize(
    "text",
    [
        "593300N 0174800W - 5939N 01800W",
        "593300N0174800W-593900N0180000W.",
        "59°33'00\"N 017°48'00\"W; 59°39'00\"N 018°00'00\"W",
        "59-33-00N 017-48-00W to 59-39-00N 018-00-00W",
        "N593300 W0174800 — N593900 W0180000",
        "593300N 0174800W 593900N 0180000W -",
        "59°33'00\"N , 017°48'00\"W - 59°39'00\"N , 018°00'00\"W",
        "593300,00N 0174800,00W, 593900,00N 0180000,00W",
        "59.55 -17.8 - 59.65 -18",
    ],
)
def test_corners_as_publications_list_them(text):
    assert parse_positions(text) == [pytest.approx((59.55, -17.8)), pytest.approx((59.65, -18))]
