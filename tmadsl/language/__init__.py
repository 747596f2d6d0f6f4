"""Text and tables to IR, diagnostics and formatting. Lark loads only when a spec is read."""

import copy
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from tmadsl.files.decode import Decoded, read_decoded
from tmadsl.ir import Spec, SpecError
from tmadsl.ir.limits import MAX_SPEC_BYTES
from tmadsl.language.origin import Origin

__all__ = ["format_text", "load", "load_text", "loads", "origin_of", "overrides_called", "reloaded"]


def load(path: Path, overrides: Mapping[str, str] | None = None) -> Spec:
    """`overrides` are the texts of `--set`. Raises a SpecError holding every error."""
    return _checked(Origin(read_decoded(path, MAX_SPEC_BYTES), path, dict(overrides or {})))


def load_text(text: str, path: Path, overrides: Mapping[str, str] | None = None) -> Spec:
    """Reads the text as if it were the file at `path`, which need not exist."""
    return _checked(Origin(Decoded(text), path, dict(overrides or {})))


def loads(text: str, overrides: Mapping[str, str] | None = None) -> Spec:
    """The files that the text names are found from the working folder."""
    return load_text(text, Path("<string>"), overrides)


def reloaded(
    spec: Spec, overrides: Mapping[str, str] | None = None, frame: Any = None, departure_frame: Any = None
) -> Spec:
    """The spec as it was read, with more overrides, or with data frames for its fleets or departures."""
    origin = origin_of(spec)
    changed = {name.strip().casefold() for name in overrides or {}}
    kept = {name: text for name, text in origin.overrides.items() if name.strip().casefold() not in changed}
    if frame is not None:
        origin = replace(origin, frame=copy.deepcopy(frame), date=spec.date)
    if departure_frame is not None:
        origin = replace(origin, departure_frame=copy.deepcopy(departure_frame), date=spec.date)
    return _checked(replace(origin, overrides={**kept, **(overrides or {})}))


def origin_of(spec: Spec) -> Origin:
    if not isinstance(origin := spec.origin, Origin):
        raise SpecError.of("this spec was not read from text", hint="make it with `load` or `loads`")
    if any(f.compare and getattr(spec, f.name) != getattr(origin.result, f.name) for f in fields(Spec)):
        hint = "make all changes with `replace` on the spec that was loaded"
        raise SpecError.of(
            "this spec was changed since it was read, and those changes would be lost", hint=hint
        )
    return origin


@contextmanager
def overrides_called(flag: str, names: Collection[str] = ("",)) -> Iterator[None]:
    """Errors begin with `--set NAME=VALUE`. Within the block, these names' (or all) have `flag` instead."""
    try:
        yield
    except SpecError as error:
        ours = tuple(f"--set {name}=" if name else "--set " for name in names)
        raise SpecError(
            replace(d, message=d.message.replace("--set ", flag, 1)) if d.message.startswith(ours) else d
            for d in error.diagnostics
        ) from None


def _checked(origin: Origin) -> Spec:
    from tmadsl.language.analysis import analyse

    return analyse(origin).checked_spec()


def format_text(text: str, path: Path) -> str:
    """Raises a SpecError if the text does not parse."""
    from tmadsl.language.syntax.formatter import formatted

    return formatted(text, str(path))
