"""`tmadsl fmt`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl import language
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.outputs import check_outputs
from tmadsl.cli.terminal import Terminal
from tmadsl.files import atomic, decode
from tmadsl.ir import Diagnostic, Location, SpecError
from tmadsl.ir.limits import MAX_SPEC_BYTES
from tmadsl.ir.text import counted
from tmadsl.language.folders import specs_at


@click.command("fmt")
@click.argument("files", metavar="[SPEC]...", type=options.PATH, nargs=-1)
@click.option("--check", is_flag=True, help="Change nothing, and exit 1 if a file is not formatted.")
@options.as_json
@click.pass_obj
def command(terminal: Terminal, files: Sequence[Path], check: bool) -> Exit:
    """Format specs in place: align their tables, and keep their comments and their meaning.

    A folder stands for its .tma files, and no SPEC for this folder. If one file has errors, none is changed.
    """
    paths = list(dict.fromkeys(path for given in files for path in specs_at(given))) or specs_at(None)
    changes = _changes(paths)
    if not check:
        check_outputs(changes, inputs=())
    for path, data in changes.items():
        if not check:
            atomic.write_bytes(path, data)
        terminal.say(f'{"Would format" if check else "Formatted"} "{path}".')
    if unchanged := len(paths) - len(changes):
        terminal.say(f"{counted(unchanged, 'file')} already formatted.")
    failed = check and bool(changes)
    terminal.document({"status": "unformatted" if failed else "ok", "files": [str(path) for path in changes]})
    return Exit.FAILED if failed else Exit.OK


def _changes(paths: Sequence[Path]) -> dict[Path, bytes]:
    changes, errors = {}, list[Diagnostic]()
    for path in paths:
        try:
            text, guess = decode.read_decoded(path, MAX_SPEC_BYTES)
            if (formatted := language.format_text(text, path)) != text:
                changes[path] = _encoded(formatted, guess, path)
        except SpecError as error:
            errors += error.diagnostics
    if errors:
        raise SpecError(errors)
    return changes


def _encoded(text: str, guess: str | None, path: Path) -> bytes:
    """A guessed code page is kept, as converting would make a wrong guess permanent."""
    try:
        return text.encode(guess or "utf-8")
    except (LookupError, UnicodeError) as error:
        message = "this file's encoding is unclear, so formatting could spoil its text"
        raise SpecError.of(message, Location(str(path)), "save it as UTF-8 first") from error
