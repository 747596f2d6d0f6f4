"""Writes a file whole or not at all."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tmadsl.ir import SpecError

_TRIES_ON_WINDOWS = 20


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path of the same name, which takes the file's place if the block succeeds."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            yield path  # a device or a pipe must be written to, not replaced
            return
        target = Path(os.path.realpath(path))
        with _scratch_folder(target.parent) as folder:
            scratch = folder / path.name
            yield scratch
            if target.is_file():
                shutil.copymode(target, scratch)
            _move(scratch, target)
    except OSError as error:
        raise SpecError.of(f'cannot write "{path}": {error.strerror or error}') from error


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """Not tempfile's: on Windows that is private, and a file made in it stays so wherever it is moved."""
    folder = parent / f".tmadsl-{os.urandom(6).hex()}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _move(scratch: Path, target: Path) -> None:
    """Windows refuses while anything reads the target, as a virus scanner does for a moment."""
    for _ in range(_TRIES_ON_WINDOWS if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            scratch.replace(target)
            return
        time.sleep(0.05)
    scratch.replace(target)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
