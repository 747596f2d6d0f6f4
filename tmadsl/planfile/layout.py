"""Lays JSON out for people and for diffs: a line for each route and each flight."""

import json
from collections.abc import Mapping
from typing import Any

Json = dict[str, Any]


def record(**fields: object) -> Json:
    """Leaves out what is not known."""
    return {key: plain(value) for key, value in fields.items() if value is not None}


def plain(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def laid_out(value: object, indent: str = "") -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {laid_out(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        lines = [inner + (_one_line(item) if _is_flat(item) else laid_out(item, inner)) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return _one_line(value)


def _is_flat(fields: Json) -> bool:
    return not any(isinstance(value, dict) for value in fields.values())


def _one_line(value: object) -> str:
    """In ASCII, which survives every terminal and code page."""
    return json.dumps(value, allow_nan=False)
