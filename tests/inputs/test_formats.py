"""One fleet in each format."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import zipfile

import openpyxl
import pandas as pd
import polars as pl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.support.fleets import load_file, noted, only_error

RECORDS = [
    {"id": 227, "entry": "HMR", "time": "2021-10-07T08:05:00Z", "type": "A320", "latest": None},
    {"id": 228, "entry": "Söder", "time": "2021-10-07T08:12:00Z", "type": "B77W", "latest": None},
]
FRAME = pd.DataFrame(RECORDS)
CSV = FRAME.to_csv(index=False).encode()


def zipped(files):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def parquet(frame):
    saved = io.BytesIO()
    frame.write_parquet(saved)
    return saved.getvalue()


def local_parquet():
    time = pl.col("time").str.to_datetime(time_zone="UTC", time_unit="ns").dt.convert_time_zone("Asia/Tokyo")
    return parquet(
        pl.DataFrame(RECORDS).with_columns(time, pl.col("entry").cast(pl.Categorical), path=[1, 2])
    )


FORMATS = {
    "json": lambda: json.dumps(RECORDS),
    "json in utf-16": lambda: json.dumps(RECORDS, indent=1).encode("utf-16"),
    "wrapped json": lambda: json.dumps({"links": [{"next": 2}], "data": {"arrivals": RECORDS}}),
    "json lines": lambda: FRAME.to_json(orient="records", lines=True),
    **{o: lambda o=o: FRAME.to_json(orient=o) for o in ("columns", "index", "split", "table")},
    "json lists": lambda: json.dumps(FRAME.to_dict("list")),
    "parquet": local_parquet,
    "gzip": lambda: gzip.compress(json.dumps(RECORDS).encode()),
    "bzip2": lambda: bz2.compress(CSV),
    "xz": lambda: lzma.compress(CSV),
    "zip": lambda: zipped({"a/f.csv": CSV, "notes.txt": "About", "__MACOSX/a/._f.csv": "x"}),
    "gzip in zip": lambda: zipped({"f.csv.gz": gzip.compress(CSV), "README": "About"}),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_same_flights(tmp_path, name):
    spec = load_file(tmp_path, FORMATS[name]())
    flights = [(f.id, f.entry, f.time / 60, f.wake, f.latest) for f in spec.flights]
    assert flights == [("227", "HMR", 485, "M", None), ("228", "Söder", 492, "H", None)]
    assert spec.date == datetime.date(2021, 10, 7)


def test_nested_json_has_dotted_headers_and_true_lines(tmp_path):
    records = [{"id": "{A}", "wake": "M", "arrival": {"fix": fix, "at": "08:05"}} for fix in ("HMR", "HRM")]
    content = json.dumps(records, indent=1).replace("{A}", "{B}", 1)
    error = only_error(load_file, tmp_path, content, "entry = arrival.fix\ntime = arrival.at")
    assert (error.message, error.location.line) == ('unknown entry "HRM"', 10)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('[{"id": "A",\n}]', "not valid JSON"),
        ("// Arrivals\n[{}]", "not valid JSON"),
        ('{"error": "quota"}', "no list of flights"),
        ("[" * 100_000, "nested too deeply"),
        (json.dumps({"arrivals": RECORDS, "departures": RECORDS}), "several lists"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "several files: a.csv, b.csv"),
        (zipped({"a.csv": CSV})[:60], "cannot unpack"),
        (b"PAR1\0\0\0\0\0\0\0\0PAR1", "cannot read the Parquet file"),
        (b"%PDF-1.7", "a PDF document"),
        ("<html><table>", "HTML"),
        ('<?xml version="1.0"?><flights/>', "XML"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_cannot_be_read_is_named(tmp_path, content, cause):
    assert cause in only_error(load_file, tmp_path, content).message


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda d: zipped({"a.csv": d}), None]
)
def test_the_size_limit_holds_after_unpacking(tmp_path, monkeypatch, pack):
    for module in ("formats", "parquet"):
        monkeypatch.setattr(f"tmadsl.inputs.tables.{module}.MAX_DATA_BYTES", 20_000)
    content = pack(CSV * 1000) if pack else parquet(pl.DataFrame(RECORDS * 1000))
    assert "unpacks to more than the limit" in only_error(load_file, tmp_path, content).message


def sheet(times, epoch=None, hidden=()):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    book.active.append(["id", "entry", "wake", "time"])
    for row, time in enumerate(times, start=2):
        book.active.append([f"F{row}", "HMR", "M", time])
        book.active.cell(row, 4).number_format = "h:mm"
        book.active.row_dimensions[row].hidden = row in hidden
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(times, hidden=()):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    time = '<table:table-cell office:value-type="time" office:time-value="{}"/>'.format
    rows = ["<table:table-row>" + "".join(map(text, ["id", "entry", "wake", "time"]))]
    for row, value in enumerate(times, start=2):
        shown = ' table:visibility="filter"' if row in hidden else ""
        rows.append(f"<table:table-row{shown}>" + "".join(map(text, [f"F{row}", "HMR", "M"])) + time(value))
    spaces = (
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    body = "".join(f"{row}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


@pytest.mark.parametrize(
    "make",
    [
        lambda hidden: sheet([1430 / 1440, 1445 / 1440], None, hidden),
        lambda hidden: sheet([1430 / 1440, 1445 / 1440], CALENDAR_MAC_1904, hidden),
        lambda hidden: ods(["PT23H50M00S", "PT24H05M00S"], hidden),
    ],
    ids=["1900", "1904", "ods"],
)
def test_a_sheet_counts_past_midnight_and_tells_of_hidden_rows(tmp_path, make):
    spec = load_file(tmp_path, make(()))
    assert (spec.date, [flight.time / 60 for flight in spec.flights]) == (None, [1430, 1445])
    assert not noted(spec, "hid")
    assert noted(load_file(tmp_path, make([3])), "1 row that the sheet hides")[0].location.line == 3
