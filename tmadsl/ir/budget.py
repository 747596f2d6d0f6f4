"""How long work may go on, and where it reports progress."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field


def _ignore(_message: str) -> None:
    pass


@dataclass
class Budget:
    """Long work polls `spent`, and when it is, returns the best it has."""

    deadline: float = math.inf  # on the clock of time.monotonic
    progress: Callable[[str], None] = field(default=_ignore)  # a passing line of status
    note: Callable[[str], None] = field(default=_ignore)  # a line that stays
    interrupted: bool = False  # set on Ctrl-C

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.remaining == 0.0
