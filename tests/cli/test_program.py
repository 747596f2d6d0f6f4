"""What holds for every command: usage errors, JSON, streams and start-up."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import tmadsl
from tmadsl import language
from tmadsl.cli.program import COMMANDS
from tmadsl.ir import SolverError


def process(*arguments, **keywords):
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keywords}
    return subprocess.run([sys.executable, "-m", "tmadsl", *arguments], timeout=120, **keywords)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    assert f"  {name} " in cli("--help").out
    ended = cli(f"{name} --help")
    assert (ended.code, ended.out.split()[:3]) == (0, ["Usage:", "tmadsl", name])


def test_version(cli):
    assert cli("--version") == (0, f"tmadsl {tmadsl.__version__}\n", "")


def test_no_command_is_a_usage_error_that_shows_the_help(cli):
    ended = cli("")
    assert (ended.code, ended.out) == (2, "")
    assert "Commands:" in ended.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("slove", 'did you mean "solve"'),
        ("solve --timelimit 3", "--time-limit"),
        ("solve --time-limit soon", "soon"),
        ("solve --time-limit -1", "number of seconds"),
        ("solve --time-limit nan", "number of seconds"),
        ("solve --set window", "NAME=VALUE"),
        ("solve --set windw=3", "windw"),
        ("solve plan.json", "not a spec"),
        ("solve ''", "empty"),
        ("solve missing.tma", "missing.tma"),
        ("solve tiny.tma more.tma", "more.tma"),
        ("solve --previous missing.json", "missing.json"),
        ("compile --model m3", "m3"),
        ("compile --solver nothing", "unknown solver"),
        ("compile --gap 5", "gap"),
        ("compile --emit model.txt", ".lp"),
        ("compile --emit model.lp -o plan.json", "add --solver"),
        ("verify", "name the plan"),
        ("verify tiny.tma", "name the plan"),
        ("verify plan.json tiny.tma", "spec first"),
        ("verify a b c", "3 files"),
        ("report plan.json", "--output"),
        ("check -o airspace.gif", ".svg"),
        ("new", "DIR"),
    ],
)
def test_bad_usage_exits_2_with_the_cause(cli, folder, line, message):
    plain, as_json = cli(line), cli(f"{line} --json")
    assert (plain.code, plain.out, as_json.code, as_json.json["status"]) == (2, "", 2, "error")
    assert message in plain.err
    (error,) = as_json.json["errors"]
    assert error.keys() >= {"file", "line", "column", "message"}
    assert message in f"{error['message']} {error['hint']}"
    assert list(folder.iterdir()) == [folder / "tiny.tma"]


def test_every_error_of_a_spec_has_its_place(cli):
    spec = Path("tiny.tma")
    spec.write_text(spec.read_text().replace("A   W ", "A   X ").replace("window =", "windw ="))
    lines = spec.read_text().splitlines()
    errors = cli("check --json").json["errors"]
    assert [(e["file"], lines[e["line"] - 1][e["column"] - 1]) for e in errors] == [
        ("tiny.tma", "X"),
        ("tiny.tma", "w"),
    ]


def test_the_folders_only_spec_is_the_default(cli, folder):
    Path(".#tiny.tma").write_text("an editor's lock file")
    assert cli("check").code == cli("check", folder).code == 0
    Path("other.TMA").touch()
    assert "other.TMA, tiny.tma" in cli("check").err
    Path("empty").mkdir()
    assert "tmadsl new" in cli("check empty").err


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [
        (ZeroDivisionError("oops"), 4, "internal error"),
        (SolverError.of("it crashed"), 4, "it crashed"),
        (MemoryError(), 4, "out of memory"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_no_failure_is_a_traceback(cli, monkeypatch, failure, code, message):
    def fail(*_):
        raise failure

    monkeypatch.setattr(language, "load", fail)
    ended = cli("check --json")
    assert (ended.code, ended.json["status"]) == (code, "error")
    assert message in ended.err
    assert "Traceback" not in ended.err


@pytest.mark.parametrize(
    ("line", "package"), [("lsp", "pygls"), ("sweep --vary window=1,2 --jobs 2", "distributed")]
)
def test_a_missing_package_says_how_to_install_it(cli, monkeypatch, line, package):
    monkeypatch.setitem(sys.modules, package, None)
    monkeypatch.delitem(sys.modules, "tmadsl.studies.cluster.client", raising=False)
    ended = cli(line)
    assert ended.code == 2
    assert f"pip install {package}" in ended.err


@pytest.mark.parametrize("arguments", [["check"], ["--help"]])
def test_a_closed_pipe_is_no_error(folder, arguments, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)  # which would leave nothing to flush at the exit
    reader, writer = os.pipe()
    os.close(reader)
    ended = process(*arguments, stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_an_error(folder):
    with Path("/dev/full").open("w") as full:
        ended = process("check", "--json", stdout=full)
    assert (ended.returncode, ended.stderr.splitlines()) == (
        2,
        [b"error: cannot write to standard output: No space left on device"],
    )


def test_an_ascii_terminal_gets_ascii(folder):
    spec = Path("tiny.tma")
    spec.write_text(spec.read_text().replace("  A   W", "  Å   W"), encoding="utf-8")
    ended = process("solve", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert ended.returncode == 0
    assert "\\xc5" in ended.stdout.decode("ascii")


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", {"numpy", "lark", "rich"}),
        ("check", {"numba", "pandas", "scipy", "matplotlib"}),
        ("solve", {"linopy", "pandas", "xarray", "matplotlib", "dask"}),
        ("sweep --vary window=0,1 -o out.csv", {"linopy", "pandas", "xarray", "dask", "distributed"}),
    ],
)
def test_commands_import_only_what_they_use(folder, line, unwanted):
    ended = process(*line.split(), env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}, text=True)
    imported = {row.rpartition("|")[2].strip() for row in ended.stderr.splitlines()}
    assert (ended.returncode, "click" in imported, imported & unwanted) == (0, True, set())
