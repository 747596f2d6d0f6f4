"""Writes a file whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tmadsl.ir import SpecError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path of the same name, which takes the file's place if the block succeeds."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            yield path  # a device or a pipe must be written to, not replaced
            return
        target = Path(os.path.realpath(path))
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".tmadsl-") as folder:
            scratch = Path(folder) / path.name
            yield scratch
            if target.is_file():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise SpecError.of(f'cannot write "{path}": {error.strerror or error}') from error


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
