"""A sweep's runs and their outcomes so far."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tmadsl.ir import Budget, Plan
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.sweep.journal import Journal, cached_path, keys_of
from tmadsl.studies.sweep.outcome import Job, Outcome, outcome_of
from tmadsl.studies.sweep.runs import Run
from tmadsl.studies.time_shares import titled


@dataclass(frozen=True)
class Workers:
    jobs: int = 1  # one needs no cluster
    scheduler: str | None = None
    run_limit: float = math.inf  # seconds


class Sweep:
    """A journal beside `output` stays, so that a wider sweep can build on it. Any other goes at the end."""

    def __init__(
        self, runs: Sequence[Run], previous: Plan | None, choice: MethodChoice, output: Path | None
    ) -> None:
        self.runs, self.choice = runs, choice
        self.outcomes: dict[int, Outcome] = {}  # by the run's index
        self._jobs = [Job(run.spec, previous, choice) for run in runs]
        self._keys = keys_of(self._jobs)
        self._kept = output is not None
        self.journal = Journal(output.with_name(f"{output.name}.runs") if output else cached_path(self._keys))

    def resume(self) -> int:
        """Takes over the stored runs, and says how many."""
        stored = self.journal.read()
        self.outcomes = {index: stored[key] for index, key in enumerate(self._keys) if key in stored}
        return len(self.outcomes)

    def work(self, budget: Budget, workers: Workers) -> Iterator[Outcome]:
        """Does the runs that have no outcome, and stores each before it is yielded."""
        jobs = {index: job for index, job in enumerate(self._jobs) if index not in self.outcomes}
        for index, outcome in self._done(jobs, budget, workers):
            self.outcomes[index] = outcome
            for note in outcome.notes:
                budget.note(note)
            if outcome.decided:
                self.journal.add(self._keys[index], outcome, budget.note)
            yield outcome
        if not self._kept and sum(outcome.decided for outcome in self.outcomes.values()) == len(self.runs):
            self.journal.remove()

    def _done(
        self, jobs: Mapping[int, Job], budget: Budget, workers: Workers
    ) -> Iterator[tuple[int, Outcome]]:
        if jobs and not budget.spent and (workers.scheduler or min(workers.jobs, len(jobs)) > 1):
            from tmadsl.studies.sweep.cluster import on_cluster

            yield from on_cluster(jobs, budget, workers.run_limit, workers.jobs, workers.scheduler)
            return
        for index, job in jobs.items():
            if not budget.spent:
                with titled(str(self.runs[index]), budget):
                    outcome = outcome_of(job, budget, workers.run_limit)
                yield index, outcome
