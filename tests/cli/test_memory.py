"""The memory limit."""

import math
from pathlib import Path

import numpy as np
import pytest

from tmadsl.ir import Budget, SpecError, memory


def test_a_budget_is_spent_once_memory_has_grown_to_its_limit():
    notes = []
    budget = Budget(note=notes.append, memory_limit=50e6)
    assert 40e6 < budget.room < 60e6
    data = np.ones(10_000_000)
    assert (budget.spent, budget.out_of_memory, budget.room) == (True, True, 0)
    assert not Budget(memory_limit=50e6).spent  # what was there before does not count
    del data
    assert budget.spent and len(notes) == 1 and "50 MB; --memory-limit" in notes[0]


def test_systems_without_proc_give_the_same_sizes(monkeypatch):
    def missing(_path):
        raise FileNotFoundError

    expected = memory.resident(), memory._installed()
    monkeypatch.setattr(Path, "read_bytes", missing)
    assert (memory.resident(), memory._installed()) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("installed", "limit"), [(64e9, 4e9), (2e9, 1e9)])
def test_the_default_suits_a_small_machine(installed, limit, monkeypatch):
    monkeypatch.setattr(memory, "_installed", lambda: installed)
    monkeypatch.setattr(memory, "_GROUP_FILES", ())
    assert memory.default_limit.__wrapped__() == limit
    assert memory.default_limit.__wrapped__(workers=16) == installed / 32


@pytest.mark.parametrize("membership", ["0::/slurm/job/step", "5:cpu:/other\n4:memory:/slurm/job/step"])
def test_the_default_heeds_the_limit_of_a_group_that_holds_ours(tmp_path, monkeypatch, membership):
    for group, limit in {"slurm/job/step": "max", "slurm/job": 10**9, "slurm": 10**10, "other": 1}.items():
        (tmp_path / group).mkdir(parents=True, exist_ok=True)
        (tmp_path / group / "limit").write_text(f"{limit}\n")
    (tmp_path / "own").write_text(f"{membership}\n")
    monkeypatch.setattr(memory, "_installed", lambda: 64e9)
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_GROUP_FILES", ((tmp_path, "limit"),))
    assert memory.default_limit.__wrapped__() == 5e8


def test_sizes_are_read_as_people_write_them():
    sizes = {"500MB": 5e8, " 1.5 gb": 1.5e9, "2G": 2e9, "1GiB": 2**30, "None": math.inf, 3e9: 3e9}
    assert {size: memory.bytes_of(size) for size in sizes} == sizes


@pytest.mark.parametrize("size", ["4", 4, "0GB", "-1GB", "1,5GB", "", math.nan, True])
def test_a_size_that_could_be_misread_is_refused(size):
    with pytest.raises(SpecError, match="with its unit"):
        memory.bytes_of(size)


@pytest.mark.parametrize("command", ["solve", "compile --no-presolve"])
def test_a_command_stops_at_the_limit_and_names_the_flag(cli, command):
    ended = cli(f"{command} --memory-limit 1MB")
    assert ended.code == 3
    assert "memory limit of 1 MB; --memory-limit" in ended.err
    assert "time limit" not in ended.out + ended.err
