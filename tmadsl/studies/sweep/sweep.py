"""A sweep's runs and their outcomes so far."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from tmadsl.ir import Budget, Plan
from tmadsl.solvers.backends import self_contained
from tmadsl.studies.cluster import Workers
from tmadsl.studies.cluster.tasks import Lost
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial
from tmadsl.studies.sweep.journal import Journal, cached_path, keys_of, released_keys_of
from tmadsl.studies.sweep.outcome import Attempt, Job, Outcome, failed
from tmadsl.studies.sweep.runs import Run


class Sweep:
    def __init__(
        self, runs: Sequence[Run], previous: Plan | None, choice: MethodChoice, trial: Trial | None = None
    ) -> None:
        self.runs, self.choice, self.trial = runs, choice, trial
        self.outcomes: dict[int, Outcome] = {}  # by the run's index
        portable = replace(choice, settings=self_contained(choice.settings))
        self._jobs = [Job(run.spec, previous, portable, trial) for run in runs]
        self._journal: Journal | None = None
        self._journals: list[Journal] = []  # with that of release 0.2.0
        self._keys: list[str] = []
        self._journal_stays = False

    @cached_property
    def unit(self) -> str:
        """Of the objective. Runs that vary `minimize` have two."""
        return " or ".join(sorted({run.spec.options.unit for run in self.runs}))

    @cached_property
    def feature_columns(self) -> list[str]:
        """Of the results, for what only some specs have."""
        periods = [period for run in self.runs for period in run.spec.periods]
        applies = {
            "objective_unit": self.unit != "NM",
            "held_min": any(period.options.hold for period in periods),
            "mean_departure_deviation_min": any(period.departures for period in periods),
        }
        return [name for name, wanted in applies.items() if wanted]

    def keep_runs(self, output: Path | None, fresh: bool) -> int:
        """Stores runs from now on, takes over those stored before, and says how many those are.

        A journal beside `output` stays, so that a wider sweep can build on it. Any other goes at the end.
        """
        self._keys, self._journal_stays = keys_of(self._jobs), output is not None
        self._journal = Journal(
            output.with_name(f"{output.name}.runs") if output else cached_path(self._keys)
        )
        released = released_keys_of(self._jobs)
        earlier = self._journal if output else Journal(cached_path(released))
        self._journals = [earlier, self._journal]
        for journal, keys in () if fresh else ((earlier, released), (self._journal, self._keys)):
            stored = journal.read()
            self.outcomes |= {index: stored[key] for index, key in enumerate(keys) if key in stored}
        return len(self.outcomes)

    def work(self, budget: Budget, workers: Workers, run_limit: float = math.inf) -> Iterator[Outcome]:
        """Does the runs that have no outcome, and stores each before it is yielded."""
        attempts = {
            index: Attempt(job, str(self.runs[index]), run_limit)
            for index, job in enumerate(self._jobs)
            if index not in self.outcomes
        }
        for index, result in workers.results(attempts, budget):
            outcome = failed(result.reason, result.refused) if isinstance(result, Lost) else result
            self.outcomes[index] = outcome
            if self._journal and outcome.decided:
                self._journal.add(self._keys[index], outcome, budget.note)
            yield outcome
        complete = sum(outcome.decided for outcome in self.outcomes.values()) == len(self.runs)
        for journal in self._journals if complete and not self._journal_stays else ():
            journal.remove()
