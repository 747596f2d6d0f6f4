"""Seeded damage to sound specs: whatever the text, the outcome is a spec or a SpecError."""

import random
import re
from pathlib import Path

import pytest

from tests.support.spec_texts import EVERY_FORM, EVERY_RULE, GEOGRAPHIC, NETWORK, SCENARIOS, spec_text
from tmadsl.files.decode import Decoded
from tmadsl.ir import Location, SpecError
from tmadsl.language import format_text
from tmadsl.language.analysis import analyse
from tmadsl.language.diagnostics import render
from tmadsl.language.origin import Origin
from tmadsl.language.resolve.option_values import IN_FLAGS
from tmadsl.lsp.cursor import slot_at
from tmadsl.lsp.symbols import choices, symbol_at
from tmadsl.rules.kinds import costs

PATH = Path("spec.tma")
PIECES = re.compile(r"\s+|[\w.]+|.")
ODD = [
    *"{}(),:=\"#\\/-'\n\0\x1b\u2028\ud800°…²٣İſ",
    *["...", '""', "0", "-1", "1e999", "1e-999", "9" * 400, "0.0000001", "nan", "inf", "auto", "none"],
    *["24:00", "99:99", "0001-01-01T00:00+14:00", "9999-12-31T23:59-12:00", "90N 180E", "x" * 300],
    *['\ninclude "', "\nperiods every 1 s\n", '\nfleet from "."\n', "\nprofile z from openap by type else\n"],
]
GRAMMAR_NAMES = re.compile(r"\$END|__ANON|\b(LPAR|RPAR|NUMBER|NAME|UNIT|ELLIPSIS|COMMA|POSITION)\b|`_")


def damaged(text, rng):
    pieces = PIECES.findall(text)
    for _ in range(rng.choice([1, 1, 2, 5])):
        start, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        stretch = pieces[other : other + rng.choice([1, 1, 20])]
        pieces[start : start + rng.choice([0, 1, 1, 8])] = rng.choice([[], [rng.choice(ODD)], stretch])
    return "".join(pieces)


def check(seed):
    rng = random.Random(seed)
    text = damaged(rng.choice([EVERY_FORM, EVERY_RULE, SCENARIOS, spec_text(), GEOGRAPHIC, NETWORK]), rng)
    overrides = (
        {rng.choice([*IN_FLAGS]): rng.choice(ODD) + rng.choice(["", " s", "/5"])} if seed % 5 == 0 else {}
    )
    analysis = analyse(Origin(Decoded(text), PATH, overrides))
    assert (analysis.spec is None) == bool(analysis.errors)
    for error in analysis.errors:
        assert error.location or error.message.startswith("--set")
        assert render(error).replace("\n", "").isprintable()
        assert not GRAMMAR_NAMES.search(error.message + error.hint.replace(costs.FORM, ""))
    check_editing(text, analysis, rng)
    check_formatting(text, analysis.spec, overrides)
    return analysis.spec is not None


def check_editing(text, analysis, rng):
    number, line = rng.choice(list(enumerate(text.split("\n"), 1)))
    cursor = Location(str(PATH), number, rng.randint(0, len(line)) + 1, 0, line)
    slot = slot_at(analysis.program.documents[str(PATH)], cursor)
    assert slot.word.column <= cursor.column <= slot.word.column + slot.word.length
    choices(slot, analysis)
    symbol_at(slot, analysis)


def check_formatting(text, spec, overrides):
    try:
        tidy = format_text(text, PATH)
    except SpecError:
        assert spec is None
        return
    assert format_text(tidy, PATH) == tidy
    assert analyse(Origin(Decoded(tidy), PATH, overrides)).spec == spec


@pytest.mark.parametrize("seeds", [range(300), pytest.param(range(300, 5_000), marks=pytest.mark.long)])
def test_no_text_gives_a_traceback(seeds):
    loaded = 0
    for seed in seeds:
        try:
            loaded += check(seed)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert 0.05 < loaded / len(seeds) < 0.5  # the damage is neither always fatal nor mostly harmless
