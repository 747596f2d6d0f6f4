"""The rows of a Parquet file, as text."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING

from tmadsl.inputs.tables.rows import MAX_ROWS, Row, as_text, record_row
from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_DATA_BYTES

if TYPE_CHECKING:
    import polars as pl

MARK = b"PAR1"
_SLICE_CELLS = 500_000
_DEEPEST = 6


def read_rows(data: bytes, file: str) -> Iterator[Row]:
    """Rows count from 2, as in the CSV that the file would make. So does its size."""
    import polars as pl

    too_large = SpecError.of(f'"{file}" unpacks to more than the limit of {MAX_DATA_BYTES:,} bytes')
    try:
        table = _flat(pl.scan_parquet(io.BytesIO(data)))
        schema, count = table.collect_schema(), table.select(pl.len()).collect().item()
        names = [name for name, kind in schema.items() if not kind.is_nested()]
        if count > MAX_ROWS:
            raise SpecError.of(f'"{file}" has more rows than the limit of {MAX_ROWS:,}')
        if count * len(names) > MAX_DATA_BYTES:
            raise too_large
        yield record_row(names or [""], file, 1)
        texts = pl.selectors.by_dtype(pl.Binary, pl.Categorical, pl.Enum).cast(pl.String)
        table = table.select(pl.selectors.by_name(names)).with_columns(texts)
        size, step = 0, max(1, _SLICE_CELLS // max(1, len(names)))
        for start in range(0, count, step):
            part = table.slice(start, step).collect()
            for column in part:
                lengths = column.str.len_bytes().cast(pl.Int64) if column.dtype == pl.String else None
                size += len(column) + (4 * len(column) if lengths is None else int(lengths.sum()))
            if size > MAX_DATA_BYTES:
                raise too_large
            rows = (
                record_row(list(map(as_text, v)), file, n) for n, v in enumerate(part.iter_rows(), start + 2)
            )
            yield from (row for row in rows if any(row.cells))
    except (
        pl.exceptions.PolarsError,
        pl.exceptions.PanicException,
        OSError,
        ValueError,
        OverflowError,
    ) as error:
        cause = str(error).partition("\n")[0]
        raise SpecError.of(f'cannot read the Parquet file "{file}": {cause}') from error


def _flat(table: "pl.LazyFrame") -> "pl.LazyFrame":
    """The field `text` of a struct `status` is the column `status.text`, as in JSON."""
    import polars as pl

    for _ in range(_DEEPEST):
        structs = {name: kind for name, kind in table.collect_schema().items() if isinstance(kind, pl.Struct)}
        if not structs:
            break
        fields = (
            pl.selectors.by_name(name).as_expr().struct.field(field.name).alias(f"{name}.{field.name}")
            for name, kind in structs.items()
            for field in kind.fields
        )
        table = table.with_columns(fields).drop(pl.selectors.by_name(list(structs)))
    return table
