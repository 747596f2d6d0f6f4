"""`tmadsl lsp`."""

import signal

import click

from tmadsl.cli.exits import Exit


@click.command("lsp")
@click.option("--stdio", is_flag=True, expose_value=False, hidden=True)  # some editors always pass it
def command() -> Exit:
    """Serve an editor over stdin and stdout: diagnostics, completion, hover help and formatting."""
    from tmadsl.lsp import serve

    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # how an editor ends it; it has nothing to save
    serve()
    return Exit.OK
