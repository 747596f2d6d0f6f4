"""Checks the files that a command will write, before it does any long work."""

import os
import tempfile
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from tmadsl.ir import SpecError


def check_outputs(outputs: Iterable[Path | None], inputs: Collection[Path]) -> None:
    earlier: list[Path] = []
    for path in filter(None, outputs):
        if any(_same(path, other) for other in inputs):
            raise SpecError.of(f'"{path}" is an input of this command', hint="write to another file")
        if any(_same(path, other) for other in earlier):
            raise SpecError.of(f'"{path}" is named for two outputs')
        _check_writable(path)
        earlier.append(path)


def check_suffix(path: Path, known: Sequence[str]) -> None:
    if path.suffix.lower() not in known:
        raise SpecError.of(
            f'cannot tell from its name what to write to "{path}"',
            hint=f"end it in one of {', '.join(known)}",
        )


def _same(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _check_writable(path: Path) -> None:
    try:
        if path.is_dir():
            raise SpecError.of(f'cannot write "{path}": it is a folder')
        if path.exists() and not os.access(path, os.W_OK):
            raise SpecError.of(f'cannot write "{path}": it is read-only')
        if path.is_file() or not path.exists():  # else a device or a pipe, which needs no scratch file
            tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()
    except FileNotFoundError as error:
        raise SpecError.of(f'cannot write "{path}": the folder "{path.parent}" does not exist') from error
    except OSError as error:
        raise SpecError.of(f'cannot write "{path}": {error.strerror}') from error
