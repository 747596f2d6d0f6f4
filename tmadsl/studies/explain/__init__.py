"""Why a spec has no plan, and the least change that gives it one."""

from tmadsl.studies.explain.explanation import Explanation
from tmadsl.studies.explain.inquiry import explain

__all__ = ["Explanation", "explain"]
