"""The positions near one airport, from any number of track files, in order of aircraft and time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tracks import cells
from tmadsl.inputs.tracks.block import Block
from tmadsl.inputs.tracks.files import blocks
from tmadsl.inputs.tracks.plane import Floats, Integers, Mask, Plane
from tmadsl.ir import SpecError

MAX_TRACK_POINTS = 50_000_000  # near the airport
BATCH_POINTS = 500_000
UNNAMED = 0


@dataclass(frozen=True)
class Points:
    time: Floats  # Unix seconds
    x: Floats  # NM east
    y: Floats
    feet: Floats  # NaN where unknown
    aircraft: Integers  # this and the next two are places in `Recording.names`
    callsign: Integers
    type: Integers

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, which: Mask | Integers | slice) -> "Points":
        return Points(*(column[which] for column in vars(self).values()))


@dataclass
class Recording:
    plane: Plane
    reach_nm: float
    rows: int = 0
    unusable: int = 0  # rows that lack a time, a position or an aircraft
    kept: int = 0
    end: float = 0.0  # the last time
    metric: str = ""  # the header of altitudes that were taken as metres
    names: dict[str, int] = field(default_factory=lambda: {"": UNNAMED})
    _parts: list[Points] = field(default_factory=list)

    def read(self, files: Sequence[Path], request: TableRequest, progress: Callable[[float], None]) -> None:
        for index, path in enumerate(files):
            for block in blocks(path, request):
                self._add(block)
                progress((index + block.done) / len(files))

    def batches(self) -> Iterator[Points]:
        """Each holds whole aircraft. The recording is empty afterwards."""
        parts = [list(vars(part).values()) for part in self._parts]
        self._parts.clear()
        if not self.kept:
            return
        points = Points(*(np.concatenate([part.pop(0) for part in parts]) for _ in range(len(parts[0]))))
        order = np.lexsort((points.time, points.aircraft))
        ends, start = np.cumsum(np.bincount(points.aircraft)), 0
        while start < len(order):
            end = ends[min(int(np.searchsorted(ends, start + BATCH_POINTS)), len(ends) - 1)]
            yield points[order[start:end]]
            start = end

    def _add(self, block: Block) -> None:
        time, latitude, longitude = (
            each.to_numpy() for each in (cells.seconds(block), *cells.position(block))
        )
        aircraft, callsign, kind = (cells.names(block, c, self.names) for c in ("icao24", "callsign", "type"))
        aircraft = np.where(aircraft == UNNAMED, callsign, aircraft)
        known = ~np.isnan(time), aircraft != UNNAMED, (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
        usable, filled = np.all(known, axis=0), np.any(known, axis=0)
        self.rows += int(filled.sum())
        self.unusable += int(filled.sum() - usable.sum())
        self.end = float(time.max(where=usable, initial=self.end))
        if "altitude" not in block.headers:
            self.metric = block.headers.get("altitude_m", self.metric)
        x, y = self.plane.points(latitude, longitude)
        near = usable & (x * x + y * y < self.reach_nm**2)
        self.kept += int(near.sum())
        if self.kept > MAX_TRACK_POINTS:
            message = f"the tracks have over {MAX_TRACK_POINTS:,} points near the airport, which is the limit"
            raise SpecError.of(message, hint="read fewer days at a time, or keep a point every 10 s")
        x, y, feet = (each.astype(np.float32) for each in (x, y, cells.feet(block).to_numpy()))
        self._parts.append(Points(time, x, y, feet, aircraft, callsign, kind)[near])
