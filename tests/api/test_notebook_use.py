"""The calls that a notebook needs, and how their results show themselves."""

import ast
import json
import pickle
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

import tmadsl
from tests.support.cli import CASES, TINY_OBJECTIVE

NOTEBOOK = Path(__file__).parents[2] / "examples/study.ipynb"
FRAME = pd.DataFrame({"id": ["X", "Y"], "entry": ["W", "E"], "time": ["09:00", "09:10"], "wake": "M"})
MARKUP = "<img src=x onerror=alert(1)>$a$"


@pytest.fixture
def spec(folder):
    return tmadsl.load("tiny.tma")


def test_a_spec_from_text_is_that_from_its_file(spec):
    text = Path("tiny.tma").read_text()
    assert tmadsl.loads(text) == tmadsl.loads("\ufeff" + text.replace("\n", "\r\n")) == spec
    assert tmadsl.loads(text, window=3) == spec.replace(window=3) == tmadsl.load("tiny.tma", window=3) != spec
    with pytest.raises(tmadsl.SpecError, match="airspace"):
        tmadsl.loads("options {\n}")
    with pytest.raises(TypeError, match=r"tmadsl\.load reads a file"):
        tmadsl.loads(Path("tiny.tma"))


def test_replaced_flights_are_checked_planned_and_kept(spec):
    other = spec.replace(flights=FRAME).replace(window=0)
    assert [(f.id, f.times[0]) for f in tmadsl.solve(other).periods[0].flights] == [
        ("X", 32_400),
        ("Y", 33_000),
    ]
    assert (type(other), len(spec.flights)) == (tmadsl.Spec, 3)
    with pytest.raises(tmadsl.SpecError, match="North"):
        spec.replace(flights=FRAME.assign(entry="North"))
    with pytest.raises(TypeError, match="DataFrame"):
        spec.replace(flights=spec.flights)


def test_an_explanation_has_the_keys_and_words_of_the_command(spec, cli):
    found = tmadsl.explain(spec.replace(window=0))
    assert (found.status, found.conflict, found.min_window_s) == ("infeasible", ["A", "B"], 60)
    assert found.to_dict() == cli("explain tiny.tma --set window=0 --json").json
    assert str(found) + "\n" == cli("explain tiny.tma --set window=0").out
    assert pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(AttributeError, match="it has status, period"):
        _ = found.window


def test_prices(spec, cli):
    prices = tmadsl.explain(spec.replace(deviation_weight=0.5), prices=True).prices
    assert [(price["rule"], price["nm"]) for price in prices] == [("deviation_weight = 0.5", 1)]
    assert cli("explain tiny.tma --set deviation_weight=0.5 --prices --json").json["prices"] == prices


def test_a_crosscheck(spec):
    found = tmadsl.crosscheck(spec)
    assert (found.verdict, [row["objective"] for row in found.rows]) == ("equal", [TINY_OBJECTIVE] * 3)
    assert "69.0122" in str(found)


def test_a_simulation_with_a_plan_or_without(spec):
    """A and B have no time to spare, so one run in two loses separation."""
    found = tmadsl.simulate(spec, tmadsl.solve(spec), entry_sd="10 s", runs=4000)
    assert (found.runs, found.loss_probability) == (4000, pytest.approx(0.5, abs=0.03))
    assert sorted(found.pairs[0]["flights"]) == ["A", "B"]
    assert tmadsl.simulate(spec, entry_sd=10, runs=4000) == found


def test_a_sweep_of_a_spec_that_has_no_file(spec):
    table = tmadsl.sweep(spec.replace(flights=FRAME.assign(time="09:00")), window=range(2))
    assert table["status"].values.ravel().tolist() == ["infeasible", "optimal"]
    for nothing in ({}, {"window": []}, {"window": range(10**9)}):
        with pytest.raises(tmadsl.SpecError, match=r"nothing to vary|from 1 to 10,000 values"):
            tmadsl.sweep(spec, **nothing)


def test_a_plan_draws_itself_on_the_axes_given(spec):
    plan, axes = tmadsl.solve(spec), Figure().subplots()
    assert plan.plot(axes) is axes
    assert {"W", "E", "RWY"} <= {text.get_text() for text in axes.texts}
    with pytest.raises(IndexError, match="the plan has 1"):
        plan.plot(axes, period=1)


def test_the_suffix_says_what_is_saved(spec):
    plan = tmadsl.solve(spec)
    starts = {"a.HTML": b"<!doctype html", "a.csv": b"period,", "a.pdf": b"%pdf", "a.json": b"{", "a": b"{"}
    for name, start in starts.items():
        plan.save(name)
        assert Path(name).read_bytes().lower().removeprefix(b"\xef\xbb\xbf").startswith(start)
    stored = tmadsl.read_plan("a.json")
    stored.save("b.csv")
    stored.save("b.html", spec=spec)
    assert Path("b.csv").read_text() == Path("a.csv").read_text()
    refused = {
        "from the plan alone": lambda: stored.save("c.html"),
        "not valid for this spec": lambda: stored.save("c.html", spec=spec.replace(window=0)),
        "no plan to report": lambda: tmadsl.solve(spec.replace(window=0)).save("c.html"),
        "an input of the spec": lambda: plan.save("tiny.tma"),
    }
    for words, attempt in refused.items():
        with pytest.raises(tmadsl.SpecError, match=words):
            attempt()
    assert not Path("c.html").exists()


def test_all_that_a_user_holds_has_a_short_repr():
    spec = tmadsl.load(CASES / "arlanda/0500.tma", window=5)
    plan = tmadsl.solve(spec)
    held = [
        spec,
        spec.airspace,
        spec.periods,
        spec.flights[0],
        plan,
        plan.periods,
        plan.periods[0].flights[0],
    ]
    held += [tmadsl.compile(spec), tmadsl.explain(spec), tmadsl.simulate(spec, plan, runs=10)]
    assert [
        repr(each) for each in held if len(repr(each).replace(spec.file, "")) > 100 or " at 0x" in repr(each)
    ] == []


def test_users_text_stays_text_in_a_notebook(folder):
    text = Path("tiny.tma").read_text() + f'rules {{ flight "{MARKUP}" lands before B }}'
    spec = tmadsl.loads(text.replace("  A   W", f'  "{MARKUP}" W'))
    for shown in (spec, tmadsl.solve(spec), tmadsl.explain(spec.replace(window=0))):
        assert "&lt;img src=x" in shown._repr_html_()
        assert "<img src=x" not in shown._repr_html_()
        assert "$a$" not in shown._repr_html_()


def test_the_example_notebook_runs_and_stores_no_output(folder):
    matplotlib.use("agg")
    cells = [cell for cell in json.loads(NOTEBOOK.read_text("utf-8"))["cells"] if cell["cell_type"] == "code"]
    names = {}
    for cell in cells:
        assert (cell["outputs"], cell["execution_count"]) == ([], None)
        *statements, last = ast.parse("".join(cell["source"])).body
        exec(compile(ast.Module(statements, []), NOTEBOOK, "exec"), names)
        shown = eval(ast.unparse(last), names)  # as Jupyter shows a cell's last value
        getattr(shown, "_repr_html_", shown.__repr__)()
    assert (names["plan"].status, names["why"].status) == ("optimal", "infeasible")
    assert Path("study.html").exists()


def test_the_flags_that_verify_suggests_bring_back_the_plans_options(spec, cli):
    chosen = {
        "window": 4,
        "entry_error": "20 s",
        "speed_error": "2.5%",
        "max_detour": 5,
        "deviation_weight": 0.5,
    }
    tmadsl.solve(spec.replace(**chosen)).save("plan.json")
    flags = cli("verify tiny.tma plan.json").err.partition("add ")[2]
    assert "--set speed_error=2.5%" in flags
    assert cli(f"verify tiny.tma plan.json {flags}").code == 0
