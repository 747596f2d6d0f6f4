"""Says what is wrong with a statement that does not parse, in the user's words."""

import re
from typing import NamedTuple

from tmadsl.inputs.log import suggestion
from tmadsl.language.syntax.spans import QUOTED, excerpt
from tmadsl.language.syntax.vocabulary import (
    FEATURES,
    HOMES,
    KEYWORDS,
    likeliest_rules,
    listed,
    rule_keywords,
)

_TERMINALS = {
    "NAME": "a name",
    "PATH": "a file name in quotes",
    "NUMBER": "a number",
    "UNIT": "a unit",
    "TIME": "a time",
    "POSITION": "a latitude and longitude",
    "CORNER": "a latitude and longitude",
    "VALUE": "a value",
    "FLIGHT_LEVEL": "a flight level",
    "CROSS": '"x"',
    "ELLIPSIS": '"..."',
    "LPAR": '"("',
    "RPAR": '")"',
    "COMMA": '","',
    "LIST_COMMA": "",
    "COLON": '":"',
    "EQUAL": '"="',
    "SLASH": '"/"',
    "$END": "the end of the line",
}
_EXAMPLES = {
    "edge_times": "`6 edges: 1 1 1 1 2 2` or `any: 1 ... 2`",
    "time_to_go": "`30 NM: 525`",
    "setting": "`name = value`",
    "fleet_line": '`time = "Entry time"`, `where destination = LFPG` or `default wake = M`',
    "window": "`5 min`, `-2 min to 8 min` or `auto`",
    "wind": "`270/35` or `none`",
}
# Each pattern is tried on the statement with this mark at the place where parsing stopped.
_MARK = "\0"
_TYPICAL = (
    (r"\0(//|/\*|%|--)", "a comment starts with #"),
    (r"^(grid|spacing|margin)\s*\0=", 'remove the "="'),
    (r"^where\s+\S+\s+\0[^=\n]+=", "quote a header with spaces"),
    (r"\0;", "a line break ends a statement"),
    (r"\0['‘’“”]", 'use straight double quotes: "..."'),
    (r'\0"(?:[^"\\\n]|\\.)*+(\n|$)', "this quote is never closed"),
    (r"\d\0,\d{3}\s*(ft|m)\b", "write the height without a comma"),
    (r"^legs\s+[^\s,]+\s+\0(?!unpub)\S", "put a comma between the names"),
    (r"(?<![(\d])\d+\0,\d", "write decimals with a point"),
    (r"\0,\s*$|,\0$", "remove the comma"),
    (r",\n(\w+\s+)?\0", "the comma before this line makes the two one statement"),
    (r"\0,?\s*\w+\s*=", "write each option on a line of its own"),
    (r"^(runway|entry|fix|obstacle|area|profile)\s+(at|in|polygon|circle)\s*\0", "a name must come first"),
    (
        r"^(runway|entry|fix|obstacle|area|profile)\s+\S+\s+\0\S+\s+(at|in|polygon|circle)\b",
        "quote a name with spaces",
    ),
)
_FOUND = re.compile(rf"{QUOTED}|[\w.+-]+|\S")


class Mistake(NamedTuple):
    message: str
    hint: str
    length: int


def explained(text: str, stop: int, rule: str, expected: set[str]) -> Mistake:
    """`stop` is where parsing stopped, and `expected` the terminals that could have stood there."""
    found = word[0] if (word := _FOUND.match(text, stop)) else ""
    keywords, wanted = sorted(t.lower() for t in expected if is_keyword(t)), _described(expected)
    guess = "" if found.casefold() in keywords else suggestion(found, keywords)
    hint, length = _typical(text, stop) or guess, max(len(found), 1)
    if stop > 0 or rule not in {"declaration", "feature", "rule"} or not found[0].isalnum():
        return Mistake(f"expected {wanted}, {_seen(found)}", hint or _example(text, rule), length)
    if home := _home(text, found):
        return Mistake(f"{excerpt(found)} cannot stand here", f"it belongs {home}", length)
    return Mistake(f"unknown keyword {excerpt(found)}", hint or f"use {wanted}", length)


def is_keyword(terminal: str) -> bool:
    return terminal not in _TERMINALS


def _described(expected: set[str]) -> str:
    names = {_TERMINALS.get(terminal, f"`{terminal.lower()}`") for terminal in expected} - {""}
    return listed(sorted(names, key=lambda name: (name == _TERMINALS["$END"], name)))


def _seen(found: str) -> str:
    return {"": "but nothing follows", '"': "found a quote"}.get(found) or f"found {excerpt(found)}"


def _typical(text: str, stop: int) -> str:
    around = text[max(stop - 200, 0) : stop] + _MARK + text[stop : stop + 200]
    return next((hint for pattern, hint in _TYPICAL if re.search(pattern, around, re.IGNORECASE)), "")


def _home(text: str, first: str) -> str:
    if re.match(r"\w+\s*=", text):
        return HOMES["setting"]
    if first.casefold() in FEATURES:
        return HOMES["feature"]
    if first.casefold() in rule_keywords():
        return HOMES["rule"]
    return "outside every block" if first.casefold() in KEYWORDS else ""


def _example(text: str, rule: str) -> str:
    keyword = re.split(r"\W", text, maxsplit=1)[0].casefold()
    if rule == "rule" and (forms := [f"`{known.example}`" for known in likeliest_rules(text)]):
        return f"write it like {listed(forms)}"
    if rule in _EXAMPLES:
        return f"write it like {_EXAMPLES[rule]}"
    return f"write it like `{KEYWORDS[keyword].example}`" if keyword in KEYWORDS else ""
