import json
import math

import pyproj
import pytest

from tests.support.fleets import ARLANDA, errors, load_spec, noted, only_error
from tmadsl.airspace.earth import positions
from tmadsl.inputs.coordinates import spelled
from tmadsl.language.geography import parse_position

EARTH = pyproj.Geod(ellps="WGS84")
FLEET = "fleet {\n id entry time wake\n A HMR 05:00 M\n}"
RUNWAYS = [
    (48.99, 2.57),
    (-33.95, 151.18),
    (-34.82, -58.54),
    (37.6, -122.4),
    (-16.7, 179.95),
    (51.9, -179.99),
]


class Site:
    """Writes places as grid steps from a runway, by a projection of PROJ's own."""

    def __init__(self, runway=RUNWAYS[0], heading=85.3):
        self.runway, self.heading = runway, heading
        self.plane = pyproj.Proj(proj="aeqd", lat_0=runway[0], lon_0=runway[1], ellps="WGS84")

    def position(self, x, y):
        turn, step = math.radians(self.heading), 6 * 1852
        east, north = x * math.cos(turn) + y * math.sin(turn), y * math.cos(turn) - x * math.sin(turn)
        return self.plane(east * step, north * step, inverse=True)[::-1]

    def at(self, *points):
        return ", ".join(
            "{:.9f}{} {:.9f}{}".format(abs(a), "NS"[a < 0], abs(b), "EW"[b < 0])
            for a, b in (self.position(*p) for p in points)
        )

    def ring(self, *points):
        return [self.position(*point)[::-1] for point in (*points, points[0])]

    def load(self, folder, *lines, entry=(1.2, -7.4)):
        runway = f"runway R at {self.at((0, 0))} heading {self.heading}"
        body = "\n".join(["spacing 6 NM", runway, f"entry HMR at {self.at(entry)}", *lines])
        return load_spec(folder, FLEET, f"airspace {{\n{body}\n}}")


def square(x, y, half):
    return (x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half)


def from_runway(airspace, nodes):
    return {(x - airspace.runway.node[0], y - airspace.runway.node[1]) for x, y in nodes}


@pytest.mark.parametrize(
    "text",
    [
        "48.99278N 2.56556E",
        "48.99278n, 2.56556e",
        "48°59'34\"N 002°33'56\"E",
        "48º 59′ 34″ N 2º 33′ 56″ E",
        "48°59.567'N 2°33.9336'E",
        "485934N 0023356E",
        "485934.00N0023356.00E",
        "4859.567N 00233.9336E",
        "N48.99278 E2.56556",
        "N48 59 34 E002 33 56",
        "2.56556E 48.99278N",
        "48.99278 2.56556",
        "48.99278,2.56556",
        "48,99278; 2,56556",
    ],
)
def test_coordinate_spellings(text):
    assert parse_position(text) == pytest.approx((48.99278, 2.56556), abs=1e-5)


def test_southern_and_western_coordinates():
    for text in ["0°30'S 0°15'W", "003000S 0001500W", "-0.5 -0.25", spelled((-0.5, -0.25))]:
        assert parse_position(text) == (-0.5, -0.25)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("151.2S 33.9E", "swapped"),
        ("48N 2N", "swapped"),
        ("48N 181E", "beyond 180"),
        ("48°61'N 2°E", "cannot read"),
        ("485934N 023356E", "cannot read"),
        ("-48.9N 2.5E", "cannot read"),
        ('48°34"N 2°E', "cannot read"),
        ("48.9N", "cannot read"),
    ],
)
def test_what_is_not_a_position(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_position(text)


def test_arlandas_grid_never_changes(tmp_path):
    airspace = load_spec(tmp_path, FLEET, ARLANDA).airspace
    assert (airspace.columns, airspace.rows, airspace.runway.node) == (14, 18, (7, 8))
    assert [entry.node for entry in airspace.entries] == [(6, 1), (1, 7), (6, 16), (12, 7)]


@pytest.mark.parametrize("runway", [*RUNWAYS, (0.01, -0.01), (89.5, 30)])
@pytest.mark.parametrize("heading", [85.3, 190.4, 360])
def test_the_grid_in_every_hemisphere(tmp_path, runway, heading):
    site = Site(runway, heading)
    airspace = site.load(tmp_path, f"entry B at {site.at((-5.6, 2.1))}").airspace
    assert (airspace.columns, airspace.rows, airspace.runway.node) == (13, 14, (7, 8))
    assert [entry.node for entry in airspace.entries] == [(8, 1), (1, 10)]
    assert airspace.entries[0].snap_nm == pytest.approx(6 * math.hypot(0.2, 0.4), abs=1e-4)
    for entry, (lat, lon) in zip(
        airspace.entries, positions(airspace, [(8.2, 0.6), (1.4, 10.1)]), strict=True
    ):
        assert EARTH.inv(lon, lat, *entry.position[::-1])[2] < 0.1  # metres


@pytest.mark.parametrize(("margin", "size", "runway"), [(0, (9, 12), (4, 7)), (3, (15, 18), (7, 10))])
def test_margin(tmp_path, margin, size, runway):
    airspace = Site().load(tmp_path, f"margin {margin}").airspace
    assert ((airspace.columns, airspace.rows), airspace.runway.node) == (size, runway)


@pytest.mark.parametrize("runway", RUNWAYS)
def test_each_kind_of_obstacle_closes_what_it_touches(tmp_path, runway):
    site, corners = Site(runway), square(0, 2, 0.3)
    (tmp_path / "z.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [site.ring(*corners)]}))
    airspace = site.load(
        tmp_path,
        f"obstacle P polygon {site.at(*corners)}",
        f"obstacle C circle {site.at((0, 2))} radius 3 NM",
        'obstacle Z from "z.geojson"',
    ).airspace
    for obstacle in airspace.obstacles:
        assert (from_runway(airspace, obstacle.nodes), len(obstacle.edges)) == ({(0, 2)}, 16)
        assert max(x for x, _ in from_runway(airspace, obstacle.outlines[0])) == pytest.approx(0.4, abs=0.11)


@pytest.mark.parametrize(("radius", "edges"), [(0.1, 4), (2.99, 4), (3.01, 12)])
def test_a_circle_between_nodes_closes_only_edges(tmp_path, radius, edges):
    site = Site()
    (obstacle,) = site.load(
        tmp_path, f"obstacle C circle {site.at((2.5, 2.5))} radius {radius} NM"
    ).airspace.obstacles
    assert (obstacle.nodes, len(obstacle.edges)) == (frozenset(), edges)


def test_geojson_with_holes_parts_and_far_features(tmp_path):
    site = Site()
    parts = [[site.ring(*square(2, 2, 1.2)), site.ring(*square(2, 2, 0.5))], [site.ring(*square(-3, 0, 0.1))]]
    antipode = [[[-179, -50], [-175, -50], [-175, -47], [-179, -47], [-179, -50]]]
    geometries = [{"type": "MultiPolygon", "coordinates": [*parts, antipode]}, None]
    features = [{"type": "Feature", "geometry": geometry} for geometry in geometries]
    (tmp_path / "z.json").write_text(
        json.dumps({"type": "FeatureCollection", "features": features}), "utf-16"
    )
    airspace = site.load(tmp_path, 'obstacle Z from "z.json"').airspace
    around = {(x, y) for x in (1, 2, 3) for y in (1, 2, 3)} - {(2, 2)}
    assert from_runway(airspace, airspace.obstacles[0].nodes) == around | {(-3, 0)}
    assert len(airspace.obstacles[0].outlines) == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"type": "Polygon",}', "not valid JSON"),
        ("[]", "not a GeoJSON object"),
        ('{"type": "FeatureCollection", "features": []}', "holds no polygon"),
        ('{"type": "Point", "coordinates": [2, 49]}', "is a Point"),
        ('{"type": "Polygon", "coordinates": [[2, 49], [3, 49], [3, 48]]}', "coordinates[0] must be a list"),
        ('{"type": "Polygon", "coordinates": [[[6e5, 5e6], [7e5, 5e6], [7e5, 6e6]]]}', "WGS 84"),
        ('{"type": "Polygon", "crs": {"properties": {"name": "EPSG:27572"}}}', "another coordinate system"),
        ('{"type": "Polygon", "coordinates": [[[48.8, 2.2], [48.9, 2.2], [48.9, 2.4]]]}', "look swapped"),
    ],
)
def test_geojson_that_cannot_be_used(tmp_path, content, cause):
    (tmp_path / "z.json").write_text(content)
    assert cause in only_error(Site().load, tmp_path, 'obstacle Z from "z.json"').message


@pytest.mark.parametrize(
    ("line", "points", "cause"),
    [
        ("entry B at {}", [(0.8, -6.7)], 'entry "B" snaps to the same node as entry "HMR"'),
        ("entry B at {}", [(0.3, 0.3)], 'same node as runway "R"'),
        ("obstacle O circle {} radius 1 NM", [(1.2, -7.4)], 'entry "HMR" is inside obstacle "O"'),
        ("obstacle O circle {} radius 1 NM", [(1, -7)], 'snaps 2.7 NM to a node inside obstacle "O"'),
        ("obstacle O polygon {}", square(0, 0, 0.2), 'runway "R" is inside obstacle "O"'),
        ("obstacle O polygon {}", [(2, 2), (3, 3), (3, 2), (2, 3)], "crosses itself"),
        ("obstacle O polygon {}", [(2, 2), (3, 3), (2, 2)], "three different corners"),
        ("obstacle O polygon {}, 2.3N 48.8E", [(2, 2), (3, 3)], "look swapped"),
        ("entry B at 3.42N 49.41E", [], "look swapped"),
        ("entry B at 49.41S 3.42E", [], "NM from the runway"),
        ("margin 60", [], "the limit is 10,000"),
    ],
)
def test_a_fault_names_its_cause(tmp_path, line, points, cause):
    site = Site()
    assert cause in only_error(site.load, tmp_path, line.format(site.at(*points))).message


def test_a_swapped_runway_is_blamed_rather_than_every_entry(tmp_path):
    swapped = ARLANDA.replace("59.64847N 17.95874E", "17.95874N 59.64847E")
    (error,) = errors(load_spec, tmp_path, FLEET, swapped)
    assert ('runway "19L"' in error.message, error.hint) == (True, "did you mean 59.64847N 17.95874E?")


def test_the_runway_needs_a_heading(tmp_path):
    assert "heading" in only_error(load_spec, tmp_path, FLEET, ARLANDA.replace(" heading 190.4", "")).message


def test_an_obstacle_that_changes_nothing_is_told(tmp_path):
    site = Site()
    assert noted(site.load(tmp_path, f"obstacle O circle {site.at((20, 0))} radius 3 NM"), "touches no edge")
