"""What a command reads: a spec with its overrides, and perhaps the previous plan."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from tmadsl import language
from tmadsl.cli.shell import command_line
from tmadsl.cli.terminal import Terminal
from tmadsl.ir import Plan, Spec
from tmadsl.language.folders import is_spec, spec_path

Pairs = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Inputs:
    path: Path
    overrides: Mapping[str, str]
    spec: Spec
    previous_path: Path | None
    previous: Plan | None

    @property
    def files(self) -> set[Path]:
        """All that was read, none of which may be overwritten."""
        return {self.path, *map(Path, self.spec.sources), *filter(None, [self.previous_path])}

    def pointer_to_explain(self, more: Mapping[str, str] | None = None) -> str:
        words = ["tmadsl", "explain", _as_argument(self.path)]
        for name, value in {**self.overrides, **(more or {})}.items():
            words += ["--set", f"{name}={value}"]
        if self.previous_path:
            words += ["--previous", _as_argument(self.previous_path)]
        return f"To see why, run: {command_line(words)}"


def read_inputs(
    terminal: Terminal, file: Path | None, overrides: Pairs, previous: Path | None = None
) -> Inputs:
    path, settings = spec_path(file), by_name(overrides)
    spec = language.load(path, settings)
    terminal.diagnose(spec.notes)
    return Inputs(path, settings, spec, previous, read_previous(previous, spec))


def by_name(overrides: Pairs) -> dict[str, str]:
    return {name.lower(): value for name, value in overrides}


def spec_and_plan(files: Sequence[Path]) -> tuple[Path | None, Path]:
    if len(files) > 2:
        raise click.UsageError(f"expected a spec and a plan, not {len(files)} files")
    if not files or is_spec(files[-1]):
        swapped = len(files) == 2 and not is_spec(files[0])
        raise click.UsageError("name the spec first, then the plan" if swapped else "name the plan file")
    return (files[0] if len(files) == 2 else None), files[-1]


def spec_and_any_plan(files: Sequence[Path]) -> tuple[Path | None, Path | None]:
    """Where the plan may be left out too."""
    if not files or (len(files) == 1 and (is_spec(files[0]) or os.path.isdir(files[0]))):  # noqa: PTH112
        return next(iter(files), None), None
    return spec_and_plan(files)


def read_previous(path: Path | None, spec: Spec) -> Plan | None:
    if path is None:
        return None
    from tmadsl import planfile

    return planfile.read(path, spec.airspace)


def _as_argument(path: Path) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)
