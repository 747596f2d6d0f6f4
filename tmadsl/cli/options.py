"""The arguments and flags that commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from tmadsl.ir import memory
from tmadsl.studies.cluster import Workers
from tmadsl.studies.cluster.tasks import MAX_JOBS

F = TypeVar("F", bound=Callable[..., Any])


class _Named(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # an unset shell variable, which would stand for this folder
            self.fail("the name is empty", param, ctx)
        return super().convert(value, param, ctx)


PATH = _Named(path_type=Path, readable=False)  # whoever opens it gives the better message


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def pairs(_context: click.Context, option: click.Parameter, texts: Sequence[str]) -> list[tuple[str, str]]:
    parts = [text.partition("=") for text in texts]
    for text, (name, _, value) in zip(texts, parts, strict=True):
        if not name.strip() or not value.strip():
            raise click.BadParameter(f'expected {option.metavar}, not "{text}"')
    return [(name.strip(), value.strip()) for name, _, value in parts]


def seconds(_context: click.Context, _option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value >= 0:
        raise click.BadParameter(f"expected a number of seconds, not {value:g}")
    return value


def _keep_memory_limit(context: click.Context, _option: click.Parameter, text: str | None) -> None:
    if text is not None:
        context.meta["memory_limit"] = memory.bytes_of(text)


def memory_limit() -> float:
    """That of the command now running, in bytes."""
    return float(click.get_current_context().meta.get("memory_limit", memory.default_limit()))


def reports(described: str) -> Callable[[F], F]:
    return click.option(
        "--report", "reports", metavar="FILE", type=PATH, multiple=True, help=f"{described} May be repeated."
    )


spec = click.argument("file", metavar="[SPEC]", type=PATH, required=False)
spec_and_plan = click.argument("files", metavar="[SPEC] PLAN", type=PATH, nargs=-1)
overrides = click.option(
    "--set",
    "overrides",
    metavar="NAME=VALUE",
    multiple=True,
    callback=pairs,
    help="Set an option, also in every period. May be repeated.",
)
previous = click.option("--previous", metavar="PLAN", type=PATH, help="The plan that this one follows.")
_time_limit = click.option(
    "--time-limit",
    metavar="SECONDS",
    type=float,
    callback=seconds,
    help="Stop with the best result so far. Wall clock, everything included.",
)
_memory_limit = click.option(
    "--memory-limit",
    metavar="SIZE",
    expose_value=False,
    callback=_keep_memory_limit,
    help="Likewise at this much memory, such as 8GB, or none.  [default: 4GB, or half the machine's if less]",
)
limits = together(_time_limit, _memory_limit)
planning = together(spec, overrides, previous, limits)
as_json = click.option("--json", is_flag=True, expose_value=False, help="Print one JSON document.")
plan_files = together(
    click.option("-o", "--output", metavar="FILE", type=PATH, help="Write the plan file."),
    reports("Write a report too, as `tmadsl report` does."),
)
formulation = click.option(
    "--formulation",
    type=click.Choice(["tight", "paper"], case_sensitive=False),
    default="tight",
    show_default=True,
    help="`paper` keeps the printed rows. The optimum is the same.",
)
decompose = click.option(
    "--decompose", is_flag=True, help="Solve M2 in pieces, on the solver alone. It implies --no-presolve."
)
solver = together(
    click.option("--solver", metavar="NAME", help="One of `tmadsl solvers`.  [default: highs]"),
    click.option("--gap", metavar="FRACTION", type=float, help="Stop at this relative gap.  [default: 0]"),
    click.option("--threads", metavar="N", type=int, help="Threads for the solver."),
    click.option("--seed", metavar="N", type=int, help="The solver's random seed."),
    click.option(
        "--solver-option",
        "options",
        metavar="KEY=VALUE",
        multiple=True,
        callback=pairs,
        help="An option in the solver's own words. May be repeated.",
    ),
)
trial = together(
    click.option(
        "--entry-sd",
        metavar="TIME",
        help="The standard deviation of entry times.  [default: 30s, or 0 if only --speed-sd is given]",
    ),
    click.option(
        "--speed-sd",
        metavar="PERCENT",
        help="That of each flight's pace.  [default: 3%, or 0 if only --entry-sd is given]",
    ),
    click.option("--runs", metavar="N", type=int, help="How often to fly the plan.  [default: 10000]"),
    click.option(
        "--replan", is_flag=True, help="Also ask in each run if the tree still has a legal schedule."
    ),
)
workers = together(
    click.option(
        "--jobs", metavar="N", type=click.IntRange(1, MAX_JOBS), help="Run on N local Dask workers."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."),
)


def workers_of(jobs: int | None, scheduler: str | None) -> Workers:
    if jobs and scheduler:
        raise click.UsageError("--jobs starts a cluster and --scheduler uses one: give only one of them")
    return Workers(jobs or 1, scheduler, click.get_current_context().meta.get("memory_limit"))


def outputs(described: str, required: bool = False) -> Callable[[F], F]:
    return click.option(
        *("-o", "--output", "outputs"),
        metavar="FILE",
        type=PATH,
        multiple=True,
        required=required,
        help=f"{described} May be repeated.",
    )


def presolve(default: bool) -> Callable[[F], F]:
    return click.option(
        "--presolve/--no-presolve",
        default=default,
        show_default=True,
        help="Keep only the routes that the search cannot rule out.",
    )


def solver_fields(flags: dict[str, Any]) -> dict[str, Any]:
    """The `solver` flags that the user gave, as keywords for solvers.Settings."""
    fields = {**flags, "options": dict(flags["options"]) or None}
    return {name: value for name, value in fields.items() if value is not None}
