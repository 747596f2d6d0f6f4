"""What a simulation is asked to do, and the errors that it draws."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from numbers import Integral, Real
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tmadsl.ir import SpecError

Floats = NDArray[np.float64]

MAX_RUNS = 1_000_000
MAX_REPLANNED_RUNS = 100_000
MAX_SEED = 2_000_000_000
MAX_ENTRY_SD_S = 3600
MAX_SPEED_SD = 0.2  # beyond it, a normal error would often give a flight a negative flying time
BLOCK = 25  # runs that share a stream of random numbers; changing it changes what a seed gives

_AMOUNT = re.compile(r"(\d+\.?\d*|\.\d+)\s*([a-z%]*)", re.ASCII)


@dataclass(frozen=True)
class Trial:
    entry_sd: float = 30.0  # seconds
    speed_sd: float = 0.03  # a share of the time since entry
    runs: int = 10_000
    seed: int = 1
    replan: bool = False

    @classmethod
    def of(
        cls,
        entry_sd: object = None,
        speed_sd: object = None,
        runs: object = None,
        seed: object = None,
        replan: bool = False,
    ) -> Self:
        """From what a user gives; None is the default. Giving one kind of error alone turns the other off."""
        if entry_sd is None and speed_sd is None:
            entry_sd, speed_sd = cls.entry_sd, cls.speed_sd
        seconds = _amount(entry_sd, {"": 1, "s": 1, "min": 60, "h": 3600})
        if not 0 <= seconds <= MAX_ENTRY_SD_S:
            message = f"the standard deviation of entry times must be from 0 s to 1 h, not {entry_sd!r}"
            raise SpecError.of(message, hint="write it as 30s or 1.5min")
        share = _amount(speed_sd, {"%": 0.01})
        if not 0 <= share <= MAX_SPEED_SD:
            message = (
                f"the standard deviation of speed must be from 0% to {MAX_SPEED_SD:.0%}, not {speed_sd!r}"
            )
            raise SpecError.of(message, hint="write it as 3%")
        what, most = ("runs, with replanning,", MAX_REPLANNED_RUNS) if replan else ("runs", MAX_RUNS)
        runs, seed = cls.runs if runs is None else runs, cls.seed if seed is None else seed
        return cls(seconds, share, _whole(what, runs, 1, most), _whole("the seed", seed, 0, MAX_SEED), replan)

    def errors(self, day: int, runs: range, flights: int) -> tuple[Floats, Floats]:
        """Of entry time and of pace, by flight and run. A run's errors do not depend on who asks for it."""
        blocks = range(runs.start // BLOCK, (runs.stop - 1) // BLOCK + 1)
        streams = (np.random.default_rng([self.seed, day, block]) for block in blocks)
        drawn = np.concatenate([stream.standard_normal((flights, 2, BLOCK)) for stream in streams], axis=2)
        wanted = drawn[:, :, runs.start % BLOCK :][:, :, : len(runs)]
        return self.entry_sd * wanted[:, 0], self.speed_sd * wanted[:, 1]

    def batches(self, size: int) -> list[range]:
        return [range(start, min(start + size, self.runs)) for start in range(0, self.runs, size)]


def _amount(value: object, units: Mapping[str, float]) -> float:
    """Negative if it cannot be read."""
    if isinstance(value, timedelta) and "s" in units:
        return value.total_seconds()
    if value is None or (isinstance(value, Real) and not isinstance(value, bool)):
        return float(value or 0)
    found = _AMOUNT.fullmatch(value.strip().lower()) if isinstance(value, str) else None
    if found and (found[2] in units or not (found[2] or float(found[1]))):
        return round(float(found[1]) * units.get(found[2], 0), 12)
    return -1.0


def _whole(what: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not (isinstance(value, Integral) and least <= int(value) <= most):
        raise SpecError.of(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)
