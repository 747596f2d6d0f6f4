"""What callers and users see of a built model."""

import csv
from pathlib import Path

import linopy
import pytest

from tests.support import brute_force, milp
from tests.support.corridors import CASES, flight, nodes, problem
from tmadsl import ir, language, models, planfile, verifier
from tmadsl.airspace import routes
from tmadsl.airspace.assemble import period_plan
from tmadsl.models import draft
from tmadsl.models.m1 import variables as m1_variables
from tmadsl.solvers import Program
from tmadsl.studies.compiled.changed import is_changed
from tmadsl.studies.periods import first_problems

FOLDER = Path(__file__).parents[1] / "cases"
SMALL = list(csv.DictReader((FOLDER / "small" / "expected.csv").read_text().splitlines()))
SHORT, LONG = "02 11 10", "02 12 22 21 11 10"
FORK = problem([SHORT, LONG], flight("A", 300, window=(-1, 2)), flight("A", 305, "L", window=(0, 1)))

both_models = pytest.mark.parametrize("model", ["m1", "m2"])
both_formulations = pytest.mark.parametrize("formulation", ["tight", "paper"])


@pytest.mark.long
@both_models
@pytest.mark.parametrize("row", SMALL, ids=lambda row: row["spec"])
def test_small_cases(row, model):
    previous = planfile.read(FOLDER / "small" / row["previous"]) if row["previous"] else None
    (case,) = first_problems(language.load(FOLDER / "small" / row["spec"]), previous)
    solved = milp.solution(built := models.build(case, model))
    assert (solved is None) == (row["status"] == "infeasible")
    if solved:
        assert solved[0] == pytest.approx(float(row["objective"]), abs=1e-4)
        assert verifier.period_violations(case, milp.plan_of(built, solved[1])) == []


@both_models
@both_formulations
class TestEveryVariant:
    def test_given_routes_are_all_that_is_left(self, model, formulation):
        built = models.build(FORK, model, formulation, milp.on_tree({"A": nodes(LONG)}))
        assert milp.plan_of(built, milp.solution(built)[1]).routes == {"A": nodes(LONG)}

    def test_labels_outside_bar_the_other_routes(self, model, formulation):
        built = models.build(FORK, model, formulation)
        _, values = milp.solution(built, fixed=(built.labels_outside(milp.on_tree({"A": nodes(LONG)})), 0))
        assert milp.plan_of(built, values).routes == {"A": nodes(LONG)}

    @pytest.mark.parametrize(("first", "legal"), [(302, True), (303, False), (298, False)])
    def test_a_plan_outside_the_window_is_rejected(self, model, formulation, first, legal):
        built = models.build(FORK, model, formulation)
        assert (
            milp.accepts(
                built, [period_plan(FORK, "feasible", {"A": nodes(SHORT)}, {"F1": first, "F2": 305})]
            )
            == legal
        )

    @pytest.mark.parametrize(
        "case",
        [
            problem(["01 00"], flight("A", 0, window=(0.2, 0.8))),
            problem(["01 00"], flight("A", 0, lengths=[2])),
            problem([SHORT], flight("A", 0), max_edges=1),
            problem([SHORT], max_edges=1),
        ],
        ids=["no entry time", "no profile", "no route", "no route and no flight"],
    )
    def test_nothing_to_choose_from_is_infeasible(self, model, formulation, case):
        assert milp.solution(models.build(case, model, formulation)) is None

    @pytest.mark.parametrize("case", [FORK, problem([SHORT], flight("A", 0), max_edges=1)])
    def test_linopy_gets_the_rows_as_built(self, model, formulation, case):
        built = models.build(case, model, formulation)
        ours, linopys = milp.program_of(built), Program.of(built.model)
        assert not is_changed(ours, linopys)

    def test_the_size_is_the_models_own(self, model, formulation):
        built = models.build(FORK, model, formulation)
        assert built.size == (*built.model.matrices.A.shape, built.model.matrices.A.nnz)

    def test_a_spent_budget_stops_the_build(self, model, formulation):
        with pytest.raises(models.Stopped):
            models.build(FORK, model, formulation, budget=ir.Budget(interrupted=True))

    def test_one_nonzero_too_many_is_refused(self, model, formulation, monkeypatch):
        monkeypatch.setattr(
            draft, "MAX_MODEL_NONZEROS", models.build(FORK, model, formulation).size.nonzeros - 1
        )
        with pytest.raises(ir.SpecError, match=r"too large.*narrow the window"):
            models.build(FORK, model, formulation)


@both_models
def test_a_fine_grid_is_refused(model):
    with pytest.raises(ir.SpecError, match="lower max_edges"):
        models.build(first_problems(language.load(FOLDER / "arlanda" / "hour-3nm.tma")), model)


def test_m1_refuses_too_many_positions(monkeypatch):
    monkeypatch.setattr(m1_variables, "MAX_M1_MOVES", 5)
    with pytest.raises(ir.SpecError, match="over 5 positions"):
        models.build(FORK, "m1")


def test_m1_lists_no_routes(monkeypatch):
    monkeypatch.setattr(routes.RouteSpace, "routes", None)
    objective, _ = milp.solution(models.build(FORK, "m1"))
    assert objective == pytest.approx(brute_force.optimum(FORK).objective)


def test_one_wake_and_fixed_times_need_no_tau():
    assert "tau" not in models.build(CASES["one wake too close"], "m2", "paper").model.variables
    assert "tau" in models.build(CASES["one wake too close"], "m2", "tight").model.variables


@pytest.mark.parametrize(
    ("labels", "count"),
    [
        ({"flight": "F1"}, 8),
        ({"flight": ["F1", "F2"], "entry": "A"}, 12),
        ({"flight": "F1", "route": nodes(SHORT)}, 4),
        ({"flight": "F1", "route": "SE1-S1", "time": "05:01"}, 1),
        ({"time": slice("05:01", 305 * 60)}, 6),
        ({"time": slice(None, "05:00:00")}, 4),
        ({"flight": "F2", "time": "05:00"}, 0),
        ({"tau_index": [0, 1]}, 2),
    ],
)
def test_selection_by_label(labels, count):
    assert models.build(FORK, "m2").model.variables["tau"].sel(**labels).size == count


@pytest.mark.parametrize(
    "labels", [{"flight": "F9"}, {"fligth": "F1"}, {"time": "5 past"}, {"time": "07:00"}]
)
def test_a_mistyped_label_is_an_error(labels):
    with pytest.raises(KeyError):
        models.build(FORK, "m2").model.variables["tau"].sel(**labels)


@both_models
@pytest.mark.parametrize("semantics", ["legacy", "v1"])
@pytest.mark.filterwarnings("error")
def test_users_add_rows_under_their_own_linopy_options(model, semantics):
    with linopy.options as options:
        options["semantics"] = semantics
        built = models.build(FORK, model)
        assert options["semantics"] == semantics
        variables = built.model.variables
        entering = variables["tau"] if model == "m2" else variables["y"].sel(position=1)
        built.model.add_constraints(entering.sel(flight="F1", time="05:02").sum() == 1)
        built.model.add_constraints(variables["x"].sel(from_node=(2, 2), to_node="2,1") == 1)
        plan = milp.plan_of(built, milp.solution(built, program=Program.of(built.model))[1])
    assert (plan.routes, plan.flights[0].times[0]) == ({"A": nodes(LONG)}, 302 * 60)


@both_models
def test_linopy_solves_the_model_itself(model):
    built = models.build(FORK, model)
    built.model.solve("highs", io_api="direct", output_flag=False)
    assert built.model.objective.value == pytest.approx(brute_force.optimum(FORK).objective)
    assert built.model.variables["x"].sel(from_node=(0, 2), to_node=(1, 1)).solution.item() == pytest.approx(
        1
    )
    assert built.model.solution["x"].sum() == pytest.approx(2)
