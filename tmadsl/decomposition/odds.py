"""Tries a shortcut less often where it seldom works. It counts and never times, so runs repeat."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Odds:
    credit: float = 4.0  # in failures

    def works(self, shortcut: Callable[[], bool]) -> bool:
        """False without trying, while the credit is used up."""
        if self.credit < 1:
            self.credit += 0.1
            return False
        worked = shortcut()
        self.credit += 3 if worked else -1
        return worked
