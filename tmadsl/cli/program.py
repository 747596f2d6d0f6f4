"""Finds the command, runs it, and turns every way that it can end into an exit code."""

import signal
import time
from collections.abc import Sequence
from importlib import import_module

import click

import tmadsl
from tmadsl.cli import signals
from tmadsl.cli.exits import Exit
from tmadsl.cli.failures import report_failure
from tmadsl.cli.terminal import Terminal

# Listed here so that `--help` imports none of them.
COMMANDS = {
    "new": "Start a project from a commented spec that solves as it is.",
    "arrivals": "Turn recorded tracks into a flight list.",
    "check": "List a spec's errors, or summarise it.",
    "solve": "Find the optimal plan by the exact search: the fastest way.",
    "compile": "Build model M1 or M2 in linopy, and solve or export it.",
    "verify": "Check a plan file against a spec.",
    "crosscheck": "Compare M1, M2 and the search on one spec.",
    "explain": "Say why no plan exists, and the least change that gives one.",
    "sweep": "Tabulate runs over ranges of options.",
    "simulate": "Fly a plan with random timing errors, and count the losses of separation.",
    "report": "Write a plan as a web page, a figure or an export.",
    "compare": "Set a plan beside the tracks that were really flown.",
    "design": "Design a procedure of named waypoints for a spec's traffic.",
    "versus": "Set two plans for the same flights side by side, with the saving in fuel.",
    "fmt": "Format specs.",
    "solvers": "List the solvers, and how to install those that are missing.",
    "lsp": "Serve an editor over the language server protocol.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            from tmadsl.inputs.log import suggestion

            ctx.fail(f'unknown command "{cmd_name}"; {suggestion(cmd_name, COMMANDS)}'.rstrip("; "))
        command: click.Command = import_module(f"tmadsl.cli.commands.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


def _show_version(ctx: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if wanted:
        ctx.obj.say(f"tmadsl {tmadsl.__version__}")
        ctx.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and exit.",
)
def program() -> None:
    """Plan an airport's arrival routes and schedule from a .tma spec.

    A planning tool: not certified for operational use.
    """


def run(arguments: Sequence[str], started: float | None = None) -> int:
    """`started` is when the time limit began, on the clock of time.monotonic."""
    # Looked for ahead of parsing, so that a usage error is JSON too.
    terminal = Terminal("--json" in arguments, time.monotonic() if started is None else started)
    try:
        with (
            signals.handling([signal.SIGTERM], signals.quit_at_once),
            program.make_context("tmadsl", list(arguments), obj=terminal) as context,
        ):
            return int(program.invoke(context))
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.exceptions.NoArgsIsHelpError as bare:
        terminal.tell(bare.format_message())
        return Exit.BAD_INPUT
    except (Exception, KeyboardInterrupt) as failure:
        return report_failure(terminal, failure)
