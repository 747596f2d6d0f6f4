import datetime
import io

import openpyxl
import pytest

from tests.support.fleets import load_file, noted, only_error, with_times

HEADER = ["Callsign", "Entry", "ETA", "Type", "latest"]


def workbook(corner=(0, 0), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for y, row in enumerate(rows, start=1 + corner[0]):
            for x, value in enumerate(row, start=1 + corner[1]):
                sheet.cell(y, x, value)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def load_book(folder, content, block=""):
    return load_file(folder, content, block, name="flights.xlsx")


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        (datetime.time(5, 3), 18180),
        (datetime.time(0, 0), 0),
        (datetime.timedelta(hours=24, minutes=10), 87000),
        (datetime.datetime(2018, 5, 16, 5, 3, 30), 18210),
        (datetime.datetime(2018, 5, 16), 0),
        (1526446980, 18180),
        (" 5:03 ", 18180),
    ],
)
def test_time_cells(tmp_path, cell, seconds):
    (flight,) = load_book(
        tmp_path, workbook(A=[["Arrivals"], [], HEADER, [227, "hmr", cell, "B738"]])
    ).flights
    assert (flight.id, flight.entry, flight.time, flight.wake) == ("227", "HMR", seconds, "M")


@pytest.mark.parametrize("column", ["time", "latest"])
def test_a_date_among_times_is_told_to_be_midnight(tmp_path, column):
    noon, day = datetime.datetime(2018, 5, 16, 12), datetime.date(2018, 5, 17)
    cells = [day, "B738"] if column == "time" else [noon, "B738", day]
    spec = load_book(tmp_path, workbook(A=[HEADER, ["A", "HMR", noon, "B738"], ["B", "HMR", *cells]]))
    (note,) = noted(spec, f'`{column}` of flight "B" is taken as midnight')
    assert note.location.line == 3


@pytest.mark.parametrize(("other", "notes"), [("12:00", 1), ("00:20", 0)])
def test_in_text_only_a_midnight_far_from_the_traffic_is_doubted(tmp_path, other, notes):
    spec = load_file(tmp_path, with_times(f"2018-05-16 {other}:00", "2018-05-16 00:00:00"))
    assert len(noted(spec, "taken as midnight")) == notes


@pytest.mark.parametrize("corner", [(0, 0), (3, 2)])
@pytest.mark.parametrize(
    ("cell", "cause"), [("#DIV/0!", "#DIV/0!"), ("=C2+1/96", "no stored value"), (0.25, "bare number")]
)
def test_a_failed_cell_is_not_taken_as_empty(tmp_path, corner, cell, cause):
    error = only_error(
        load_book, tmp_path, workbook(corner, A=[HEADER, ["SAS6", "HMR", "05:03", "A320", cell]])
    )
    assert cause in error.message
    assert (error.location.file.endswith("flights.xlsx"), error.location.line) == (True, 2 + corner[0])


def test_the_sheet_with_the_flights_is_found_or_named(tmp_path):
    first, second = ([HEADER, [name, "HMR", "05:03", "A320"]] for name in ("A", "B"))
    assert load_book(tmp_path, workbook(Notes=[["About"]], Empty=[], Mon=first)).flights[0].id == "A"
    both = workbook(Mon=first, Tue=second)
    assert "several sheets: Mon, Tue" in only_error(load_book, tmp_path, both).message
    assert load_book(tmp_path, both, "sheet = tue").flights[0].id == "B"
    assert 'no sheet "Wed"' in only_error(load_book, tmp_path, both, "sheet = Wed").message


def test_a_damaged_or_vast_workbook_is_refused(tmp_path):
    assert "cannot read the workbook" in only_error(load_book, tmp_path, workbook(A=[HEADER])[:900]).message
    vast = workbook((1_000_000, 16_000), A=[HEADER])
    assert "reaches cell" in only_error(load_book, tmp_path, vast).message
