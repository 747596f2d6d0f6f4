"""Backend files, settings and options."""

import subprocess
import sys

import pytest

from tests.support.programs import SOLVERS, cheapest_by_trying_all, cover, needs
from tmadsl import solvers
from tmadsl.ir import Budget, SpecError
from tmadsl.solvers import Settings

OWN_BACKEND = "title: Mine\nlinopy: highs\ninstall: ask me\nnames: {gap: mip_rel_gap}\n"
GOOD_AND_BAD_VALUE = {
    "highs": ("presolve", "off", "maybe"),
    "scip": ("presolving/maxrounds", "0", "1.5"),
    "cbc": ("cuts", "off", "maybe"),
    "glpk": ("memlim", "500", "lots"),
    "gurobi": ("MIPFocus", "1", "9"),
    "cplex": ("emphasis.mip", "1", "99"),
}


def own_backend(folder, text):
    path = folder / "mine.yaml"
    path.write_text(text)
    return str(path)


def test_six_solvers_ship_with_the_default_first():
    names = [backend.name for backend in solvers.installed()]
    assert names[0] == "highs"
    assert set(names) >= set(GOOD_AND_BAD_VALUE)


def test_listing_them_imports_nothing_heavy():
    code = "import sys, tmadsl.solvers as s; [b.installed for b in s.installed()]; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "linopy", "highspy"} & set(modules.split())


def test_one_file_adds_a_solver_that_linopy_supports(tmp_path):
    model = cover()
    result = solvers.run(model, Settings(own_backend(tmp_path, OWN_BACKEND)), Budget())
    assert (result.status, result.objective) == ("optimal", pytest.approx(cheapest_by_trying_all(model)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OWN_BACKEND + "module: no_such_module", r"the solver Mine is not installed \(ask me\)"),
        (OWN_BACKEND + "command: no-such-command", "not installed"),
        (OWN_BACKEND + "colour: red", 'unknown key "colour"'),
        (OWN_BACKEND + "driver: os", '"driver" must be one of'),
        (OWN_BACKEND + "defaults: 3", '"defaults" must be a dict'),
        (OWN_BACKEND.replace("gap:", "threads:"), '"names" must hold gap'),
        ("title: Mine", '"linopy" is missing'),
        ("[", "cannot use the backend"),
        ("", "must map keys to values"),
    ],
)
def test_a_backend_that_cannot_run_says_why(text, message, tmp_path):
    with pytest.raises(SpecError, match=message):
        solvers.check(Settings(own_backend(tmp_path, text)), Budget())


def test_an_unknown_solver_gets_a_suggestion():
    with pytest.raises(SpecError, match=r'unknown solver "higs" \(did you mean "highs"'):
        solvers.check(Settings("higs"), Budget())


@pytest.mark.parametrize(
    "wrong", [{"gap": -0.1}, {"gap": 5}, {"gap": float("nan")}, {"gap": "1%"}, {"threads": 0}, {"seed": 1.5}]
)
def test_settings_out_of_range_are_refused(wrong):
    with pytest.raises(SpecError, match=f"{next(iter(wrong))} must be"):
        Settings(**wrong)


@needs("glpk")
def test_a_setting_that_the_solver_lacks_gets_a_note():
    notes = []
    solvers.check(Settings("glpk", gap=0.1, threads=2, seed=0), Budget(note=notes.append))
    assert notes == [f"GLPK has no {name} setting, so it runs without" for name in ("threads", "seed")]


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_option_is_taken_or_refused_but_never_skipped(solver):
    key, good, bad = GOOD_AND_BAD_VALUE[solver]
    assert solvers.check(Settings(solver, options={key: good}), Budget()).name == solver
    with pytest.raises(SpecError, match="does not take"):
        solvers.check(Settings(solver, options={key: bad}), Budget())
    with pytest.raises(SpecError, match="nonsense"):
        solvers.check(Settings(solver, options={"nonsense": "1"}), Budget())


def test_an_option_that_would_fake_infeasibility_is_refused():
    with pytest.raises(SpecError, match='"objective_bound" is refused'):
        solvers.check(Settings(options={"objective_bound": 1}), Budget())
