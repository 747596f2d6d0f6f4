from contextlib import nullcontext

import pytest

from tests.support.cli import cli, folder  # noqa: F401
from tmadsl import decomposition, solvers
from tmadsl.ir import Budget
from tmadsl.solvers import Settings


@pytest.fixture(scope="module")
def highs():
    with solvers.session(Settings(), Budget()) as session:
        yield session


@pytest.fixture
def one_process(highs, monkeypatch):
    """Starting HiGHS takes longer than a small problem does."""
    monkeypatch.setattr(solvers, "session", lambda *_: nullcontext(highs))


@pytest.fixture
def runs(monkeypatch):
    """Each `Branching` that has been made."""
    made, make = [], decomposition.Branching
    monkeypatch.setattr(
        decomposition, "Branching", lambda *arguments: made.append(make(*arguments)) or made[-1]
    )
    return made
