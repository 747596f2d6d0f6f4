"""The columns of costs and of burn, with a decimal point or a decimal comma."""

import re
import unicodedata
from functools import partial

from tmadsl.inputs.fleet.table import BadCell, Table

MAX_COST = 1e9
_DECIMAL = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def read_costs(table: Table, column: str) -> list[float]:
    return [1.0 if cost is None else cost for cost in read_amounts(table, column, "cost", "1200.5")]


def read_amounts(table: Table, column: str, noun: str, example: str) -> list[float | None]:
    commas = any("," in text and not _MAYBE_THOUSANDS.fullmatch(text) for text in set(table.texts(column)))
    return table.values(
        column, partial(_amount, decimal_mark="," if commas else ".", noun=noun, example=example)
    )


def _amount(text: str, decimal_mark: str, noun: str, example: str) -> float:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").lstrip("'")
    if not _DECIMAL.fullmatch(plain):
        raise BadCell(f'cannot read the {noun} "{text}"', f"write a plain number, such as {example}")
    if (grouped := _MAYBE_THOUSANDS.fullmatch(plain)) and grouped[1] != decimal_mark:
        hint = f"write {plain.replace(grouped[1], '')} or {plain.replace(grouped[1], decimal_mark)}"
        raise BadCell(f'the "{grouped[1]}" in "{text}" may mark decimals or thousands', hint)
    amount = float(plain.replace(",", "."))
    if not 0 <= amount <= MAX_COST:
        raise BadCell(f'the {noun} "{text}" is not between 0 and {MAX_COST:,.0f}')
    return amount
