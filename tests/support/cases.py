"""The tables of reference cases, whose optima an independent program computed."""

import csv

import pytest

from tests.support.cli import CASES

RULE_TABLES = ("rules/expected.csv", "robust/expected.csv", "runways/expected.csv")
FEATURE_TABLES = tuple(f"{name}/expected.csv" for name in ("networks", "choices", "departures", "altitude"))


def table(*names, **fixed):
    """A folder and a row for each case."""
    return [
        pytest.param(path.parent, row, id="-".join([path.parent.name, *filter(None, [*row.values()][:-2])]))
        for path in (CASES / name for name in names)
        for row in ({**fixed, **row} for row in csv.DictReader(path.read_text().splitlines()))
    ]
