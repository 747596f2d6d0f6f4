"""How each file was understood, for `check` to show."""

from tmadsl.inputs.fleet.traffic import TimedFleet, Traffic
from tmadsl.ir.fleet import FleetReading, TimeRead


def readings_of(traffic: Traffic) -> tuple[FleetReading, ...]:
    return tuple(_reading(fleet) for fleet in traffic.fleets if not fleet.schedule.table.inline)


def _reading(fleet: TimedFleet) -> FleetReading:
    table = fleet.schedule.table
    timed = [(time, row) for row, time in enumerate(fleet.times) if time is not None]
    written = [table.columns[column] for column in ("date", "time") if column in table.columns]
    ends = [
        TimeRead(" ".join(table.rows[row].cells[index] for index in written).strip(), time)
        for time, row in ([min(timed), max(timed)] if timed else [])
    ]
    columns = sorted(table.columns, key=table.columns.__getitem__)
    return FleetReading(
        table.header.location.file,
        len(table.rows),
        tuple(("landing" if c == "time" and table.by_landing else c, table.heading(c)) for c in columns),
        tuple(table.header.cells[index] for index in table.spare()),
        tuple(table.left_out.items()),
        *ends,
    )
