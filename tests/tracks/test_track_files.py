"""The formats, columns and faults of track files."""

import bz2
import gzip
from datetime import UTC, datetime
from pathlib import Path

import polars as pl
import pytest

from tests.support.tracks import arrival, csv_of
from tmadsl.inputs.tracks import files, long_text, points

FLOWN = arrival("AFR1", icao24="3944e1")
FRAME = FLOWN.frame
CSV = csv_of(FRAME)
TEXT = CSV.decode()
LINES = TEXT.splitlines(keepends=True)
SECONDS = pl.col("timestamp").cast(pl.Int64)
EXPECTED = f"AFR1,26L,{datetime.fromtimestamp(round(FLOWN.ring_time), UTC):%Y-%m-%dT%H:%M:%SZ}"


def opensky(frame=FRAME):
    return frame.select(
        time=SECONDS,
        icao24="icao24",
        lat="latitude",
        lon="longitude",
        callsign=pl.col("callsign") + "    ",
        baroaltitude=pl.col("altitude") * 0.3048,
    )


def flightradar(frame=FRAME):
    return frame.select(
        Timestamp=SECONDS,
        UTC=pl.from_epoch(SECONDS).dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
        Callsign="callsign",
        Position=pl.format("{},{}", "latitude", "longitude"),
        Altitude="altitude",
    )


def parquet(frame):
    frame.write_parquet("made")
    return Path("made").read_bytes()


def packed(pattern):
    return FRAME.with_columns(pl.from_epoch(SECONDS).dt.strftime(pattern)).write_csv().encode()


def zoned(zone):
    return FRAME.with_columns(pl.from_epoch(SECONDS).dt.replace_time_zone("UTC").dt.convert_time_zone(zone))


SPELLINGS = {
    "gzip": lambda: gzip.compress(CSV),
    "opensky": lambda: opensky().write_csv().encode(),
    "flightradar": lambda: flightradar().write_csv().encode(),
    "flightradar without Unix times": lambda: flightradar().drop("Timestamp").write_csv().encode(),
    "parquet with a zone": lambda: parquet(zoned("Europe/Paris")),
    "parquet of opensky": lambda: parquet(opensky()),
    "local times": lambda: zoned("Asia/Kolkata").write_csv().encode(),
    "milliseconds": lambda: FRAME.with_columns(SECONDS * 1000).write_csv().encode(),
    "utf-16": lambda: TEXT.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "a spreadsheet": lambda: ("Trajectoires d'été\n\n" + TEXT.replace(",", ";").replace(".", ",")).encode(
        "cp1252"
    ),
    "joined files": lambda: "".join([*LINES[:40], "\n", "\ufeff", LINES[0], *LINES[40:]]).encode("utf-8-sig"),
    "json": lambda: FRAME.write_json().encode(),
    "json lines, gzipped": lambda: gzip.compress(FRAME.write_ndjson().encode()),
    "bzip2": lambda: bz2.compress(CSV),
    "spaces": lambda: FRAME.write_csv(separator=" ").encode(),
    "milliseconds after the Z": lambda: packed("%Y-%m-%d %H:%M:%SZ.020").replace(
        b"timestamp", b"network_time"
    ),
    "date and time apart": lambda: (
        packed("%Y/%m/%d|%H:%M:%S").replace(b"timestamp", b"date|time").replace(b"|", b",")
    ),
    "metres in brackets": lambda: csv_of(
        FRAME.with_columns(pl.col("altitude") * 0.3048).rename({"altitude": "Alt (m)"})
    ),
    "newest first": lambda: csv_of(FRAME.reverse()),
    "an index column": lambda: "".join(f"{n or ''},{line}" for n, line in enumerate(LINES)).encode(),
}


def listed(cli, data, more=""):
    Path("tracks [1].dat").write_bytes(data)
    return cli(f"arrivals 'tracks [1].dat' --airport CDG {more}")


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_arrival(cli, spelling):
    plain, other = (listed(cli, data).out.splitlines() for data in (CSV, SPELLINGS[spelling]()))
    assert plain[0] == "id,runway,time,lat,lon,landing,flown_nm,type"
    assert plain[1].startswith(EXPECTED)
    assert [line.split(",")[:7] for line in other] == [line.split(",")[:7] for line in plain]


def test_opensky_altitudes_are_metres(cli):
    overflight = arrival("AFR1", ground_ft=4000).frame
    assert "no flight in the tracks" in listed(cli, opensky(overflight).write_csv().encode()).err


@pytest.mark.parametrize("header", ["baroaltitude", "Altitude (m)"])
def test_feet_under_a_metric_header_are_told_by_the_glide_path(cli, header):
    ended = listed(cli, csv_of(FRAME.head(-6).rename({"altitude": header})))
    assert (EXPECTED in ended.out, f'"{header}" are taken as feet' in ended.err) == (True, True)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"callsign": "callsign", "type": pl.lit("adsb_icao"), "t": "typecode"}, ("AFR1", "A320")),
        ({"callsign": "callsign", "type": pl.lit("mlat")}, ("AFR1", None)),
        (
            {"callsign": "callsign", "type": "typecode", "t": pl.int_range(300, 300 + pl.len())},
            ("AFR1", "A320"),
        ),
        ({"icao24": "icao24", "id": pl.int_range(pl.len())}, ("3944E1", None)),
        (
            {"hex": "0x" + pl.col("icao24"), "id": pl.format("row-{}", pl.int_range(pl.len()))},
            ("3944E1", None),
        ),
        ({"icao24": "icao24", "id": "callsign"}, ("AFR1", None)),
        ({"callsign": "callsign", "type": pl.lit("mlat"), "equip": "typecode"}, ("AFR1", "A320")),
        ({"callsign": pl.col("callsign") + "____", "aircraft": pl.lit("F-GKXA")}, ("AFR1", None)),
        ({"icao24": "icao24", "callsign": pl.lit("00000000")}, ("3944E1", None)),
        (
            {
                "icao24": "icao24",
                "callsign": pl.when(pl.int_range(pl.len()) % 3 > 0)
                .then(pl.lit("@" * 8))
                .otherwise("callsign"),
            },
            ("AFR1", None),
        ),
    ],
)
def test_the_cells_decide_what_a_vague_header_holds(cli, columns, expected):
    frame = FRAME.select("timestamp", "latitude", "longitude", **columns)
    (row,) = listed(cli, csv_of(frame), "--json").json["arrivals"]
    assert (row["id"], row.get("type")) == expected


def test_columns_can_be_mapped(cli):
    data = CSV.replace(b"timestamp", b"Zeit").replace(b"latitude,longitude", b"y,x")
    assert "--column time=HEADER" in listed(cli, data).err
    flags = "--column time=zeit --column lat=y --column lon=x"
    assert listed(cli, data, flags).out == listed(cli, CSV).out
    assert "3944E1,26L" in listed(cli, data, f"{flags} --column callsign=none").out
    assert 'did you mean "Zeit"' in listed(cli, data, "--column time=Zeitt").err
    assert 'did you mean "time"' in listed(cli, data, "--column tmie=Zeit").err


def test_a_folder_has_a_file_for_each_flight(cli):
    Path("day").mkdir()
    for name in ("AFR1", "AFR2"):
        flightradar(arrival(name).frame).write_csv(f"day/{name}.csv")
    assert [row["id"] for row in cli("arrivals day --airport LFPG --json").json["arrivals"]] == [
        "AFR1",
        "AFR2",
    ]


def with_line_30(old, new):
    return "".join([*LINES[:20], "\n", *LINES[20:28], LINES[28].replace(old, new, 1), *LINES[29:]]).encode()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (LINES[0].encode(), "no row with a time"),
        (b"id,entry,time\nA,B,08:00\n", "no column for the position"),
        (b"PK\x03\x04\0\0\0\0zip", "cannot unpack"),
        (b'{"icao": "3944e1", "trace": [[0, 49.1, 2.5], [9, 49.2, 2.5]]}', "is JSON"),
        (b'<?xml version="1.0"?><kml></kml>', "is XML"),
        (csv_of(FRAME.select("timestamp", "latitude", "longitude").with_row_index("id")), "for the aircraft"),
        (packed("%Y-%m-%d %H:%M:%S").replace(b"timestamp", b"time (local)"), "not known to be UTC"),
        (csv_of(FRAME.with_columns(x=1)).replace(b",x", b",latitude"), 'two columns are named "latitude"'),
        (b"PAR1 and no more", "cannot read"),
        (gzip.compress(CSV)[:900], "cannot read"),
        (with_line_30("2024-06-03", "06/03/2024"), 'line 30: "06/03/2024'),
        (with_line_30(",49.", ",N49."), 'line 30: "N49.'),
        (with_line_30("AFR1", "AFR,1"), ":30:1"),
        (with_line_30("AFR1", '"AFR1'), "leaves a quote open"),
        (FRAME.with_columns(SECONDS % 86_400).write_csv().encode(), "is not a date and time"),
        (packed("%y%m%d%H%M%S"), 'in the column "timestamp" is not a date and time'),
        (packed("%Y%m%d%H%M"), 'in the column "timestamp" is not a date and time'),
        (packed("%y%m%d%H%M%S000"), 'in the column "timestamp" is not a date and time'),
        (CSV.replace(b"latitude,longitude", b"longitude,latitude"), "not swapped"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named(cli, monkeypatch, data, message):
    monkeypatch.setattr(long_text, "BLOCK_CHARACTERS", 1000)
    ended = listed(cli, data, "-o out.csv")
    assert (ended.code, Path("out.csv").exists()) == (2, False)
    assert message in ended.err


def test_rows_without_a_position_are_counted(cli):
    ended = listed(cli, CSV + b"2024-06-03 12:00:00+00:00,abc,X,,,,\n")
    assert EXPECTED in ended.out
    assert "1 row left out" in ended.err


@pytest.mark.parametrize(
    ("module", "limit", "value"), [(files, "MAX_TRACK_BYTES", 5000), (points, "MAX_TRACK_POINTS", 50)]
)
@pytest.mark.parametrize("data", [CSV, gzip.compress(CSV)], ids=["plain", "packed"])
def test_limits(cli, monkeypatch, module, limit, value, data):
    monkeypatch.setattr(module, limit, value)
    ended = listed(cli, data)
    assert ended.code == 2
    assert f"{value:,}" in ended.err


def test_a_callsign_is_never_a_formula(cli):
    ended = listed(cli, CSV.replace(b"AFR1", b"=1+1").replace(b"A320", b"@SUM(1)"))
    assert ended.out.splitlines()[1].startswith("'=1+1,")
    assert ended.out.endswith(",'@SUM(1)\n")


def test_the_tracks_are_not_overwritten(cli):
    Path("tracks.csv").write_bytes(CSV)
    assert cli("arrivals tracks.csv --airport LFPG -o tracks.csv").code == 2
    assert Path("tracks.csv").read_bytes() == CSV
