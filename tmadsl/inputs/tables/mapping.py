"""Which of a file's headers holds which column: the user's mapping first, then the usual headers."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from tmadsl.inputs.log import Log, suggestion
from tmadsl.inputs.tables.headers import indices_of, listing
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row
from tmadsl.ir import Diagnostic, SpecError

IGNORED = ("-", "none")  # in place of a header: the file's column of that name is not wanted

Ranked = list[tuple[float, int]]  # the rank and the index of each header for one column, best first


def mapped_columns(header: Row, request: TableRequest) -> dict[str, int]:
    columns, faults = {}, []
    for column, wanted in request.mapping.items():
        found = indices_of(header, wanted.text)
        if len(found) == 1:
            columns[column] = found[0]
        elif found:
            message = f'"{header.location.file}" has more than one column "{wanted.text}"'
            faults.append(Diagnostic(message, wanted.location, "rename one"))
        elif wanted.text.lower() not in IGNORED:
            message = f'"{header.location.file}" has no column "{wanted.text}"'
            hint = suggestion(wanted.text, header.cells) or f"it has {listing(header.cells)}"
            faults.append(Diagnostic(message, wanted.location, hint))
    if faults:
        raise SpecError(faults)
    return columns


def candidates(header: Row, request: TableRequest, mapped: Mapping[str, int]) -> dict[str, Ranked]:
    """For the columns that the mapping leaves open."""
    found: dict[str, Ranked] = defaultdict(list)
    for index, name in enumerate(header.cells):
        known = request.vocabulary.recognised(name)
        if known and known[0] not in request.mapping and index not in mapped.values():
            found[known[0]].append((known[1], index))
    return {column: sorted(ranked) for column, ranked in found.items()}


def best_header(
    column: str, ranked: Ranked, header: Row, rows: Sequence[Row], advice: Callable[[str, str], str], log: Log
) -> int:
    """Rivals matter only if their cells differ. `advice` tells how to map a column to a header."""
    (best_rank, best), *others = ranked
    for rank, other in others:
        if any(row.cells[best] != row.cells[other] for row in rows):
            first, second = header.cells[best], header.cells[other]
            if rank == best_rank:
                message = f'both "{first}" and "{second}" could be `{column}`'
                hint = "rename one" if first == second else f"choose one: {advice(column, second)}"
                raise SpecError.of(message, header.at(other), hint)
            message = f'`{column}` is read from "{first}", not "{second}"'
            log.note(message, header.at(best), f"to change that, {advice(column, second)}")
    return best
