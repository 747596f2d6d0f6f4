"""Made-up procedures files. Places are given in NM east and north of the threshold of runway 27."""

import json
import math

from tmadsl.inputs.airports.bearings import moved

THRESHOLD = 45.0, -30.0
VARIATION = -10  # degrees east


def position(east, north):
    return moved(THRESHOLD, math.degrees(math.atan2(east, north)), math.hypot(east, north))


def record(fields):
    """`fields` are texts by their first column."""
    line = [" "] * 132
    for column, text in fields.items():
        line[column - 1 : column - 1 + len(text)] = text
    return "".join(line)


def packed(place):
    text = ""
    for degrees, letters, digits in zip(position(*place), ("NS", "EW"), (2, 3), strict=True):
        minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
        text += f"{letters[degrees < 0]}{minutes // 60:0{digits}}{minutes % 60:02}{hundredths:04}"
    return text


def own(subsection, fields):
    return record({1: "SZZZP ZZZZZZ" + subsection, **fields})


def legs(subsection, name, kind, transition, text):
    """Each of the legs in `text` is a fix, with perhaps `:` and columns 83 on, or `FIX>FM1000`."""
    steps = text.split()
    for number, step in enumerate(steps, 1):
        step, _, limits = step.replace("_", " ").partition(":")
        fix, _, path = step.partition(">")
        section = "PG" if fix.startswith("RW") else "PA" if fix == "ZZZZ" else "PC"
        codes = "E" + " E"[number == len(steps)] + " " + " M"[section == "PG"]
        yield own(
            subsection,
            {14: name, 20: kind, 21: transition, 27: f"{number:02}0", 30: fix, 35: f"ZZ{section}0{codes}"}
            | {48: path[:2] or ("IF" if number == 1 else "TF"), 71: path[2:], 83: limits},
        )


def arinc(fixes, stars, approaches=(), runways=None, more=()):
    """`stars` and `approaches` are tuples of a name, a route type, a transition and its legs."""
    runways = runways or {"27": (0, 0), "09": (-1.6, 0)}
    lines = [
        *more,
        own("A", {14: "ZZZ", 22: "0", 33: packed((-0.8, 0)), 52: "W010000300", 94: "MADE-UP FIELD"}),
        *(own("C", {14: name, 20: "ZZ0", 33: packed(place)}) for name, place in sorted(fixes.items())),
        *(line for star in stars for line in legs("E", *star)),
        *(line for approach in approaches for line in legs("F", *approach)),
        *(
            own(
                "G",
                {
                    14: f"RW{name}",
                    22: f"009700{int(name[:2]) * 10 - VARIATION:03}0",
                    33: packed(place),
                    67: "00300",
                },
            )
            for name, place in runways.items()
        ),
    ]
    return "".join(f"{line[:123]}{number:05}0001\n" for number, line in enumerate(lines, 1))


def openscope(fixes, stars, **more):
    """`stars` are by name, each the steps to runway 27, or else a whole entry of the file."""
    ends = [[*position(-1.6, 0), "100m"], [*position(0, 0), "300ft"]]
    document = {
        "icao": "ZZZZ",
        "iata": "ZZZ",
        "magnetic_north": VARIATION,
        "runways": [{"name": ["09", "27"], "end": ends}],
        "fixes": {name: position(*place) for name, place in fixes.items()},
        "stars": {
            name: star if isinstance(star, dict) else {"entryPoints": {}, "body": star, "rwy": {"ZZZZ27": []}}
            for name, star in stars.items()
        },
    }
    return json.dumps(document | more, indent=1)
