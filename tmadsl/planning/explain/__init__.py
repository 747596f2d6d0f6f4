"""Why a spec has no plan, and the least change that gives it one."""

from tmadsl.planning.explain.explanation import Explanation
from tmadsl.planning.explain.inquiry import explain

__all__ = ["Explanation", "explain"]
