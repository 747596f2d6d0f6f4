"""Does independent tasks in this process, or on Dask: on this machine's cores, or on a running cluster."""

from collections.abc import Iterator, Mapping

from tmadsl.ir import Budget
from tmadsl.studies.cluster.tasks import Lost, T, Task, WorkerSettings


class Workers(WorkerSettings):
    def results(self, tasks: Mapping[int, Task[T]], budget: Budget) -> Iterator[tuple[int, T | Lost]]:
        """Each with its task's key, as they come. Once the budget is spent, no task starts."""
        if tasks and not budget.spent and (self.scheduler or min(self.jobs, len(tasks)) > 1):
            from tmadsl.studies.cluster.client import on_cluster

            yield from on_cluster(tasks, budget, self)
            return
        for key, task in tasks.items():
            if not budget.spent:
                yield key, task(budget)
