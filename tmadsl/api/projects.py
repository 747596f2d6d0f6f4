"""Start a project."""

import logging
import os
from collections.abc import Sequence
from functools import partial
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl.api.plan import FilePath
from tmadsl.api.specs import Spec, load
from tmadsl.ir import Diagnostic, SpecError
from tmadsl.projects.start import FILES, RINGS_NM, Request, start

if TYPE_CHECKING:
    from tmadsl.inputs.airports.lookup import Airport
    from tmadsl.inputs.tracks.arrivals import TrackedTraffic

_LOG = logging.getLogger("tmadsl")


def new(
    folder: FilePath,
    *,
    airport: str | None = None,
    runway: str | Sequence[str] = (),
    procedures: FilePath | None = None,
    tracks: FilePath | Sequence[FilePath] = (),
    ring: float = 40,
) -> Spec:
    """Writes a spec and a flight list into `folder`, as `tmadsl new` does, and loads them.

    With `procedures`, an ARINC 424 or openScope file, the spec is the airport's published arrivals. The
    flights come from the recorded positions in `tracks`, or are made up. `ring` is in NM. Notes go to the
    logger `tmadsl`. No file is ever overwritten.
    """
    runways = [str(each) for each in ([runway] if isinstance(runway, str | int) else runway)]
    paths = [Path(each) for each in ([tracks] if isinstance(tracks, str | os.PathLike) else tracks)]
    if not (isinstance(ring, Real) and RINGS_NM[0] <= ring <= RINGS_NM[1]):
        raise SpecError.of(f"ring must be {RINGS_NM[0]} to {RINGS_NM[1]} NM, not {ring!r}")
    if airport is None and (runways or paths or procedures):
        raise SpecError.of("runway, procedures and tracks need airport")
    request = None
    if airport is not None:
        reader = partial(_traffic, paths, ring) if paths else None
        file = None if procedures is None else Path(procedures)
        request = Request(str(airport), runways, float(ring), file, reader, None, _tell)
    _LOG.info(start(Path(folder), request).summary)
    return load(Path(folder) / FILES[0])


def _traffic(paths: Sequence[Path], ring_nm: float, airport: "Airport") -> "TrackedTraffic":
    from tmadsl.inputs.tracks.arrivals import read_traffic
    from tmadsl.inputs.tracks.files import track_files

    traffic = read_traffic(track_files(paths), airport, ring_nm, lambda _: None)
    _tell(traffic.notes)
    return traffic


def _tell(notes: Sequence[Diagnostic]) -> None:
    for note in notes:
        _LOG.warning(note)
