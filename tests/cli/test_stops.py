"""SIGTERM and a full disk."""

import errno
import os
import signal
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.programs import cover
from tmadsl import search
from tmadsl.files import atomic
from tmadsl.ir import SpecError
from tmadsl.solvers import model_file
from tmadsl.solvers.export import _export
from tmadsl.solvers.process import SolverProcess


@pytest.mark.parametrize("times", [1, 2])
def test_sigterm_returns_the_best_plan_even_if_it_comes_twice(cli, monkeypatch, times):
    solve = search.solve_all

    def terminated(problems, budget):
        (plan,) = solve(problems, budget)
        for _ in range(times):
            signal.raise_signal(signal.SIGTERM)
        return (replace(plan, status="feasible", bound=60.0) if budget.spent else plan,)

    monkeypatch.setattr(search, "solve_all", terminated)
    monkeypatch.setattr("tmadsl.cli.working._ECHO_S", 3600)
    before, ended = signal.getsignal(signal.SIGTERM), cli("solve --json")
    assert (ended.code, ended.json["status"], "stopped by SIGTERM" in ended.err) == (0, "feasible", True)
    assert signal.getsignal(signal.SIGTERM) is before


def test_sigterm_while_a_plan_is_written_leaves_no_scratch_file(cli, folder, monkeypatch):
    monkeypatch.setattr(atomic, "_move", lambda *_: signal.raise_signal(signal.SIGTERM))
    assert (cli("solve -o plan.json").code, os.listdir(folder)) == (130, ["tiny.tma"])  # noqa: PTH208


def test_sigterm_during_emit_leaves_no_scratch_file(cli, folder, monkeypatch):
    def terminated(_process, job, budget, _watch):
        job.path.write_text("half a model")
        signal.raise_signal(signal.SIGTERM)
        return model_file.Answer("stopped" if budget.spent else "finished")

    monkeypatch.setattr(SolverProcess, "answer_to", terminated)
    ended = cli("compile --emit m.lp")
    assert (ended.code, "SIGTERM came before" in ended.err) == (3, True)
    assert [path.name for path in folder.iterdir()] == ["tiny.tma"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    "line",
    [
        "solve -o out.json",
        "solve --report out.csv",
        "sweep --vary window=1 -o out.nc",
        "compile --emit out.nc",
        pytest.param("compile --emit out.lp", marks=pytest.mark.long),
    ],
)
def test_an_output_without_space_is_bad_input(cli, line):
    Path(line.split()[-1]).symlink_to("/dev/full")
    ended = cli(line)
    assert (ended.code, "no space" in ended.err) == (2, True)


def test_a_librarys_own_failure_is_blamed_on_the_disk_only_if_that_is_full(tmp_path, monkeypatch):
    def full(**_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def write():
        with atomic.replacing(tmp_path / "model.nc"):
            raise RuntimeError("HDF error")

    with pytest.raises(RuntimeError):
        write()
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(SpecError, match="No space left"):
        write()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("kept", [0, 200])
def test_a_model_that_highs_wrote_in_part_is_no_success(tmp_path, monkeypatch, suffix, kept):
    write = model_file.highspy.Highs.writeModel

    def in_part(highs, name):
        status = write(highs, name)
        os.truncate(name, kept)
        return status

    monkeypatch.setattr(model_file.highspy.Highs, "writeModel", in_part)
    with pytest.raises(OSError, match="in full"):
        model_file.write_named(_export(cover(), tmp_path / f"model.{suffix}"))
