"""The deadline holds, a crash is told, and nothing is left behind."""

import os
import pickle
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

from tests.support.programs import LIBRARIES, cover, hard_cover, needs, within
from tmadsl import solvers
from tmadsl.ir import Budget, SolverError
from tmadsl.solvers import Program, Settings

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses shell scripts and signals")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "with a space"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def fake_cbc(folder, monkeypatch, script):
    path = folder / "cbc"
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


def deaf_cbc(folder, monkeypatch):
    """Returns the file in which it leaves its process id."""
    marker = folder / "pid"
    fake_cbc(
        folder,
        monkeypatch,
        f"trap '' INT TERM; echo $$ > {marker}.new; mv {marker}.new {marker}; exec sleep 300",
    )
    return marker


def soon(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_deadline_holds_when_the_solver_ignores_it(tmp_path, scratch, monkeypatch):
    marker, budget, before = deaf_cbc(tmp_path, monkeypatch), within(60), psutil.Process().children()

    def run_out_once_it_has_started(_message):
        if marker.exists():
            budget.deadline = 0

    budget.progress = run_out_once_it_has_started
    result = solvers.run(cover(), Settings("cbc"), budget)
    assert (result.status, result.stopped_by) == ("unknown", "the time limit")
    assert soon(lambda: gone(int(marker.read_text())))
    assert set(psutil.Process().children()) <= set(before)
    assert not list(scratch.iterdir())


def test_killing_the_parent_ends_the_solver_and_removes_its_files(tmp_path, scratch, monkeypatch):
    """The parent is a script without a `__main__` guard."""
    marker = deaf_cbc(tmp_path, monkeypatch)
    (tmp_path / "program.pickle").write_bytes(pickle.dumps(Program.of(cover())))
    (tmp_path / "script.py").write_text(
        "import pickle\nfrom tmadsl import ir, solvers\n"
        "solvers.run(pickle.load(open('program.pickle', 'rb')), solvers.Settings('cbc'), ir.Budget())"
    )
    environment = {**os.environ, "TMPDIR": str(scratch)}
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, env=environment) as parent:
        started = soon(marker.exists)
        family = [child.pid for child in psutil.Process(parent.pid).children(recursive=True)]
        parent.kill()
    assert started and int(marker.read_text()) in family
    assert soon(lambda: all(map(gone, family)))
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("solver", LIBRARIES)
def test_ctrl_c_returns_the_best_plan_and_its_bound(solver, scratch):
    budget = within(60)

    def interrupt_once_there_is_a_plan(message):
        budget.interrupted = "best" in message and "bound" in message

    budget.progress = interrupt_once_there_is_a_plan
    result = solvers.run(hard_cover(), Settings(solver, threads=1), budget)
    assert (result.status, result.stopped_by) == ("feasible", "Ctrl-C")
    assert result.bound < result.objective


def test_a_crash_is_told_with_its_signal_and_last_words(tmp_path, monkeypatch):
    fake_cbc(tmp_path, monkeypatch, "echo out of cheese; kill -KILL $$")
    with pytest.raises(SolverError, match=r'CBC failed: it crashed \(signal 9.* saying "out of cheese"'):
        solvers.run(cover(), Settings("cbc"), Budget())


def test_a_crash_of_the_whole_child_is_told(tmp_path, monkeypatch):
    fake_cbc(tmp_path, monkeypatch, "kill -KILL $PPID")
    with pytest.raises(SolverError, match=r"CBC failed: it crashed \(signal 9"):
        solvers.run(cover(), Settings("cbc"), Budget())


def test_a_solver_that_writes_no_answer_has_failed(tmp_path, monkeypatch):
    fake_cbc(tmp_path, monkeypatch, "exit 0")
    with pytest.raises(SolverError, match="CBC failed"):
        solvers.run(cover(), Settings("cbc"), Budget())


def test_a_users_file_does_not_shadow_the_childs_modules(tmp_path, monkeypatch):
    (tmp_path / "highspy.py").write_text("raise SystemExit('shadowed')")
    monkeypatch.chdir(tmp_path)
    assert solvers.run(cover(), Settings(), Budget()).status == "optimal"


@needs("cbc")
@pytest.mark.long
def test_ctrl_c_makes_cbc_hand_over_its_plan():
    budget, started = within(60), time.monotonic()
    budget.progress = lambda _: setattr(budget, "interrupted", time.monotonic() > started + 5)
    assert solvers.run(hard_cover(), Settings("cbc"), budget).status == "feasible"


@pytest.mark.long
def test_it_runs_inside_a_dask_worker():
    from distributed import Client

    with Client(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        result = client.submit(solvers.run, Program.of(cover()), Settings(), Budget()).result()
    assert result.status == "optimal"
