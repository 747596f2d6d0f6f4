"""Any failure as diagnostics and an exit code, never as a traceback."""

import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from tmadsl.cli.exits import Exit
from tmadsl.cli.terminal import Terminal, is_closed_pipe, silence
from tmadsl.ir import Diagnostic, SpecError, TmaError

_PACKAGE_OF_MODULE = {"dateutil": "python-dateutil", "yaml": "pyyaml"}


def report_failure(terminal: Terminal, failure: BaseException) -> Exit:
    if os.environ.get("TMADSL_TRACEBACK"):
        traceback.print_exception(failure)
    if is_closed_pipe(failure) and _from_help(failure):
        silence(sys.stdout)
        return Exit.OK
    code, diagnostics = _understood(failure)
    terminal.diagnose(diagnostics)
    with suppress(SpecError):  # stdout itself may be what failed
        terminal.document({"status": "error", **errors_json(diagnostics)})
    return code


def _from_help(failure: BaseException) -> bool:
    """Only click's help writes past the Terminal. Any other broken pipe is a failure, and must not exit 0."""
    return any(frame.f_code is click.echo.__code__ for frame, _ in traceback.walk_tb(failure.__traceback__))


def errors_json(diagnostics: Sequence[Diagnostic]) -> dict[str, object]:
    return {"errors": [_as_json(each) for each in diagnostics if each.severity == "error"]}


def _understood(failure: BaseException) -> tuple[Exit, Sequence[Diagnostic]]:
    match failure:
        case TmaError():
            return Exit.BAD_INPUT if isinstance(failure, SpecError) else Exit.BROKEN, failure.diagnostics
        case click.UsageError():
            command = failure.ctx.command_path if failure.ctx else "tmadsl"
            message = " ".join(failure.format_message().split())
            return Exit.BAD_INPUT, [Diagnostic(message, hint=f"see `{command} --help`")]
        case KeyboardInterrupt():
            return Exit.INTERRUPTED, [Diagnostic("interrupted")]
        case MemoryError():
            return Exit.BROKEN, [Diagnostic("out of memory", hint="lower max_edges, or use shorter periods")]
        case ModuleNotFoundError(name=str(module)) if (
            sys.modules.get(top := module.partition(".")[0]) is None
        ):
            package = _PACKAGE_OF_MODULE.get(top, top)
            message = f'this needs the Python package "{package}", which is not installed'
            return Exit.BAD_INPUT, [Diagnostic(message, hint=f"pip install {package}")]
    return Exit.BROKEN, [_internal(failure)]


def _internal(failure: BaseException) -> Diagnostic:
    frame = traceback.extract_tb(failure.__traceback__)[-1]
    return Diagnostic(
        f"internal error in {Path(frame.filename).name}:{frame.lineno}: {type(failure).__name__}: {failure}",
        hint="this is a fault in tmadsl; set TMADSL_TRACEBACK=1 for the details to report",
    )


def _as_json(diagnostic: Diagnostic) -> dict[str, object]:
    place = {key: getattr(diagnostic.location, key, None) for key in ("file", "line", "column")}
    return {**place, "message": diagnostic.message, "hint": diagnostic.hint or None}
