"""What users read. Each snapshots/NAME.tma gives exactly NAME.txt; UPDATE_SNAPSHOTS=1 rewrites those."""

import os
from pathlib import Path

import pytest

from tmadsl.ir import Diagnostic, Location, SpecError
from tmadsl.ir.resources import shipped
from tmadsl.language import load
from tmadsl.language.diagnostics import render

FOLDER = Path(__file__).parent / "snapshots"


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.tma")))
def test_diagnostics_read_as_recorded(name, monkeypatch):
    monkeypatch.chdir(FOLDER)
    try:
        diagnostics = load(Path(f"{name}.tma")).notes
    except SpecError as error:
        diagnostics = error.diagnostics
    text, snapshot = "\n\n".join(map(render, diagnostics)) + "\n", Path(f"{name}.txt")
    text = text.replace(f"{shipped('specs').parent}{os.sep}", "")  # wherever the standard library is
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(text, encoding="utf-8")
    assert text == snapshot.read_text(encoding="utf-8")


def test_marks_line_up_after_tabs_wide_characters_and_escapes():
    location = Location("a\x1b.tma", 3, 6, 2, "\t東\x1b[ xy z")
    assert render(Diagnostic("bad\nname", location, "try\x07")).split("\n") == [
        "error: bad\\nname",
        " --> a\\x1b.tma:3:6",
        "3 |     東\\x1b[ xy z",
        "  |             ^^ try\\x07",
    ]


def test_a_long_line_is_cut_around_the_fault():
    _, _, source, marks = render(Diagnostic("x", Location("f", 1, 5001, 1, "a" * 5000 + "!" * 5000))).split(
        "\n"
    )
    assert len(source) < 220
    assert source.index("!") == marks.index("^")


def test_a_hint_shows_without_a_place():
    assert render(Diagnostic("too big", hint="shrink it")) == "error: too big\n  hint: shrink it"
