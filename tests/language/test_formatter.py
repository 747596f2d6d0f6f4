"""The formatter's style, and its promises on seeded untidy texts."""

import random
import re
from pathlib import Path

import pytest

from tests.support.spec_texts import EVERY_FORM, GEOGRAPHIC, NETWORK, loaded
from tmadsl.ir import SpecError
from tmadsl.ir.resources import shipped
from tmadsl.language import format_text

UNTIDY = """

  # about the airspace
AIRSPACE   # trailing
# before the brace
{

grid 11X15 # size
\tSpacing 6nm   # step


  obstacle   At AT(1,2) ,
(3 ,4)
      # last

}
profile p IN Min{any :1...2}
fleet { id "entry time"
  東京 05:00 # first
  "SAS 6"   -  extra }
options {}
period 05:00 TO 05:30 {window=-2 min to 8 min
}"""

TIDY = """\
# about the airspace
airspace {  # trailing
  # before the brace

  grid 11 x 15  # size
  spacing 6 NM  # step

  obstacle At at (1, 2),
    (3, 4)
  # last
}
profile p in min { any: 1 ... 2 }
fleet {
  id       "entry time"
  東京     05:00  # first
  "SAS 6"  -             extra
}
options {}
period 05:00 to 05:30 {
  window = -2 min to 8 min
}
"""


def tidied(text):
    return format_text(text, Path("spec.tma"))


def untidy(text, rng):
    """Changes the layout and adds comments, leaving the meaning alone."""
    lines = []
    for number, line in enumerate(text.split("\n")):
        if '"' not in line and "#" not in line:
            line = re.sub(" +", lambda _: rng.choice([" ", "   ", "\t"]), line) if ":" not in line else line
            line = line.replace("{", rng.choice(["{", "\n{", "{\n", f"# head {number}\n{{"]))
        lines.append(rng.choice(["", " ", "\t\t"]) + line + rng.choice(["", "", "  ", f" # end {number}"]))
        lines += rng.choice([[], [], [""], ["", " "], [f"  # alone {number}"]])
    return re.sub(r"(?<=M)\s*\n\s*}", rng.choice(["\n}", " }"]), "\n".join(lines)).replace(
        "\n", rng.choice(["\n", "\r\n"])
    )


def test_style():
    assert tidied(UNTIDY) == tidied(TIDY) == TIDY


@pytest.mark.parametrize("text", [EVERY_FORM, GEOGRAPHIC, NETWORK], ids=["grid", "geographic", "network"])
def test_meaning_and_comments_survive_and_twice_is_once(text):
    spec = loaded(text)
    for seed in range(25):
        before = untidy(text, random.Random(seed))
        after = tidied(before)
        assert loaded(after) == spec, seed
        assert tidied(after) == after, seed
        assert re.findall(r"# \w+ \d+", after) == re.findall(r"# \w+ \d+", before), seed
        assert sorted("".join(after.split())) == sorted("".join(before.split())), seed


def test_only_syntax_errors_stop_it():
    assert tidied("options{windw=1}") == "options { windw = 1 }\n"
    assert tidied("") == ""
    with pytest.raises(SpecError) as raised:
        tidied("airspace {\n grid 3\n")
    assert [error.location.line for error in raised.value.diagnostics] == [1, 2]


@pytest.mark.parametrize("name", ["arlanda.tma", "tiny.tma", "starter/airport.tma"])
def test_examples_are_tidy(name):
    text = (shipped("specs") / name).read_text(encoding="utf-8")
    assert tidied(text) == text


def test_decimal_commas_in_corners_stay_closed():
    corners = "59,2N 18,2E,59,2N 18,6E , 592400,00N 0183600,00E"
    tidy = format_text(f"airspace {{\n  obstacle Z polygon {corners}\n}}\n", "x")
    assert "polygon 59,2N 18,2E, 59,2N 18,6E, 592400,00N 0183600,00E\n" in tidy


def test_a_bracket_inside_a_word_joins_nothing_to_it():
    assert format_text("period 05:30( to 06:00\n", "spec.tma") == "period 05:30( to 06:00\n"
