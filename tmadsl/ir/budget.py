"""How long work may go on, how much memory it may take, and where it reports progress."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from tmadsl.ir import memory

_MEMORY_INTERVAL_S = 0.02  # between looks at the memory, so that polling stays cheap


def _ignore(_message: str) -> None:
    pass


@dataclass
class Budget:
    """Long work polls `spent`, and when it is, returns the best it has."""

    deadline: float = math.inf  # on the clock of time.monotonic
    progress: Callable[[str], None] = field(default=_ignore)  # a passing line of status
    note: Callable[[str], None] = field(default=_ignore)  # a line that stays
    interrupted: bool = False  # set on Ctrl-C
    memory_limit: float = field(default_factory=memory.default_limit)  # bytes
    memory_exempt: int = field(default_factory=memory.resident)  # held before, such as a notebook's data
    out_of_memory: bool = False
    compiled_at: float = field(default=-math.inf, init=False, repr=False)  # when a kernel was last compiled
    improved_at: float = field(default=-math.inf, init=False, repr=False)  # when a better tree was last seen
    interrupted_by: str = "Ctrl-C"
    _next_look: float = field(default=0.0, init=False, repr=False)

    @property
    def remaining(self) -> float:
        now = time.monotonic()
        if now >= self._next_look:
            self._next_look = now + _MEMORY_INTERVAL_S
            if not self.room:
                self.run_out_of_memory()
        return 0.0 if self.interrupted or self.out_of_memory else max(0.0, self.deadline - now)

    @property
    def spent(self) -> bool:
        return self.remaining == 0.0

    @property
    def room(self) -> float:
        """The bytes that are left. Ask before a large allocation, which polling would see too late."""
        return max(0.0, self.memory_limit + self.memory_exempt - memory.resident())

    def run_out_of_memory(self) -> None:
        if not self.out_of_memory:
            self.out_of_memory = True
            self.note(
                f"stopped at the memory limit of {memory.size_text(self.memory_limit)}; "
                "--memory-limit, or memory_limit in Python, allows more"
            )
