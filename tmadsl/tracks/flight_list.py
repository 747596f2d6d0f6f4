"""Arrivals as a CSV file that `fleet from` reads."""

import csv
import io
from collections.abc import Sequence
from datetime import UTC, datetime

from tmadsl.inputs.tracks.arrivals import TrackedArrival
from tmadsl.report.cells import safe_cell

_USERS_TEXT = ("id", "type")


def records(arrivals: Sequence[TrackedArrival]) -> list[dict[str, str | float]]:
    typed = any(arrival.landing.type for arrival in arrivals)
    return [
        {
            "id": arrival.landing.id,
            "runway": arrival.landing.threshold.name,
            "time": iso(arrival.time),
            "lat": round(arrival.position[0], 5),
            "lon": round(arrival.position[1], 5),
            "landing": iso(arrival.landing_time),
            "flown_nm": round(arrival.flown_nm, 1),
            **({"type": arrival.landing.type} if typed else {}),
        }
        for arrival in arrivals
    ]


def csv_text(rows: Sequence[dict[str, str | float]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(
        [safe_cell(str(cell)) if name in _USERS_TEXT else _plain(cell) for name, cell in row.items()]
        for row in rows
    )
    return text.getvalue()


def iso(seconds: float) -> str:
    return datetime.fromtimestamp(round(seconds), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _plain(cell: str | float) -> str:
    """Never with an exponent."""
    return cell if isinstance(cell, str) else f"{cell:z.5f}".rstrip("0").rstrip(".")
