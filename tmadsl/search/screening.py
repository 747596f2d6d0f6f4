"""Asks whether bundles can be scheduled, and picks the bundle to split next."""

from tmadsl.search.jit import Flags, Ints
from tmadsl.search.landing.scheduler import UNDECIDED, Scheduler
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.routes.bundles import Bundle, question_of
from tmadsl.search.traffic import Traffic

SAMPLED_FAILURES = 8  # one failure in so many is examined for the entries that cause it
MEMORY = 0.9  # of an entry's *activity*, which is how often it was among them of late
PATIENCE = 2  # earned by each question that fails only after much work
FOCUS = 10  # how strongly activity outweighs vagueness


class Screen:
    def __init__(self, traffic: Traffic, scheduler: Scheduler, some: tuple[Bundle, ...]) -> None:
        """`some` has any bundle of each entry, to fill questions that leave the entry out."""
        self._scheduler, self._some = scheduler, some
        self._owner = traffic.stream_entry[traffic.stream]
        self._viable: dict[Bundle, bool] = {}
        self._activity = [1.0] * len(some)
        self._failures = 0
        self._patience = 0  # wide questions that may yet get more than a glance in vain

    def viable(self, bundle: Bundle) -> bool:
        """Whether the entry's own flights might be scheduled on it, were they alone."""
        if bundle not in self._viable:
            self._viable[bundle] = not self._fails(bundle.among(self._some), self._owner == bundle.entry)
        return self._viable[bundle]

    def ask(self, bundles: tuple[Bundle, ...], effort: Effort) -> Ints | None:
        """Where narrow questions fail only after much work, a wide one may fail for many of them at once."""
        question, is_wide = question_of(bundles), effort == Effort.GLANCE
        answer = self._scheduler.any_schedule(question, effort=min(effort, Effort.QUICK))
        if answer is UNDECIDED and (self._patience or not is_wide):
            answer = self._scheduler.any_schedule(question, effort=max(effort, Effort.PATIENT))
            self._patience += PATIENCE if answer is None else -is_wide
        if answer is None:
            self._failures += 1
            if self._failures % SAMPLED_FAILURES == 0:
                self._bump_activity(bundles)
        return answer

    def narrowing_that_fails(
        self, bundles: tuple[Bundle, ...], narrowed: tuple[Bundle, ...]
    ) -> frozenset[int]:
        """Few entries that leave no schedule if they alone are narrowed; none if all together leave one."""
        if self._scheduler.any_schedule(question_of(narrowed), effort=Effort.GLANCE) is not None:
            return frozenset()
        failed = self._scheduler.last_failed
        for entry in sorted(range(len(bundles)), key=self._activity.__getitem__):
            if narrowed[entry] is not bundles[entry] and self._fails(
                wider := bundles[entry].among(narrowed), failed
            ):
                narrowed = wider
        return frozenset(entry for entry, bundle in enumerate(narrowed) if bundle is not bundles[entry])

    def next_to_split(self, bundles: tuple[Bundle, ...], suspects: frozenset[int]) -> Bundle | None:
        """Splitting an entry that has no part in the failures would only multiply them."""
        choices = [bundle for bundle in bundles if bundle.split]
        likely = [bundle for bundle in choices if bundle.entry in suspects and bundle.families[1:]]
        return max(likely or choices, key=self._urgency, default=None)

    def _urgency(self, bundle: Bundle) -> tuple[bool, float]:
        return bundle.runway is None, bundle.vagueness * self._activity[bundle.entry] ** FOCUS

    def _bump_activity(self, bundles: tuple[Bundle, ...]) -> None:
        included = self._scheduler.last_failed
        for entry in sorted(range(len(bundles)), key=self._activity.__getitem__):
            others = included & (self._owner != entry)
            needed = not self._fails(bundles, others)
            included = included if needed else others
            self._activity[entry] = MEMORY * self._activity[entry] + (1 - MEMORY) * needed

    def _fails(self, bundles: tuple[Bundle, ...], included: Flags) -> bool:
        return self._scheduler.any_schedule(question_of(bundles), included, effort=Effort.GLANCE) is None
