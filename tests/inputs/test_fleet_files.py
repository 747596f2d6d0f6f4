import datetime
import gzip

import pytest

from tests.support.fleets import ARLANDA, errors, load_file, load_spec, noted, only_error
from tmadsl.inputs.fleet import reading

CLEAN = "id,entry,time,wake,late_cost\nSAS6,HMR,05:03,M,1.5\nNAX12,Söder,05:04:30,H,2\n"
EXPECTED = [("SAS6", "HMR", 18180, "M", 1.5), ("NAX12", "Söder", 18270, "H", 2)]
SAVED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "utf-16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decomposed accent": CLEAN.replace("ö", "o\u0308"),
    "stray spaces": CLEAN.replace(",", "\u00a0 , "),
    "quotes after spaces": CLEAN.replace(",HMR,", ', "HMR" ,'),
    "letter case": CLEAN.replace("id,entry", "ID,Entry").replace("Söder", "SÖDER").replace(",M,", ",m,"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
    "title": "Arrivals; 16 May, by entry, time\n\n" + CLEAN,
    "comment": CLEAN + '# checked "twice\n',
    "joined files": CLEAN.replace("NAX12", "\ufeffid,entry,time,wake,late_cost\nNAX12"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "usual headers": CLEAN.replace(
        "id,entry,time,wake,late_cost", "Callsign,Entry Fix,ETA (UTC),WTC,Late cost"
    ),
    "words for wakes": CLEAN.replace(",M,", ",Medium,").replace(",H,", ",HEAVY,"),
    "extra columns": ",day,id,entry,time,wake,late_cost,remark\n"
    '0,Mon,SAS6,HMR,5:03,M,1.5,"two\nlines, one cell"\n1,Mon,NAX12,Söder,05:04:30,H,2,\n',
}


def summary(spec):
    return [(f.id, f.entry, f.time, f.wake, f.late_cost) for f in spec.flights]


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_flights(tmp_path, way):
    assert summary(load_file(tmp_path, SAVED[way])) == EXPECTED


def test_skipped_rows_are_told(tmp_path):
    spec = load_file(tmp_path, "Arrivals\n" + CLEAN + "# SAS7,HMR,05:09,M,1\n#8,HMR,05:12,M,1\n")
    assert [flight.id for flight in spec.flights] == ["SAS6", "NAX12", "#8"]
    assert noted(spec, "read as a flight")
    assert [note.location.line for note in noted(spec, "skipped 1 row")] == [1, 5]


@pytest.mark.parametrize(
    "content",
    [
        "callsign,icao24,typecode,lat,lon,time\nSAS6  ,4ac9e1,A320,60.3,18.4,2019-03-01 04:56:29+00:00\n",
        "time,icao24,lat,lon,callsign,typecode\n1551416189,4ac9e1,60.3,18.4,SAS6,A320\n",
        'Timestamp,UTC,Callsign,Position,Type\n1551416189,2019-03-01T04:56:29Z,SAS6,"60.3,18.4",A320\n',
        '"ECTRL ID","Time Over","Latitude","Longitude","AC Type"\n'
        '"SAS6","01-03-2019 04:56:29","60.3","18.4","A320"\n',
        "Flight;Date;ETA;Lat;Long;Aircraft\nSAS6;1.3.2019;4:56:29;60,3;18,4;a320\n",
    ],
)
def test_the_usual_sources_need_no_mapping(tmp_path, content):
    spec = load_file(tmp_path, content, airspace=ARLANDA)
    assert (summary(spec), spec.date) == ([("SAS6", "HMR", 17789, "M", 1)], datetime.date(2019, 3, 1))


def test_a_mapping_beats_the_usual_headers(tmp_path):
    content = "id,Vol,entry,time,entry time (UTC),wake,profile\n1,SAS6,HMR,09:00,05:03,M,business\n"
    spec = load_file(tmp_path, content, 'id = vol\ntime = "entry time (UTC)"\nprofile = none')
    assert summary(spec) == [("SAS6", "HMR", 18180, "M", 1)]


def test_a_choice_between_headers_is_told_or_left_to_the_user(tmp_path):
    content = "callsign,entry,wake,{},{}\nSAS6,HMR,M,04:00,05:03\n"
    spec = load_file(tmp_path, content.format("STA", "ETA"))
    assert spec.flights[0].time == 18180
    assert noted(spec, 'read from "ETA", not "STA"')
    for pair in [("firstseen", "lastseen"), ("time", "time")]:
        assert "could be `time`" in only_error(load_file, tmp_path, content.format(*pair)).message


def test_a_misspelt_optional_column_is_told(tmp_path):
    assert noted(load_file(tmp_path, CLEAN.replace("late_cost", "late_cst")), '"late_cst" is ignored')


@pytest.mark.parametrize(
    ("old", "new", "line", "column", "cause"),
    [
        ("Söder", "Sodr", 3, 7, 'unknown entry "Sodr"'),
        ("05:03", "05:63", 2, 10, "not a time of day"),
        (",H,", ",X,", 3, 22, 'unknown wake category "X"'),
        ("1.5", "1,5", 2, 20, "6 cells, and the header has 5"),
        ("1.5", "-1", 2, 18, "not between 0 and"),
        ("1.5", '"1,500"', 2, 19, "decimals or thousands"),
        ("1.5", "inf", 2, 18, "cannot read the cost"),
        ("NAX12", "", 3, 1, "has no id"),
        ("05:03", "", 2, 1, "has no time"),
        ("1.5", '"1.5', 2, 1, "a quote opens"),
        ("time", "when", 1, 1, "no `time` column"),
        ("id,entry,time,wake,late_cost\n", "", 1, 1, "found no header"),
    ],
)
def test_an_error_names_the_file_the_row_and_the_cause(tmp_path, old, new, line, column, cause):
    error = only_error(load_file, tmp_path, CLEAN.replace(old, new))
    assert cause in error.message
    assert (error.location.line, error.location.column) == (line, column)
    assert error.location.file.endswith("flights.csv")


def test_two_stray_quotes_do_not_swallow_the_rows_between(tmp_path):
    content = 'id,entry,time,wake,note\nA,HMR,05:00,M,"late\nB,HMR,05:05,M,\nC,HMR,05:10,M,ok"\n'
    assert "a quote opens" in only_error(load_file, tmp_path, content).message


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("tme = time", "unknown fleet column or setting"),
        ("time = ETA", 'no column "ETA"'),
        ("id = id\nid = entry", "set twice"),
        ("encoding = klingon", "unknown encoding"),
        ("timezone = Mars", "unknown time zone"),
        ("date_order = ydm", "date_order is"),
        ("sheet = One", "not a workbook"),
    ],
)
def test_a_bad_setting_is_shown_in_the_spec(tmp_path, block, cause):
    error = only_error(load_file, tmp_path, CLEAN, block)
    assert cause in error.message
    assert error.location.file.endswith("spec.tma")


def test_a_guessed_code_page_is_told_where_it_shapes_an_id(tmp_path):
    content = "id,entry,time,wake\nŁódź1,HMR,05:03,M\n".encode("cp1250")
    assert noted(load_file(tmp_path, content), "read as cp1252")
    assert load_file(tmp_path, content, "encoding = cp1250").flights[0].id == "Łódź1"


def test_a_missing_file_is_shown_where_it_is_named(tmp_path):
    error = only_error(load_spec, tmp_path, 'fleet from "gone.csv"')
    assert ("gone.csv" in error.message, error.location.line) == (True, 1)


def test_one_cause_in_every_row_is_not_listed_for_every_row(tmp_path):
    found = errors(
        load_file, tmp_path, "id,entry,time,wake\n" + "".join(f"F{n},X{n},05:00,M\n" for n in range(500))
    )
    assert len(found) == 51
    assert "not listed" in found[-1].message


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_FLIGHTS", 1)
    assert "limit of 1 flights" in only_error(load_file, tmp_path, CLEAN).message


def test_an_error_on_a_misread_name_tells_the_guessed_code_page(tmp_path):
    error = only_error(load_file, tmp_path, "id,entry,time,wake\nA1,Söder,05:00,M\n".encode("cp850"))
    assert error.hint == 'did you mean "Söder"? (this file is not Unicode, and was read as cp1252)'
