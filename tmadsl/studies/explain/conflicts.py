"""What leaves a period without a plan: the airspace, the limit on tree changes, or some flights."""

from collections.abc import Iterator
from dataclasses import replace

from tmadsl.geometry.timing import Timing
from tmadsl.ir import EdgeProfile, Flight, Problem
from tmadsl.ir.text import duration
from tmadsl.studies.explain.findings import Cause, Conflict
from tmadsl.studies.explain.minimal import Judge
from tmadsl.studies.explain.no_tree import causes_of_no_tree
from tmadsl.studies.widest_window import each_alone


def find_conflict(problem: Problem, flights: tuple[Flight, ...], judge: Judge) -> Conflict:
    """`problem` is infeasible. `flights` are its flights as the spec has them."""
    bare = replace(problem, flights=(), fixed=(), previous_tree=None)
    if judge.infeasible(bare):
        causes = tuple(causes_of_no_tree(bare, judge))
        return Conflict(causes=causes, minimal=not judge.in_doubt)
    by_time = sorted(problem.flights, key=lambda flight: flight.time)
    needed = judge.minimal(by_time, lambda subset: replace(problem, flights=subset))
    core = replace(problem, flights=needed)
    carried = judge.minimal(problem.fixed[::-1], lambda subset: replace(core, fixed=subset))
    causes = tuple(_causes(replace(core, fixed=carried), judge))
    ids = {flight.id for flight in needed}
    written = sorted((flight for flight in flights if flight.id in ids), key=lambda flight: flight.time)
    return Conflict(tuple(written), carried[::-1], causes, minimal=not judge.in_doubt)


def _causes(core: Problem, judge: Judge) -> Iterator[Cause]:
    """Those other than separation."""
    limit = core.options.max_tree_changes
    if not core.flights:
        message = f"no legal tree is within max_tree_changes = {limit} of the preceding one"
        yield Cause("rule", "max_tree_changes", message)
    elif shut := next((flight for flight in core.flights if not Timing(core).window(flight)), None):
        message = (
            f"the window of {shut.id} holds no multiple of the time step, {duration(core.options.time_step)}"
        )
        yield Cause("flight", shut.id, message, shut.location)
    elif judge.infeasible(each_alone(core)):
        yield from _profile_causes(core)


def _profile_causes(core: Problem) -> Iterator[Cause]:
    for flight in core.flights:
        if isinstance(profile := flight.profile, EdgeProfile) and not profile.any_length:
            lengths = ", ".join(str(edges) for edges in sorted(map(len, profile.rows)))
            message = (
                f"{flight.id} needs a route from {flight.entry} with a length that profile {profile.name} has"
            )
            yield Cause("flight", flight.id, f"{message}: {lengths} edges", profile.location)
