"""What a release made public keeps working: later versions may add to it, and take nothing away."""

import inspect
from dataclasses import fields
from functools import reduce

import pytest

import tmadsl
from tmadsl import ir

SIGNATURES = {
    "load": "(path, /, **options)",
    "solve": "(spec, *, previous=None, time_limit=None)",
    "verify": "(spec, plan, *, previous=None)",
    "read_plan": "(path)",
    "compile": "(spec, model='m2', *, formulation='tight', presolve=True, previous=None)",
    "Compiled.solve": "(self, solver='highs', *, time_limit=None, gap=0.0, threads=None, seed=None, "
    "solver_options=None)",
    "Compiled.emit": "(self, path)",
    "Plan.save": "(self, path)",
    "Plan.to_dataframe": "(self)",
    "Plan.to_xarray": "(self)",
}
FIELDS = {
    tmadsl.Spec: "airspace separation flights options periods date file notes sources",
    tmadsl.Plan: "status periods airspace date carried previous_routes method solver timings",
    tmadsl.Violation: "rule message flights period",
    tmadsl.Diagnostic: "message location hint labels severity",
    ir.Airspace: "columns rows spacing_nm runway entries obstacles frame",
    ir.Period: "start end options flights location",
    ir.Flight: "id entry time wake profile type earliest latest early_cost late_cost location",
    ir.Options: "window max_edges min_turn_angle tree_weight time_step overtaking carry_over "
    "max_tree_changes wind",
    ir.PeriodPlan: "status routes flights objective bound tree_length flown_distance deviation_cost "
    "tree_changes start end options notes",
    ir.ScheduledFlight: "id entry wake route times planned",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_has_gained_only_optional_keywords(name):
    parameters = inspect.signature(reduce(getattr, name.split("."), tmadsl)).parameters.values()
    added = [p for p in parameters if p.kind is p.KEYWORD_ONLY and f" {p.name}=" not in SIGNATURES[name]]
    assert all(p.default is not p.empty for p in added)
    kept = [p.replace(annotation=p.empty) for p in parameters if p not in added]
    assert str(inspect.Signature(kept)) == SIGNATURES[name]


@pytest.mark.parametrize("record", FIELDS, ids=lambda record: record.__name__)
def test_a_record_has_gained_fields_only_at_its_end(record):
    released = FIELDS[record].split()
    assert [field.name for field in fields(record)][: len(released)] == released


def test_the_errors_and_the_model_are_still_there():
    assert tmadsl.SpecError([]).diagnostics == tmadsl.SolverError([]).diagnostics == ()
    assert isinstance(tmadsl.Compiled.model, property)


@pytest.mark.parametrize("name", sorted(set(tmadsl.__all__) - {"__version__"}))
def test_all_that_is_public_has_a_docstring(name):
    public = getattr(tmadsl, name)
    members = [
        m
        for key, m in vars(public).items()
        if key[0] != "_" and (inspect.isfunction(m) or isinstance(m, property))
    ]
    assert not public.__doc__.startswith(f"{name}("), "that is the one which a dataclass makes up"
    assert all(member.__doc__ for member in members)
