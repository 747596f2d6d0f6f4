"""Specs from strings, and specs read again with changes."""

import pickle
from dataclasses import replace

import pandas as pd
import pytest

from tests.support.spec_texts import spec_text
from tmadsl.ir import SpecError, Window
from tmadsl.language import load, loads, reloaded


def test_a_spec_is_read_again_without_its_files(tmp_path):
    files = {
        "spec.tma": spec_text('include "more.tma"', fleet='fleet from "flights.csv"'),
        "more.tma": "options { max_edges = 7 }",
        "flights.csv": "id,entry,time,wake\nX,A,08:00,M\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    spec = pickle.loads(pickle.dumps(load(tmp_path / "spec.tma", {"Window": "2", "tree_weight": "0.5"})))
    (tmp_path / "more.tma").write_text("nonsense")
    (tmp_path / "spec.tma").unlink()
    (tmp_path / "flights.csv").unlink()
    again = reloaded(spec, {"window": "3"})
    assert (again.flights, again.options) == (spec.flights, replace(spec.options, window=Window(-180, 180)))


def test_a_frame_replaces_the_fleet_for_good():
    frame = pd.DataFrame({"id": ["X", "Y"], "entry": "A", "time": ["08:00", "09:10"], "wake": "M"})
    spec = reloaded(loads(spec_text("periods every 1 h")), frame=frame)
    frame.loc[0, "id"] = "changed since"
    assert [[f.id for f in period.flights] for period in reloaded(spec, {"window": "1"}).periods] == [
        ["X"],
        ["Y"],
    ]


def test_changes_are_checked():
    spec = loads(spec_text())
    with pytest.raises(SpecError, match='unknown entry "B"'):
        reloaded(spec, frame=pd.DataFrame({"id": ["X"], "entry": "B", "time": "08:00", "wake": "M"}))
    with pytest.raises(SpecError, match="wind needs profiles by distance"):
        reloaded(spec, {"wind": "270/20"})


def test_a_spec_that_was_altered_in_python_is_not_silently_reset():
    spec = loads(spec_text())
    with pytest.raises(SpecError, match="changed since it was read"):
        reloaded(replace(spec, flights=()), {"window": "1"})
