"""Commands that we suggest, quoted so that they can be pasted into the user's shell."""

import re
import shlex
import subprocess
import sys
from collections.abc import Iterable

_SPECIAL_ON_WINDOWS = re.compile(r"[&|<>^(){},;'`$@#]")  # to cmd.exe or PowerShell, outside quotes


def command_line(words: Iterable[object]) -> str:
    quote = _for_windows if sys.platform == "win32" else shlex.quote
    return " ".join(quote(str(word)) for word in words)


def _for_windows(word: str) -> str:
    """Both shells take double quotes. list2cmdline adds them only around a space."""
    quoted = subprocess.list2cmdline([word])
    if quoted.startswith('"') or not _SPECIAL_ON_WINDOWS.search(word):
        return quoted
    return '"' + subprocess.list2cmdline([f" {word}"])[2:]
