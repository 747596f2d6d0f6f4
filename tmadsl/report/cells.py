"""Keeps users' text from acting in a spreadsheet."""

import re

from tmadsl.ir.text import printable

# Where the list separator is a semicolon, a spreadsheet starts a cell after one, or after a line break.
_FORMULA = re.compile(r"(?:\A|(?<=[;\n]))(?=\s*[-=+@＝＋－＠])")


def safe_cell(text: str) -> str:
    """Puts an apostrophe before what would be a formula, and spells out controls other than line breaks."""
    text = "\n".join(map(printable, text.split("\n")))
    return _FORMULA.sub("'", text)
