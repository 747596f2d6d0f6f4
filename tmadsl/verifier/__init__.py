"""Is this plan legal? Plain loops over the records, with no code from the methods that they check."""

from tmadsl.verifier.plans import measured, period_violations, violations
from tmadsl.verifier.previous import check_previous
from tmadsl.verifier.violation import Violation

__all__ = ["Violation", "check_previous", "measured", "period_violations", "violations"]
