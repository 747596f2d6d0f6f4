"""Moved."""

from tmadsl.inputs.tables.rows import folded

__all__ = ["folded"]
