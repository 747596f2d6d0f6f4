"""The editors' grammar keeps up with the language."""

import json
import re

from tmadsl.ir.resources import shipped
from tmadsl.language.resolve.option_values import OPTIONS
from tmadsl.language.resolve.quantities import ANGLE, DISTANCE, DURATION, HEIGHT, PERCENT, SPEED
from tmadsl.language.syntax.vocabulary import rule_help

TEXT = (shipped("grammars") / "tma.tmLanguage.json").read_text(encoding="utf-8")
RULES = json.loads(TEXT)["repository"]


def test_every_keyword_is_highlighted():
    grammar = (shipped("grammars") / "tma.lark").read_text(encoding="utf-8")
    grammar = re.sub(r"(?s)\nrule:.*?\n\n", "", grammar)  # any rule is coloured by its shape
    keywords = set(re.findall(r'"(\w+)"i', grammar)) | {word for o in OPTIONS.values() for word in o.words}
    patterns = [RULES[name]["match"] for name in ("named", "declaration", "keyword", "constant")]
    assert len(keywords) > 30
    assert {word for word in keywords if not any(re.match(p, f"{word} name") for p in patterns)} == set()


def test_every_rule_is_highlighted_by_its_shape():
    for known in rule_help().values():
        line = re.match(RULES["rule"]["begin"], known.example)
        words = [line[1], *re.findall(RULES["rule_word"]["match"], known.example[line.end() :])]
        assert words == [word for word in known.example.split() if word.islower()]


def test_every_unit_is_highlighted():
    for unit in [*DURATION.units, *DISTANCE.units, *SPEED.units, *ANGLE.units, *PERCENT.units, *HEIGHT.units]:
        assert re.fullmatch(RULES["amount"]["match"], f"2.5 {unit}")[2] == unit


def test_seconds_of_arc_open_no_string():
    line = """entry "A #1" at 48°59'34"N 002°33'56"E"""
    assert re.findall(RULES["string"]["match"], line) == ['"A #1"']


def test_every_rule_is_used_and_defined():
    assert set(re.findall(r'"include": "#(\w+)"', TEXT)) == set(RULES)
