"""What the search pays for a grid that is written as a network, and for altitude."""

import math
import random
import re
from collections.abc import Iterator

import tmadsl as library
from benchmarks.measure import CASES, Measured, Setting, nm, table, tmadsl
from benchmarks.tight import on_a_fine_grid
from tmadsl.airspace.graph import graph_of


def _as_network(text: str) -> str:
    airspace = library.loads(text).airspace
    graph, scale, named = graph_of(airspace, 0.0), airspace.spacing_nm, airspace.node_names
    names = {node: named.get(node, "N{}_{}".format(*node)) for node in graph.nodes}
    kinds = {airspace.runway.node: "runway"} | {entry.node: "entry" for entry in airspace.entries}
    lines = [
        f"{kinds.get((x, y), 'fix')} {name} at ({scale * x:g}, {scale * y:g})"
        for (x, y), name in names.items()
    ]
    lines += [f"legs {names[tail]}, {names[head]}" for tail, head in graph.edges]
    return "airspace {\n" + "\n".join(lines) + text[text.index("\n}") :]


def _with_bands(head: str, seed: str) -> str:
    """Entries at FL110, and ten circles 12 to 30 NM from the runway, to be passed over or under."""
    draw, (north, east) = random.Random(seed), library.loads(head).airspace.frame.origin
    lines = []
    for number in range(10):
        angle, degrees = draw.uniform(0, math.tau), draw.uniform(12, 30) / 60
        lat, lon = (
            north + degrees * math.cos(angle),
            east + degrees * math.sin(angle) / math.cos(math.radians(north)),
        )
        place = f"{abs(lat):.4f}{'NS'[lat < 0]} {abs(lon):.4f}{'EW'[lon < 0]}"
        floor = draw.choice((0, 0, 3000, 6000, 9000))
        lines.append(
            f"obstacle Z{number} circle {place} radius 3 NM between {floor} ft and {floor + 4000} ft"
        )
    high = re.sub(r"(entry \w+ at .*)", r"\1 altitude FL110", head)
    return high + "airspace {\n" + "\n".join(lines) + "\n}\noptions { descent = 3 deg }\n"


def _pair(name: str, plain: Measured, other: Measured) -> tuple[object, ...]:
    times = f"{plain.seconds:.1f}", f"{other.seconds:.1f}", f"{other.seconds / plain.seconds:.1f}"
    return name, other.json["status"], nm(other.objective), *times


def _networks(setting: Setting) -> Iterator[tuple[object, ...]]:
    for name in ("0500", "0530", "hour", "hour-medium"):
        grid = CASES / "arlanda" / f"{name}.tma"
        network = setting.spec("network", _as_network(grid.read_text(encoding="utf-8")))
        plain, other = (tmadsl("solve", spec, "--json") for spec in (grid, network))
        if plain.cells[:2] != other.cells[:2]:
            raise SystemExit(f"{name} gave {plain.cells[:2]} as a grid, and {other.cells[:2]} as a network")
        yield _pair(name, plain, other)


def _altitudes(setting: Setting) -> Iterator[tuple[object, ...]]:
    for airport in sorted((CASES / "airports").glob("????.tma")):
        head, fleet = on_a_fine_grid(airport)
        texts = head + fleet, _with_bands(head + fleet, airport.stem)
        flags = "--set", "window=5", "--time-limit", 30, "--json"
        yield _pair(airport.stem, *(tmadsl("solve", setting.spec("high", text), *flags) for text in texts))


def run(setting: Setting) -> None:
    table(("Arlanda", "status", "objective, NM", "grid, s", "network, s", "ratio"), _networks(setting))
    table(("airport", "status", "objective, NM", "flat, s", "with bands, s", "ratio"), _altitudes(setting))
