"""The command design, as a function."""

import logging
import os
from pathlib import Path

from tmadsl import ir
from tmadsl.api.arguments import budget_of, checked_spec
from tmadsl.api.plan import FilePath
from tmadsl.api.specs import Spec, load, loads
from tmadsl.files.atomic import write_text

_LOG = logging.getLogger("tmadsl")


def design(
    spec: ir.Spec | FilePath,
    output: FilePath | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Spec:
    """A procedure of named waypoints for the spec's traffic, as a network spec that has a verified plan.

    It is the optimal tree on a grid, improved locally. `output` names a file to write it to. `time_limit` is
    for the search on the grid, which gets 30 s by default. Notes on what is dropped, and the grid's gap, go
    to the logger `tmadsl`. If no procedure is found, that is a SpecError.
    """
    from tmadsl.designing import procedure, wording

    source = load(spec) if isinstance(spec, str | os.PathLike) else checked_spec(spec)
    path = Path("<string>" if output is None else output)
    if any(os.path.realpath(path) == os.path.realpath(file) for file in source.sources if output is not None):
        raise ir.SpecError.of(f'"{path}" is read by the spec', hint="write to another file")
    budget_of(time_limit)  # only to check it
    found = procedure.design(source, path, budget_of(None, memory_limit), time_limit)
    for note in found.notes:
        _LOG.warning(note)
    if found.procedure is None:
        raise ir.SpecError.of(" ".join(wording.lines(found)))
    is_proved = found.grid_plan.status == "optimal"
    _LOG.log(
        logging.INFO if is_proved else logging.WARNING, "%s %s", wording.on_the_grid(found), wording.CAVEAT
    )
    if output is None:
        return loads(found.procedure.text)
    write_text(path, found.procedure.text)
    return load(path)
