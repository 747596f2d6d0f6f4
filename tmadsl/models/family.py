"""A family is a function that yields rows. Its name is the name of their block in the linopy model."""

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from typing import TypeVar

from tmadsl.models.algebra import Rows
from tmadsl.models.draft import Draft
from tmadsl.models.scenario import ModelScenario

Model = TypeVar("Model", bound=Draft)
Family = Callable[[Model], Iterator[Rows]]


def per_scenario(rows_of: Callable[[Model, ModelScenario], Iterator[Rows]]) -> Family[Model]:
    """Flights of different scenarios never meet, so each scenario has rows of its own."""

    @wraps(rows_of)
    def family(m: Model) -> Iterator[Rows]:
        for s in m.scenarios:
            for rows in rows_of(m, s):
                yield rows._replace(coordinates={"scenario": s, **rows.coordinates})

    return family


def drafted_rows(draft: Model, families: Iterable[Family[Model]]) -> dict[str, list[Rows]]:
    """Counts every row before any is written out."""
    drafted: dict[str, list[Rows]] = {}
    nonzeros = 0
    for family in families:
        drafted[family.__name__] = runs = []
        for run in draft.polled(family(draft)):
            if run.height:
                runs.append(run)
                nonzeros += run.nonzeros
                draft.check_size(nonzeros)
    return drafted
