"""The plan file. docs/plan-file.md defines its formats, which every later release must go on reading."""

from tmadsl.planfile.reading import read
from tmadsl.planfile.writing import dumps, to_json, write

__all__ = ["dumps", "read", "to_json", "write"]
