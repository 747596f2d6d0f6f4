"""What the user asks of a solver, in the same words for all."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real

from tmadsl.ir import SpecError

OptionValue = str | int | float | bool

MAX_THREADS = 1024  # these two suit every shipped solver
MAX_SEED = 2_000_000_000


@dataclass(frozen=True)
class Settings:
    solver: str = "highs"  # a backend's name, or the path of its YAML file
    gap: float = 0.0  # relative
    threads: int | None = None
    seed: int | None = None
    options: Mapping[str, OptionValue] = field(default_factory=dict)  # in the solver's own words
    backend_file: bytes | None = None  # that file's content, for a machine that does not have the file

    def __post_init__(self) -> None:
        if not isinstance(self.gap, Real) or not 0 <= self.gap <= 1:
            raise SpecError.of(f"the gap must be from 0 to 1, not {self.gap!r}", hint="0.01 is 1%")
        _check_whole("threads", self.threads, 1, MAX_THREADS)
        _check_whole("the seed", self.seed, 0, MAX_SEED)


def _check_whole(what: str, value: object, least: int, most: int) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        raise SpecError.of(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
