"""The passing line on a terminal: a spinner, or a bar where the steps can be counted."""

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Column


def progress_line(total: int | None) -> Progress:
    console = Console(stderr=True)
    console.width = max(console.width - 5, 20)  # room for an echoed ^C, which would push the line down
    spinner = SpinnerColumn("line" if console.options.ascii_only else "dots")
    lead = [spinner] if total is None else [BarColumn(bar_width=20), MofNCompleteColumn()]
    text = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1))
    return Progress(
        *lead,
        TimeElapsedColumn(),
        text,
        console=console,
        expand=True,
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
        disable=not console.is_interactive,
    )
