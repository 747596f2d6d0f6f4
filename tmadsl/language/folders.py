"""A project's folder stands for the specs in it."""

import os
from collections.abc import Iterable
from pathlib import Path

from tmadsl.ir import SpecError

_DATA_SUFFIXES = (".json", ".geojson", ".csv", ".tsv", ".xlsx")


def spec_path(given: Path | None) -> Path:
    found = specs_at(given)
    if len(found) > 1:
        raise SpecError.of(f"{_place(given)} has {len(found)} .tma files", hint=f"name one: {_some(found)}")
    return found[0]


def specs_at(given: Path | None) -> list[Path]:
    """A folder stands for the specs in it, and nothing for this folder."""
    path = given or Path()
    if path.suffix.lower() in _DATA_SUFFIXES:
        raise SpecError.of(f'"{path}" is a data file, not a spec', hint="name the .tma file")
    found = _specs_in(path) if os.path.isdir(path) else [path]  # noqa: PTH112 (never raises)
    if not found:
        raise SpecError.of(
            f"{_place(given)} has no .tma file", hint="name a spec, or start one with `tmadsl new DIR`"
        )
    return found


def _specs_in(folder: Path) -> list[Path]:
    """Without hidden files, which editors leave beside the real ones."""
    try:
        return sorted(p for p in folder.iterdir() if is_spec(p) and p.name[0] != "." and p.is_file())
    except OSError as error:
        raise SpecError.of(f'cannot read the folder "{folder}": {error.strerror}') from error


def _place(folder: Path | None) -> str:
    return f'"{folder}"' if folder else "this folder"


def is_spec(path: Path) -> bool:
    return path.suffix.lower() == ".tma"


def _some(paths: Iterable[Path], most: int = 8) -> str:
    names = [str(path) for path in paths]
    return ", ".join(names[:most]) + (", ..." if names[most:] else "")
