"""Prints each chosen section's tables, as Markdown."""

import tempfile
from pathlib import Path

import click

from benchmarks import (
    airland,
    airports,
    arlanda,
    commands,
    decomposition,
    graphs,
    peaks,
    procedures,
    rivals,
    scale,
    simulation,
    tight,
    tracks,
)
from benchmarks.measure import Setting, compile_bytecode, tmadsl

SECTIONS = {
    "airports": airports.run,
    "arlanda": arlanda.run,
    "commands": commands.run,
    "decomposition": decomposition.run,
    "peaks": peaks.run,
    "design": airports.run_designs,
    "procedures": procedures.run,
    "tight": tight.run,
    "graphs": graphs.run,
    "scale": scale.run,
    "simulation": simulation.run,
    "tracks": tracks.run,
    "airland": airland.run,
    "rivals": rivals.run,
    "cp-sat": rivals.run_patiently,
}


@click.command()
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--airland", "folder", type=click.Path(exists=True, file_okay=False, path_type=Path),
              help="The folder with OR-Library's airland1.txt to airland8.txt.")  # fmt: skip
@click.option("--procedures", "published", type=click.Path(exists=True, file_okay=False, path_type=Path),
              help="A folder of procedures files, named like KSAN-2604.txt or eidw.json.")  # fmt: skip
@click.option("--rival-limit", default=30.0, show_default=True, help="Seconds for each run of a rival.")
def main(sections: tuple[str, ...], folder: Path | None, published: Path | None, rival_limit: float) -> None:
    """Run the named sections, or all. Leave the machine otherwise idle."""
    compile_bytecode()
    with tempfile.TemporaryDirectory() as scratch:
        tmadsl("solve", "specs/arlanda-rolling.tma")  # compiles every kernel, unless it is cached
        setting = Setting(
            Path(scratch), folder and folder.resolve(), rival_limit, published and published.resolve()
        )
        for name in sections or SECTIONS:
            print(f"## {name}\n", flush=True)
            SECTIONS[name](setting)


main()
