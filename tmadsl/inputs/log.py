"""Collects diagnostics, so that one run reports them all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from tmadsl.ir import Diagnostic, Label, Location, SpecError
from tmadsl.ir.diagnostics import text_at

_LONGEST_SUGGESTED = 80  # matching is quadratic in the length of a word
MAX_ERRORS = 1_000


class TooManyErrors(Exception):
    """Ends the reading of what is plainly not a spec. It is no SpecError, so `catching` lets it pass."""


class Log:
    def __init__(self) -> None:
        self.errors: list[Diagnostic] = []
        self.notes: list[Diagnostic] = []
        self.code_pages: dict[str, str] = {}  # by file, those that were guessed

    @property
    def failed(self) -> bool:
        return bool(self.errors)

    def error(
        self, message: str, location: Location | None, hint: str = "", labels: Iterable[Label] = ()
    ) -> None:
        if location and location.file in self.code_pages and not text_at(location).isascii():
            hint = (f"{hint} " if hint else "") + f"({self.misreading(location.file)})"
        self.errors.append(Diagnostic(message, location, hint, tuple(labels)))
        if len(self.errors) >= MAX_ERRORS:
            raise TooManyErrors

    def note(
        self, message: str, location: Location | None, hint: str = "", labels: Iterable[Label] = ()
    ) -> None:
        self.notes.append(Diagnostic(message, location, hint, tuple(labels), "note"))

    def warning(self, message: str, location: Location | None, hint: str = "") -> None:
        """A note on something that likely spoils the result."""
        self.notes.append(Diagnostic(message, location, hint, (), "warning"))

    def misreading(self, file: str) -> str:
        return f"this file is not Unicode, and was read as {self.code_pages[file]}"

    @contextmanager
    def catching(self, location: Location | None = None) -> Iterator[None]:
        """Logs a SpecError that ends the block, at `location` if it names no place of its own."""
        try:
            yield
        except SpecError as error:
            for found in error.diagnostics:
                self.error(found.message, found.location or location, found.hint, found.labels)


def closest(word: str, choices: Iterable[str]) -> str | None:
    spellings = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word[:_LONGEST_SUGGESTED].casefold(), spellings, n=1)
    return spellings[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    match = closest(word, choices)
    return "" if match is None else f'did you mean "{match}"?'
