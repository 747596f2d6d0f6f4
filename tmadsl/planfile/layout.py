"""Lays JSON out for people and for diffs: a line for each route and each flight."""

import json


def laid_out(value: object, indent: str = "") -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {laid_out(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        lines = [inner + (_one_line(item) if _is_flat(item) else laid_out(item, inner)) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return _one_line(value)


def _is_flat(record: dict[str, object]) -> bool:
    return not any(isinstance(value, dict) for value in record.values())


def _one_line(value: object) -> str:
    """In ASCII, which survives every terminal and code page."""
    return json.dumps(value, allow_nan=False)
