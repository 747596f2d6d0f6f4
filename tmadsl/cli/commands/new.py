"""`tmadsl new`."""

import os
import shlex
from pathlib import Path

import click

from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import specs_in
from tmadsl.cli.terminal import Terminal
from tmadsl.files import atomic
from tmadsl.ir import SpecError
from tmadsl.ir.resources import shipped


@click.command("new")
@click.argument("folder", metavar="DIR", type=options.PATH)
@options.as_json
@click.pass_obj
def command(terminal: Terminal, folder: Path) -> Exit:
    """Write a commented spec and a flight list into DIR. No file is ever overwritten."""
    starter = shipped("specs") / "starter"
    sources = {folder / source.name: source for source in sorted(starter.iterdir()) if source.is_file()}
    if taken := [path for path in sources if os.path.lexists(path)]:
        raise SpecError.of(f'"{taken[0]}" already exists', hint="name a new or empty folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpecError.of(f'cannot make the folder "{folder}": {error.strerror}') from error
    for path, source in sources.items():
        atomic.write_text(path, source.read_text(encoding="utf-8"))
        terminal.say(f'Wrote "{path}".')
    spec = folder / specs_in(starter)[0].name
    terminal.say(f"Next, run: tmadsl solve {shlex.quote(str(spec))}")
    terminal.document({"status": "ok", "files": [str(path) for path in sources]})
    return Exit.OK
