"""Windows, simulated: the calls that act differently there are made to act so here."""

import ctypes
import errno
import io
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from tests.support.programs import cover
from tmadsl import language, solvers
from tmadsl.cli import shell, terminal
from tmadsl.cli.program import run
from tmadsl.files import atomic
from tmadsl.ir import Budget, SpecError
from tmadsl.solvers import process, windows


@pytest.fixture
def as_on_windows(monkeypatch):
    """Only our own modules are told so, as libraries would look for the rest of Windows."""

    class System:
        platform = "win32"

        def __getattr__(self, name):
            return getattr(sys, name)

    for module in (shell, terminal, atomic, process):
        monkeypatch.setattr(module, "sys", System())


def test_suggested_commands_suit_the_shell(as_on_windows):
    words = ["tmadsl", r"specs\tiny.tma", r"my specs\a.tma", "R&D\\", "window=-1 min to 2 min", "wind=270/20"]
    assert shell.command_line(words) == (
        r'tmadsl specs\tiny.tma "my specs\a.tma" "R&D\\" "window=-1 min to 2 min" wind=270/20'
    )


def test_the_pointer_to_explain_has_no_single_quotes(cli, as_on_windows):
    Path("tiny.tma").rename("my spec.tma")
    assert 'tmadsl explain "my spec.tma" --set window=0' in cli("solve --set window=0").out


@pytest.mark.parametrize(("line", "code"), [("solve --set window=0", 1), ("--help", 0)])
def test_a_closed_pipe_is_no_error(folder, capsys, monkeypatch, as_on_windows, line, code):
    class Closed(io.StringIO):
        def flush(self):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert (run(line.split()), capsys.readouterr().err) == (code, "")


def test_a_file_that_is_being_read_is_replaced_a_moment_later(tmp_path, monkeypatch, as_on_windows):
    refusals, replace = [2], Path.replace

    def refusing(*paths):
        refusals[0] -= 1
        if refusals[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(*paths)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic, "time", SimpleNamespace(sleep=lambda _: None))
    atomic.write_text(tmp_path / "plan.json", "new")
    refusals[0] = 1000
    with pytest.raises(SpecError, match="Access is denied"):
        atomic.write_text(tmp_path / "plan.json", "newer")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_output_is_not_made_in_a_private_folder(tmp_path, monkeypatch):
    """Python gives a folder of mode 0o700 an access list of its own there, which its files inherit."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), mkdir(path, mode)))
    atomic.write_text(tmp_path / "plan.json", "new")
    assert modes == [0o777]


def test_the_solver_and_its_guard_do_not_hear_the_consoles_ctrl_c(monkeypatch, as_on_windows):
    flags, start = [], subprocess.Popen.__init__

    def starting(*arguments, creationflags, **keywords):
        flags.append(creationflags)
        start(*arguments, **keywords)

    monkeypatch.setattr(subprocess.Popen, "__init__", starting)
    assert solvers.run(cover(), solvers.Settings(), Budget()).status == "optimal"
    assert flags == [0x200, 0x200]  # CREATE_NEW_PROCESS_GROUP


@pytest.mark.skipif(sys.maxsize < 2**32, reason="the layout is that of 64 bits")
def test_the_solvers_process_joins_a_job_that_ends_its_children():
    kernel32 = MagicMock(**{"CreateJobObjectW.return_value": 7, "GetCurrentProcess.return_value": 9})
    windows.end_children_with_this_process(kernel32)
    job, kind, limits, size = kernel32.SetInformationJobObject.call_args.args
    assert (job.value, kind, size) == (7, 9, 144)  # JobObjectExtendedLimitInformation, as in winnt.h
    assert ctypes.string_at(limits, size) == bytes(16) + (0x2000).to_bytes(4, sys.byteorder) + bytes(124)
    assert [handle.value for handle in kernel32.AssignProcessToJobObject.call_args.args] == [7, 9]


def test_an_invalid_argument_elsewhere_is_still_a_failure(cli, monkeypatch, as_on_windows):
    monkeypatch.setattr(language, "load", MagicMock(side_effect=OSError(errno.EINVAL, "Invalid argument")))
    assert cli("solve").code == 4
