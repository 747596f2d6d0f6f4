"""The exact scheduler for each flight's route, profile and holding, and for departures.

docs/scheduling.md gives the method.
"""

from tmadsl.search.choices.per_flight import solve_per_flight
from tmadsl.search.choices.scheduler import ChoiceScheduler, Outcome

__all__ = ["ChoiceScheduler", "Outcome", "solve_per_flight"]
