"""On a toy kernel, in processes of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import tmadsl

TOY = """
import os
from tmadsl.ir import Budget
from tmadsl.search.control import Control
from tmadsl.search.jit import kernel
from records import Pair

@kernel
def first(pair):
    return pair.a

for spent in [True] * ("SPENT" in os.environ) + [False]:
    Control(Budget(note=print, interrupted=spent)).run(lambda: print(first(Pair(a=1, b=2))), str)
"""
RECORDS = "from typing import NamedTuple\nclass Pair(NamedTuple):\n    a: int\n    b: int\n"


def output_of(folder, **environment):
    if not (folder / "toy.py").exists():
        (folder / "toy.py").write_text(TOY)
        (folder / "records.py").write_text(RECORDS)
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.check_output(
        [sys.executable, "-B", "toy.py"], cwd=folder, env=inherited | environment, text=True
    )


def run(folder, **environment):
    output = output_of(folder, **environment)
    return "compiling" in output, output.split()[-1]


def test_a_kernel_is_compiled_once_and_again_if_its_cache_is_stale_or_damaged(tmp_path):
    assert run(tmp_path) == (True, "1")
    assert run(tmp_path) == (False, "1")
    (tmp_path / "records.py").write_text(RECORDS.replace("a: int\n    b", "b: int\n    a"))
    assert run(tmp_path) == (True, "1")
    for file in (tmp_path / "__pycache__").iterdir():
        file.write_bytes(b"damaged")
    assert run(tmp_path) == (True, "1")


def test_a_read_only_installation_works(tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.write_text("a file in the folder's place stops even root")
    home = {"XDG_CACHE_HOME": str(tmp_path / "home"), "HOME": str(tmp_path / "home")}
    assert [run(tmp_path, **home), run(tmp_path, **home)] == [(True, "1"), (False, "1")]
    assert run(tmp_path, XDG_CACHE_HOME=str(blocked), HOME=str(blocked)) == (True, "1")


def test_a_spent_budget_stops_the_compiler_which_can_then_start_again(tmp_path):
    stopped, compiling, answer = output_of(tmp_path, SPENT="1").splitlines()
    assert stopped.startswith("stopped while compiling")
    assert compiling.startswith("compiling")
    assert answer == "1"


@pytest.mark.long
def test_a_kernel_follows_the_constants_and_helpers_that_it_imports(tmp_path):
    helper = "from tmadsl.search.jit import helper\n@helper\ndef scaled(n):\n    return 10 * n\nMORE = 3\n"
    toy = TOY.replace("import Pair", "import MORE, Pair, scaled").replace("pair.a", "scaled(pair.a) + MORE")
    (tmp_path / "toy.py").write_text(toy)
    for old, new, answer in (("", "", "13"), ("10 *", "20 *", "23"), ("MORE = 3", "MORE = 4", "14")):
        (tmp_path / "records.py").write_text(RECORDS + helper.replace(old, new))
        assert run(tmp_path) == (True, answer)


def test_the_search_runs_without_the_compiler():
    spec = Path(__file__).parents[1] / "cases" / "choices" / "hold.tma"
    script = f"import tmadsl; print(tmadsl.solve(tmadsl.load({str(spec)!r})).periods[0].objective)"
    output = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
    )
    assert float(output) == pytest.approx(tmadsl.solve(tmadsl.load(spec)).periods[0].objective)
