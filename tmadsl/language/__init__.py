"""Text and tables to IR, diagnostics and formatting. Lark loads only when a spec is read."""

from collections.abc import Mapping
from pathlib import Path

from tmadsl.ir import Spec
from tmadsl.ir.limits import MAX_SPEC_BYTES

__all__ = ["format_text", "load", "load_text"]


def load(path: Path, overrides: Mapping[str, str] | None = None) -> Spec:
    """`overrides` are the texts of `--set`. Raises a SpecError holding every error."""
    from tmadsl.files.decode import read_decoded
    from tmadsl.language.analysis import analyse

    text, guess = read_decoded(path, MAX_SPEC_BYTES)
    return analyse(text, path, overrides or {}, guess=guess).checked_spec()


def load_text(text: str, path: Path, overrides: Mapping[str, str] | None = None) -> Spec:
    """Reads the text as if it were the file at `path`, which need not exist."""
    from tmadsl.language.analysis import analyse

    return analyse(text, path, overrides or {}).checked_spec()


def format_text(text: str, path: Path) -> str:
    """Raises a SpecError if the text does not parse."""
    from tmadsl.language.syntax.formatter import formatted

    return formatted(text, str(path))
