"""Is this plan legal? Plain loops over the records, with no code from the methods that they check."""

from tmadsl.verifier.plans import period_violations, violations
from tmadsl.verifier.violation import Violation

__all__ = ["Violation", "period_violations", "violations"]
