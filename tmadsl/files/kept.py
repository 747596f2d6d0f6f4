"""Keeps the files that were read, so that reading them again needs no disk and finds them unchanged."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_KEPT: ContextVar[dict[Path, bytes]] = ContextVar("kept")


@contextmanager
def keeping(files: dict[Path, bytes]) -> Iterator[None]:
    """Within the block, a file is taken from `files` if it is there, and added to them if not."""
    token = _KEPT.set(files)
    try:
        yield
    finally:
        _KEPT.reset(token)


def kept_files() -> dict[Path, bytes]:
    """Outside `keeping`, an empty one that is thrown away."""
    return _KEPT.get({})
