import math
from dataclasses import replace
from html import escape
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import xarray as xr
from matplotlib.collections import LineCollection

from tests.support import reports
from tmadsl import ir, report
from tmadsl.airspace.routes import route_space
from tmadsl.ir.text import printable
from tmadsl.report import labels, notebook
from tmadsl.report.basemap import Basemap
from tmadsl.report.complete import completed
from tmadsl.report.figures import tree
from tmadsl.report.figures.airspace import airspace_figure
from tmadsl.report.figures.sweep import sweep_figure


def texts(path):
    return [element.text for element in ElementTree.parse(path).findall(".//{*}text")]


def drawn_edges(axes, style):
    lines = (line for line in axes.lines if line.get_linestyle() == style)
    return {edge for line in lines for edge in pairwise(map(tuple, line.get_xydata().tolist()))}


def test_each_panel_has_its_tree_and_the_one_before_dashed():
    spec, plan = reports.published()
    first, second = tree.tree_figure(spec.airspace, completed(spec, plan)).axes
    assert (drawn_edges(first, "-"), drawn_edges(first, "--")) == (plan.periods[0].tree, set())
    assert (drawn_edges(second, "-"), drawn_edges(second, "--")) == (
        plan.periods[1].tree,
        plan.periods[0].tree,
    )
    (alone,) = tree.tree_figure(spec.airspace, completed(*reports.published_after_previous())).axes
    assert drawn_edges(alone, "--") == plan.periods[0].tree


def test_equal_trees_share_a_panel_and_a_period_without_a_plan_is_named(tmp_path):
    report.write(*reports.published_with_gaps(), tmp_path / "a.svg")
    wanted = {
        "05:00 to 06:00",
        "2 periods, 16 flights",
        "06:00 to 06:30",
        "no plan (infeasible)",
        "MP3",
        "HMR",
    }
    assert wanted <= set(texts(tmp_path / "a.svg"))


def test_a_figure_says_when_it_leaves_trees_out(monkeypatch):
    monkeypatch.setattr(tree, "MAX_PANELS", 1)
    spec, plan = reports.published()
    assert tree.tree_figure(spec.airspace, plan).get_suptitle().startswith("The first 1 of 2 trees")


@pytest.mark.parametrize(("suffix", "start"), [(".svg", b"<?xml"), (".png", b"\x89PNG"), (".pdf", b"%PDF")])
def test_a_figure_is_the_same_on_every_run_and_under_any_settings(tmp_path, suffix, start):
    first, second = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}"
    report.write(*reports.hostile(), first)
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        report.write(*reports.hostile(), second)
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes().startswith(start)


def test_names_stay_text_in_figures(tmp_path):
    spec, plan = reports.hostile()
    report.write(spec, plan, tmp_path / "tree.svg")
    report.airspace_figure(spec, tmp_path / "airspace.svg")
    for name in ("tree.svg", "airspace.svg"):
        assert {reports.HOSTILE_NAMES[index] for index in (0, 1, 4)} <= set(texts(tmp_path / name))


def test_a_real_airport_is_drawn_north_up_in_nm():
    airspace = replace(reports.fork()[0].airspace, frame=ir.GeoFrame((0, 0), bearing=90))
    assert Basemap(airspace).points([(2, 2), (2, 1), (3, 2)]) == [(0, 0), (-6, 0), (0, -6)]


def test_a_label_keeps_off_the_tree():
    spec, _ = reports.fork()
    routes = {"W": ((0, 0), (0, 1), (1, 2), (2, 2))}
    assert Basemap(spec.airspace).labels({}, {}, 60)[0].side == (0, 1)
    assert Basemap(spec.airspace).labels(routes, {}, 60)[0].side != (0, 1)
    assert Basemap(spec.airspace).labels({}, routes, 60)[0].side != (0, 1)


def test_the_area_of_an_entry_holds_all_its_routes():
    spec, _ = reports.published()
    space = route_space(spec.airspace, spec.options)
    for axes, entry in zip(airspace_figure(spec).axes, spec.airspace.entries, strict=True):
        (lines,) = (drawn for drawn in axes.collections if isinstance(drawn, LineCollection))
        drawn = {frozenset(map(tuple, segment.tolist())) for segment in lines.get_segments()}
        used = {frozenset(edge) for route in space.routes(entry.name) for edge in pairwise(route)}
        assert used <= drawn
        assert len(drawn) < 1.2 * len(used)


def test_an_entry_without_a_route_is_named():
    figure = airspace_figure(reports.fork(max_edges=1)[0])
    assert [axes.get_title() for axes in figure.axes] == ["From W: no route", "From E: no route"]


def sweep(statuses, objectives, **coords):
    dims = tuple(coords)
    return xr.Dataset(
        {"status": (dims, np.array(statuses)), "objective": (dims, np.array(objectives))}, coords
    )


def test_a_sweep_has_a_cell_for_each_run():
    dataset = sweep(
        [[["infeasible"], ["unknown"], ["optimal"]], [["error"], ["feasible"], [""]]],
        [[[math.nan], [math.nan], [10.0]], [[math.nan], [12.5], [math.nan]]],
        tree_weight=[0.1, 0.5],
        window=["0 min", "1 min", "2 min"],
        period=[1],
    )
    (axes,) = sweep_figure(dataset).axes
    cells = {tuple(text.get_position()): text.get_text() for text in axes.texts}
    assert cells == {(0, 0): "×", (1, 0): "?", (2, 0): "10.0", (0, 1): "!", (1, 1): "12.5", (2, 1): ""}
    assert [label.get_text() for label in axes.get_yticklabels()] == ["0.1", "0.5"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("window", "tree_weight")


def test_a_sweep_over_periods_keeps_its_values_as_text(tmp_path):
    dataset = sweep([["optimal", "infeasible"]], [[1.0, math.nan]], profile=["$\\frac{$<b>"], period=[1, 2])
    report.sweep_figure(dataset, tmp_path / "a.svg")
    assert {"$\\frac{$<b>", "period", "infeasible"} <= set(texts(tmp_path / "a.svg"))


def test_figures_are_svg_png_or_pdf(tmp_path):
    with pytest.raises(ir.SpecError, match=r"\.svg, \.png or \.pdf"):
        report.airspace_figure(reports.fork()[0], tmp_path / "a.html")


def test_a_notebook_shows_the_tree_and_keeps_names_as_text():
    html = notebook.html(reports.hostile()[1])
    assert html.count("<img") == 1
    assert "<script" not in html
    assert "$x$" not in html
    assert escape(printable(reports.HOSTILE_NAMES[0])) in html


def test_a_notebook_shows_a_plan_that_has_no_airspace():
    html = notebook.html(reports.published_with_gaps()[1])
    assert (html.count("<img"), html.count("<details>")) == (0, 3)
    assert "<td>A6</td>" in html
    assert "no plan exists" in html


def test_an_obstacle_s_name_does_not_lie_on_another_obstacle():
    small = labels.Label("Stockholm", (0, 0), "obstacle", (2, 2))
    above = labels.Label("A", (0, 8), "obstacle", (20, 5))
    placed = labels.placed([small, above], [], ((-50, 50), (-50, 50)), 100)
    assert [label.side for label in placed] == [(1, 0), (0, 0)]
