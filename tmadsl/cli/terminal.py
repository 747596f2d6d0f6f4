"""Results go to stdout, as text or as one JSON document. Notes and errors go to stderr."""

import errno
import io
import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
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
        with _printing():  # rich flushes the stream even while it captures
            with console.capture() as capture:
                for view in views:
                    console.print(view)
            _write(sys.stdout, capture.get())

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


def is_closed_pipe(error: BaseException) -> bool:
    """Of an error in writing to a stream. Windows tells of a closed pipe as an invalid argument."""
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (invalid and sys.platform == "win32")


def silence(stream: TextIO) -> None:
    """For a stream that has failed: Python would fail again when it flushes it on its way out."""
    with suppress(io.UnsupportedOperation):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _print(text: str) -> None:
    with _printing():
        _write(sys.stdout, text)


@contextmanager
def _printing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if not is_closed_pipe(error):  # else the reader has seen enough; the exit code still tells the result
            raise SpecError.of(f"cannot write to standard output: {error.strerror}") from error


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        silence(stream)
        raise
