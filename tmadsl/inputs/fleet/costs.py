"""The cost columns, with a decimal point or a decimal comma."""

import re
import unicodedata
from functools import partial

from tmadsl.inputs.fleet.table import BadCell, Table

MAX_COST = 1e9
_DECIMAL = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def read_costs(table: Table, column: str) -> list[float]:
    commas = any("," in text and not _MAYBE_THOUSANDS.fullmatch(text) for text in set(table.texts(column)))
    costs = table.values(column, partial(_cost, decimal_mark="," if commas else "."))
    return [1.0 if cost is None else cost for cost in costs]


def _cost(text: str, decimal_mark: str) -> float:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").lstrip("'")
    if not _DECIMAL.fullmatch(plain):
        raise BadCell(f'cannot read the cost "{text}"', "write a plain number, such as 1200.5")
    if (grouped := _MAYBE_THOUSANDS.fullmatch(plain)) and grouped[1] != decimal_mark:
        hint = f"write {plain.replace(grouped[1], '')} or {plain.replace(grouped[1], decimal_mark)}"
        raise BadCell(f'the "{grouped[1]}" in "{text}" may mark decimals or thousands', hint)
    cost = float(plain.replace(",", "."))
    if not 0 <= cost <= MAX_COST:
        raise BadCell(f'the cost "{text}" is not between 0 and {MAX_COST:,.0f}')
    return cost
