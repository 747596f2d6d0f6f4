"""Runs the command line in this process, in a scratch folder that holds tiny.tma."""

import json
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from tmadsl.cli.program import run

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests/cases"
TINY_OBJECTIVE = pytest.approx(69.0122, abs=1e-4)

# With tiny.tma's flights, a second period that has no plan.
TWO_PERIODS = """
include "tiny.tma"
fleet {
  id  entry  time   wake
  D   W      09:00  M
  E   E      09:00  M
}
period 08:00 to 09:00
period 09:00 to 10:00 {
  window = 0 min
}
"""


class Ended(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    work = tmp_path / "work"
    work.mkdir()
    shutil.copy(ROOT / "specs/tiny.tma", work)
    monkeypatch.chdir(work)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name in ("TMADSL_TRACEBACK", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    return work


@pytest.fixture
def cli(folder, capsys):
    def call(line, *more):
        capsys.readouterr()
        code = run([*shlex.split(line), *map(str, more)])
        return Ended(code, *capsys.readouterr())

    return call
