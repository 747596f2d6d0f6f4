"""What a study returns."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from typing import Any

from tmadsl.api.display import preformatted


class Result:
    """Has the keys of its command's `--json` as attributes, and prints as the command does."""

    def __init__(self, summary: str, content: Mapping[str, Any], lines: Iterable[str]) -> None:
        self._summary, self._content, self._lines = summary, dict(content), tuple(lines)

    def to_dict(self) -> dict[str, Any]:
        """All keys, as the command's `--json` gives them."""
        return deepcopy(self._content)

    def __getattr__(self, name: str) -> Any:
        content = vars(self).get("_content", {})  # it is not there yet while a copy is being made
        if name not in content:
            raise AttributeError(f"this result has no {name!r}; it has {', '.join(content)}")
        return content[name]

    def __dir__(self) -> list[str]:
        return [*self._content, "to_dict"]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._content == other._content

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"<{self._summary}>"

    def __str__(self) -> str:
        return "\n".join(self._lines)

    def _repr_html_(self) -> str:
        return preformatted(self._lines)
