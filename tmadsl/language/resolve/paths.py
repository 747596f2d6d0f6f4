"""Finds the files that a spec names."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from tmadsl.files.kept import kept_files
from tmadsl.inputs.log import closest, suggestion
from tmadsl.ir import SpecError
from tmadsl.ir.resources import shipped
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import excerpt
from tmadsl.language.syntax.vocabulary import listed

_STANDARD = "std:"


@cache
def standard_library() -> dict[str, Path]:
    return {_STANDARD + path.stem: path for path in sorted((shipped("specs") / "std").glob("*.tma"))}


def included_path(written: Phrase) -> Path:
    name = written.text.casefold().removesuffix(".tma")
    if not name.startswith(_STANDARD):
        return existing_path(written)
    library = standard_library()
    if name not in library:
        guess = closest(name.removeprefix(_STANDARD), (path.stem for path in library.values()))
        hint = f'did you mean "{_STANDARD}{guess}"?' if guess else f"it holds {listed([*library], 'and')}"
        raise SpecError.of(f"the standard library has no {excerpt(written.text)}", written.location, hint)
    return library[name]


def existing_path(written: Phrase) -> Path:
    """Relative to the file that names it. Backslashes part folders on any system."""
    folder = Path(written.location.file).parent
    for spelling in (written.text, written.text.replace("\\", "/")):
        path = folder / spelling
        if path in kept_files() or os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            return path
    if os.path.exists(path):  # noqa: PTH110
        raise SpecError.of(f"{excerpt(written.text)} is not an ordinary file", written.location)
    raise SpecError.of(f"cannot find the file {excerpt(written.text)}", written.location, _lookalike(path))


def _lookalike(path: Path) -> str:
    if _STANDARD + path.name in standard_library():
        return f'did you mean "{_STANDARD}{path.name}"?'
    with suppress(OSError, ValueError):
        if guess := suggestion(path.name, sorted(other.name for other in path.parent.iterdir())):
            return guess
    return "a path starts from the folder of the file that names it"
