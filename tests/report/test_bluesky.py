"""Flies an exported scenario in the real BlueSky. Opt in by naming a Python that has `bluesky-simulator`."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import tmadsl
from tmadsl import report
from tmadsl.airspace.earth import positions
from tmadsl.ir.resources import shipped

PYTHON = os.environ.get("TMADSL_BLUESKY_PYTHON")
PILOT = Path(__file__).parent.parent / "support" / "fly_bluesky.py"


def closest_approach(track, place):
    """When an aircraft passed nearest to the place, and by how many NM."""
    times, latitudes, longitudes = np.array(track).T
    off = 60 * np.hypot(latitudes - place[0], (longitudes - place[1]) * np.cos(np.radians(place[0])))
    return times[off.argmin()], off.min()


@pytest.mark.long
@pytest.mark.skipif(not PYTHON, reason="set TMADSL_BLUESKY_PYTHON to a Python that has bluesky-simulator")
def test_bluesky_meets_the_planned_times(tmp_path):
    spec = tmadsl.load(shipped("specs") / "arlanda-19l.tma")
    plan = tmadsl.solve(spec)
    flights = [flight for period in plan.periods for flight in period.flights]
    start, end = min(f.times[0] for f in flights), max(f.times[-1] for f in flights)
    scenario, result = tmp_path / "plan.scn", tmp_path / "flown.json"
    report.write(spec, plan, scenario)

    subprocess.run([PYTHON, PILOT, scenario, str(end - start + 120), result], check=True, timeout=900)

    flown = json.loads(result.read_text())
    assert (flown["errors"], flown["still_flying"]) == ([], [])
    errors, runway_errors, misses = [], [], []
    for flight in flights:
        for place, planned in zip(positions(spec.airspace, flight.route[1:]), flight.times[1:], strict=True):
            passed, off = closest_approach(flown["tracks"][flight.id], place)
            errors.append(abs(start + passed - planned))
            misses.append(off)
        runway_errors.append(errors[-1])
    print(f"\n{len(flights)} flights, {len(errors)} waypoints, passed within {max(misses):.2f} NM")
    for name, values in (("all waypoints", errors), ("runway", runway_errors)):
        print(f"{name}: median error {np.median(values):.1f} s, largest {max(values):.1f} s")
    assert max(errors) < 30
    assert max(misses) < 1
