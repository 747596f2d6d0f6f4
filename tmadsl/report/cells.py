"""Keeps users' text from acting in a spreadsheet."""

from tmadsl.ir.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def safe_cell(text: str) -> str:
    """Puts an apostrophe before what would be a formula, and spells out controls other than line breaks."""
    text = "\n".join(map(printable, text.split("\n")))
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
