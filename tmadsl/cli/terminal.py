"""Results go to stdout, as text or as one JSON document. Notes and errors go to stderr."""

import io
import json
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, TextIO

from tmadsl.ir import Diagnostic, SpecError
from tmadsl.ir.text import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

_UNLIMITED_WIDTH = 10_000  # a file or a pipe gets whole lines


@dataclass(frozen=True)
class Terminal:
    as_json: bool
    started: float

    def say(self, *lines: str) -> None:
        """Part of the result for a person."""
        if not self.as_json:
            _print("".join(f"{printable(line)}\n" for line in lines))

    def show(self, *views: "RenderableType") -> None:
        """Likewise, laid out by rich."""
        if self.as_json:
            return
        from rich.console import Console

        console = Console(width=None if is_terminal(sys.stdout) else _UNLIMITED_WIDTH)
        with console.capture() as capture:
            for view in views:
                console.print(view)
        _print(capture.get())

    def document(self, content: Mapping[str, object] | str) -> None:
        """The whole result for a program."""
        if not self.as_json:
            return
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        _print((content if isinstance(content, str) else json.dumps(content, indent=2)).rstrip("\n") + "\n")

    def last_word(self, line: str) -> None:
        """Ends a result, and reaches the user with --json too."""
        if self.as_json:
            self.tell(printable(line))
        self.say(line)

    def note(self, message: str) -> None:
        self.diagnose([Diagnostic(message, severity="note")])

    def diagnose(self, diagnostics: Iterable[Diagnostic]) -> None:
        from tmadsl.language.diagnostics import render

        for diagnostic in diagnostics:
            self.tell(render(diagnostic))

    def tell(self, text: str) -> None:
        with suppress(OSError):  # there is nowhere left to say so
            _write(sys.stderr, text + "\n")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _print(text: str) -> None:
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        pass  # the reader has seen enough; the exit code still tells the result
    except OSError as error:
        raise SpecError.of(f"cannot write to standard output: {error.strerror}") from error


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python would fail again when it flushes the stream on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
