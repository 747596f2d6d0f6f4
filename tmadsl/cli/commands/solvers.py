"""`tmadsl solvers`."""

import click

from tmadsl import solvers
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.terminal import Terminal
from tmadsl.report.plain_table import aligned


@click.command("solvers")
@options.as_json
@click.pass_obj
def command(terminal: Terminal) -> Exit:
    """List the solvers that --solver can name, and how to install those that are missing."""
    backends = solvers.installed()
    rows = [(b.name, b.title, "yes" if b.installed else f"no: {b.install}") for b in backends]
    terminal.say(*aligned([("--solver", "Solver", "Installed"), *rows], left=range(3)))
    keys = ("name", "title", "installed", "install")
    terminal.document({"status": "ok", "solvers": [{key: getattr(b, key) for key in keys} for b in backends]})
    return Exit.OK
