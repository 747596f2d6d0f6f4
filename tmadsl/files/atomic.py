"""Writes a file whole or not at all."""

import errno
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tmadsl.ir import SpecError, TmaError

_TRIES_ON_WINDOWS = 20
_PROBE_BYTES = 1 << 20
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path of the same name, which takes the file's place if the block succeeds."""
    try:
        is_stream = path.exists() and not path.is_file() and not path.is_dir()  # a device or a pipe
        target = Path(os.path.realpath(path))
        with _scratch_folder(Path(tempfile.gettempdir()) if is_stream else target.parent) as folder:
            scratch = folder / path.name
            with _blaming_a_full_disk(folder):
                yield scratch
            if is_stream:
                with scratch.open("rb") as source, path.open("wb") as stream:
                    shutil.copyfileobj(source, stream)
                return
            if target.is_file():
                shutil.copymode(target, scratch)
            _move(scratch, target)
    except OSError as error:
        hint = "there is no space for it: free some, or write elsewhere" if error.errno in _NO_SPACE else ""
        raise SpecError.of(f'cannot write "{path}": {error.strerror or error}', hint=hint) from error


@contextmanager
def _blaming_a_full_disk(folder: Path) -> Iterator[None]:
    """Libraries fail on a full disk in ways of their own. After a failure, a write of ours tells if so."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, TmaError):
            with tempfile.TemporaryFile(dir=folder) as probe:
                probe.write(os.urandom(_PROBE_BYTES))  # a disk that compresses would find room for zeros
        raise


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
