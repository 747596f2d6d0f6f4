"""The language server, through a real client over stdio."""

import pytest

from tests.support.lsp_client import LspClient
from tests.support.spec_texts import NETWORK
from tmadsl.ir.resources import shipped
from tmadsl.language import format_text

pytest.importorskip("pygls")

TINY = (shipped("specs") / "tiny.tma").read_text(encoding="utf-8")
PROFILE = "profile steady in min {\n  any: 3 ...\n}\n"
CURSOR = "‸"


@pytest.fixture(scope="module")
def session():
    with LspClient() as client:
        yield client
    assert client.exit_code == 0


@pytest.fixture
def path(session, tmp_path):
    path = tmp_path / "my airport.tma"
    session.open(path, TINY)
    yield path
    assert session.close(path) == []


def changed(old, new):
    assert old in TINY
    return TINY.replace(old, new)


def ask(session, feature, path, marked):
    session.edit(path, marked.replace(CURSOR, ""))
    lines = marked[: marked.index(CURSOR)].split("\n")
    return session.ask(feature, path, len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def covered(text, span):
    line = text.split("\n")[span["start"]["line"]].encode("utf-16-le")
    return line[2 * span["start"]["character"] : 2 * span["end"]["character"]].decode("utf-16-le")


def test_unsaved_text_is_checked_and_cleared(session, path):
    text = changed("B   E ", "🛬   EE")
    [error] = session.edit(path, text)
    assert error["message"] == 'unknown entry "EE"\ndid you mean "E"?'
    assert (error["severity"], covered(text, error["range"])) == (1, "EE")
    assert session.edit(path, TINY) == []
    assert not path.exists()


def test_notes_are_information(session, path):
    [note] = session.edit(path, changed("08:05", "08:05:10"))
    assert note["severity"] == 3
    assert "rounds 1 planned time" in note["message"]


def test_a_repeat_points_to_the_first(session, path):
    text = TINY + PROFILE.replace("steady", "STEADY")
    [error] = session.edit(path, text)
    assert covered(text, error["relatedInformation"][0]["location"]["range"]) == "steady"


def test_errors_in_an_included_file_show_there_and_at_the_include(session, path):
    part, text = path.with_name("part.tma"), changed(PROFILE, 'include "part.tma"\n')
    part.write_text(PROFILE.replace("3", "0"))
    [pointer] = session.edit(path, text)
    assert covered(text, pointer["range"]) == '"part.tma"'
    assert "must be above zero" in session.diagnostics[part.as_uri()][0]["message"]

    assert session.open(part, PROFILE) == []  # mended, but not saved
    assert session.diagnostics[path.as_uri()] == []
    assert len(session.close(part)) == 1
    assert session.edit(path, TINY) == []
    assert session.diagnostics[part.as_uri()] == []


def test_a_part_is_checked_within_the_closed_spec_that_includes_it(session, tmp_path):
    (tmp_path / "whole.tma").write_text(changed(PROFILE, 'include "part.tma"\n'))
    part = tmp_path / "part.tma"
    part.write_text(PROFILE)
    assert session.open(part) == []
    session.close(part)


def test_saving_reads_data_files_again(session, path):
    flights = path.with_name("flights.csv")
    flights.write_text("id,entry,time,wake\nD,X,09:00,M\n")
    assert "unknown entry" in session.edit(path, TINY + 'fleet from "flights.csv"\n')[0]["message"]
    flights.write_text("id,entry,time,wake\nD,W,09:00,M\n")
    assert session.save(path) == []


@pytest.mark.parametrize(
    ("old", "new", "labels"),
    [
        (
            "options {",
            "per‸\noptions {",
            "airspace departures fleet include options period periods profile rules scenario scenarios "
            "separation",
        ),
        ("  grid", "  ‸\n  grid", "area entry fix grid legs margin obstacle point runway spacing trombone"),
        ("heading 180", "‸", "elevation heading"),
        ("spacing 10 NM", "spacing 10 ‸", "NM km"),
        ("grid 3 x 3", "obstacle X ‸", "at circle from polygon"),
        ("steady in min", "steady ‸", "by from in"),
        ("window = 1 min", "window = ‸", "auto"),
        ("window = 1 min", "window = 1 ‸", "s min h"),
        ("window = 1 min", "overtaking = t‸", "true false"),
        ("window = 1 min\n}\n", "profile = ‸", "steady"),
        ("B   E      08:00  M", "B ‸", "W E"),
        ("B   E      08:00  M", "B E 08:00 ‸", "M"),
        ("B   E      08:00  M", "B E ‸", ""),
        ("window = 1 min", "# win‸", ""),
    ],
)
def test_completion_offers_what_fits(session, path, old, new, labels):
    assert [item["label"] for item in ask(session, "completion", path, changed(old, new))] == labels.split()


@pytest.mark.parametrize(
    ("addition", "label"),
    [
        ("options { ‸ }", "max_tree_changes"),
        ("period 08:00 to 09:00 {\n  wi‸", "window"),
        ("period 08:00 to 09:00 {\n  ro‸", "route"),
        ("scenario mon { ‸ }", "weight"),
        ('fleet from "x.csv" {\n  ‸\n}', "where"),
        ("fleet {\n  id ‸\n}", "late_cost"),
        ('fleet from "x.csv" {\n  ‸\n}', "timezone"),
        ('include "std‸', "std:icao"),
    ],
)
def test_completion_knows_options_columns_and_the_library(session, path, addition, label):
    assert label in [item["label"] for item in ask(session, "completion", path, TINY + addition)]


RULED = changed("  grid", "  fix Lake at (1, 1)\n  area City at (2, 0)\n  grid")


@pytest.mark.parametrize(
    ("addition", "labels"),
    [
        ("rules { ‸ }", "area entry flight route runway runways"),
        ("rules { route ‸ }", "W E"),
        ("rules { route W ‸ }", "at avoids to via"),
        ("rules { route W via Lake, ‸ }", "Lake"),
        ("rules { route W avoids C‸ }", "City"),
        ("rules { route W at most 5 ‸ }", "NM km"),
        ("rules { entry W spaced 5 ‸ }", "s min h"),
        ("rules { flight A lands before ‸ }", "A B C"),
        ("period 08:00 to 09:00 {\n  runway ‸\n}", "RWY"),
        ("period 08:00 to 09:00 {\n  rules {\n  area ‸\n}\n}", "City"),
        ("options { speed_error = 3 ‸ }", "%"),
        ("options { min_leg = 3 ‸ }", "NM km"),
        ("scenario mon\nfleet {\n  id scenario\n  D ‸\n}", "mon"),
        ('fleet from "x.csv" { default wake = ‸ }', "M"),
    ],
)
def test_completion_in_rules_and_scenarios(session, path, addition, labels):
    offered = [item["label"] for item in ask(session, "completion", path, RULED + addition)]
    assert sorted(offered) == sorted(labels.split())


@pytest.mark.parametrize(
    ("addition", "shown"),
    [
        (
            "rules { rou‸te W at least 5 NM }",
            "The entry's route is no shorter.\nroute ENTRY at least DISTANCE",
        ),
        ("rules { route W via la‸ke }", "fix Lake at (1, 1)"),
        ("rules { flight ‸A lands before B }", "Enters at W, planned for 08:00."),
    ],
)
def test_hover_in_a_rule(session, path, addition, shown):
    assert ask(session, "hover", path, RULED + addition)["contents"]["value"] == shown


def test_definition_of_an_area(session, path):
    found = ask(session, "definition", path, RULED + "rules { area ci‸ty has no merges }")
    assert covered(RULED, found["range"]) == "City"


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("airspace { legs W, ‸ }", "RWY W E FAF DOWN ARC FAF_4 N1 FAF_8 N2 L1 L2"),
        ("airspace { fix X from FAF bearing 90 distance 3 ‸ }", "NM km"),
        ("airspace { obstacle X at FAF below 3000 ‸ }", "ft m"),
        ("options { routes = ‸ }", "per entry per flight"),
        ("options { window = -1 min to ‸ }", "auto"),
    ],
)
def test_completion_on_a_network(session, path, line, labels):
    offered = ask(session, "completion", path, NETWORK + line)
    assert " ".join(item["textEdit"]["newText"] for item in offered) == labels


def test_departures_have_their_own_columns(session, path):
    offered = {item["label"] for item in ask(session, "completion", path, NETWORK + "departures { id ‸ }")}
    assert offered & {"runway", "entry", "wake"} == {"runway", "wake"}


@pytest.mark.parametrize(
    ("name", "declared", "shown"),
    [("FAF", "FAF", "At (0.00, 6.00)."), ("n2", "N", "At (-5.00, 14.00)."), ("W", "W", "entry W at")],
)
def test_a_name_in_a_leg_leads_to_its_node(session, path, name, declared, shown):
    text = NETWORK + f"airspace {{ legs {name}‸, FAF_8 unpublished }}"
    assert covered(NETWORK, ask(session, "definition", path, text)["range"]) == declared
    assert shown in ask(session, "hover", path, text)["contents"]["value"]


def test_completion_quotes_a_name_that_needs_it(session, path):
    text = changed("entry E at", 'entry "Far East" at').replace("B   E ", "B   Fa‸")
    edit = ask(session, "completion", path, text)[1]["textEdit"]
    assert (covered(text, edit["range"]), edit["newText"]) == ("Fa", '"Far East"')


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("window = 1", "win‸dow = 1", "Default: 0 min"),
        ("spacing 10", "‸SPACING 10", "The length of a straight edge"),
        ("B   E ", "B   e‸ ", "entry E at (2, 2)"),
        ("08:05  M", "08:05  ‸M", "leader  M"),
        ("profile steady", "profile ste‸ady", "any: 3 ..."),
        ("time   wake", "ti‸me wake", "planned time"),
    ],
)
def test_hover_is_plain_text_help(session, path, old, new, shown):
    contents = ask(session, "hover", path, changed(old, new))["contents"]
    assert contents["kind"] == "plaintext"
    assert shown in contents["value"]


def test_nothing_is_said_of_a_number_or_past_the_end(session, path):
    assert ask(session, "hover", path, changed("any: 3", "any: ‸3")) is None
    assert session.ask("definition", path, 999, 999) is None


def test_definition_of_an_entry(session, path):
    found = ask(session, "definition", path, changed("C   W", "🛬   w‸"))
    assert found["uri"] == path.as_uri()
    assert TINY.split("\n")[found["range"]["start"]["line"]].strip() == "entry W at (0, 2)"


def test_definition_in_another_file_and_of_that_file(session, path):
    part = path.with_name("part.tma")
    part.write_text(PROFILE)
    text = changed(PROFILE, 'include "part.tma"\n')
    found = ask(session, "definition", path, text.replace("window = 1 min", "profile = ste‸ady"))
    assert (found["uri"], covered(PROFILE, found["range"])) == (part.as_uri(), "steady")
    assert ask(session, "definition", path, text.replace("part.tma", "pa‸rt.tma"))["uri"] == part.as_uri()


def test_formatting_replaces_the_whole_text(session, path):
    assert session.format(path) == []
    session.edit(path, "OPTIONS{\r\nwindow=1 min}")
    [edit] = session.format(path)
    assert edit["newText"] == format_text("options {\nwindow = 1 min\n}", path).replace("\n", "\r\n")
    assert edit["range"] == {"start": {"line": 0, "character": 0}, "end": {"line": 1, "character": 13}}
    session.edit(path, "options {")
    assert session.format(path) == []
