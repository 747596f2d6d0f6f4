"""How headers are spelled, and which column each stands for."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from tmadsl.inputs.tables.rows import Row, folded

_REMARK = re.compile(
    r"[(\[]([^()\[\]]*)[)\]]\s*$|[\s_]((?:utc|gmt)(?:[+-][\d:]+)?|z|(?<=_)s)$", re.IGNORECASE
)
_PUNCTUATION = re.compile(r"[\W_]+")
_HUMP = re.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_MOST_LISTED = 24
# The columns that repeat, in every row, what a file states once for all its flights.
FILE_DATE, FILE_ZONE = "file.date", "file.timezone"
HEADER_ROWS = 200  # how far down a header is looked for


def header_key(header: str) -> str:
    """`Entry_Time` and `entry time` are one header."""
    return _PUNCTUATION.sub("", folded(header))


def words(header: str) -> set[str]:
    """`CRSArrTime` has crs, arr and time."""
    return set(re.findall(r"[^\W\d_]+", folded(_HUMP.sub(" ", header))))


def remark(header: str) -> str:
    """The `UTC` of `ETA (UTC)`."""
    found = _REMARK.search(header)
    return (found[1] or found[2] or "").strip() if found else ""


def listing(names: Iterable[str]) -> str:
    shown = [name[:40] for name in names if name]
    more = f" and {len(shown) - _MOST_LISTED:,} more" if len(shown) > _MOST_LISTED else ""
    return (", ".join(shown[:_MOST_LISTED]) or "nothing") + more


def indices_of(header: Row, wanted: str) -> list[int]:
    """Of the headers spelled just so, or else of those spelled alike."""
    exact = [index for index, name in enumerate(header.cells) if name == wanted]
    key = header_key(wanted)
    return exact or [index for index, name in enumerate(header.cells) if key and header_key(name) == key]


class Vocabulary:
    """The columns of one kind of table."""

    def __init__(self, name: str, rows: str, usual: Mapping[str, str]) -> None:
        """`usual` has each column's other headers, best first, with commas between them.

        A slash joins headers between which only the user can choose.
        """
        self.name, self.rows = name, rows  # for messages: "fleet" and "flights"
        self.columns = tuple(usual)
        self._known = {
            header_key(header): (column, rank)
            for column, headers in usual.items()
            for rank, equals in enumerate([column, *headers.split(", ")])
            for header in equals.split("/")
            if header
        }
        self.recognised = lru_cache(maxsize=4096)(self._recognised)

    def _recognised(self, header: str) -> tuple[str, float] | None:
        """The column that a header stands for, and its rank among the headers for that column."""
        bare = self._known.get(header_key(_REMARK.sub("", header)))
        if bare is None:
            return self._known.get(header_key(header))
        return bare[0], bare[1] + (0.5 if remark(header).lower() not in ("", "utc", "z") else 0)
