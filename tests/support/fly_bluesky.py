"""Flies a scenario in BlueSky: `python fly_bluesky.py SCENARIO SECONDS RESULT`, in a Python that has it.

Detached and without plugins, BlueSky opens no connections.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path


def fly(scenario, seconds):
    import bluesky as bs

    defaults = (Path(bs.__file__).parent / "resources" / "default.cfg").read_text()
    (scenario.parent / "settings.cfg").write_text(f"{defaults}\nenabled_plugins = []\nsimdt = 0.25\n")
    bs.init(mode="sim", detached=True, workdir=scenario.parent, scenfile=str(scenario))
    messages, tracks = [], defaultdict(list)
    bs.net.send = lambda topic, data="", *_, **__: topic == "ECHO" and messages.append(data)
    while bs.sim.simt < seconds:
        bs.sim.step()
        for callsign, latitude, longitude in zip(bs.traf.id, bs.traf.lat, bs.traf.lon, strict=True):
            tracks[callsign].append((bs.sim.simt, latitude, longitude))
    errors = [message["text"] for message in messages if message["flags"]]
    return {"tracks": tracks, "errors": errors, "still_flying": bs.traf.id}


if __name__ == "__main__":
    Path(sys.argv[3]).write_text(json.dumps(fly(Path(sys.argv[1]), float(sys.argv[2]))))
