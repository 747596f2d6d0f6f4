"""Options, `--set` and includes, and which of them counts."""

import pytest

from tests.support.spec_texts import errors_of, fleet_at, loaded, only_error, spec_text
from tmadsl.ir import Options, Wind, Window
from tmadsl.ir.limits import MAX_INCLUDE_DEPTH
from tmadsl.language import load_text

JET = "profile p by distance in s {\n 6 NM: 180\n 30 NM: 540\n}"  # 120 kt at the slowest


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("window", "0", Window()),
        ("window", "0.1 min", Window(-6, 6)),
        ("window", "0.5 h", Window(-1800, 1800)),
        ("window", "-90 s to 8 min", Window(-90, 480)),
        ("window", "-2 to +8 min", Window(-120, 480)),
        ("window", "Auto", "auto"),
        ("max_edges", "14", 14),
        ("min_turn_angle", "90", 90),
        ("min_turn_angle", "90°", 90),
        ("tree_weight", "1e-05", 1e-5),
        ("tree_weight", "1", 1),
        ("time_step", "0.25 min", 15),
        ("overtaking", "True", True),
        ("carry_over", "false", False),
        ("max_tree_changes", "0", 0),
        ("max_tree_changes", "none", None),
        ("wind", "090/35", Wind(90, 35)),
        ("wind", "270 deg / 119 kt", Wind(270, 119)),
    ],
)
def test_a_value_reads_alike_in_the_spec_and_from_a_flag(name, text, value):
    written = loaded(spec_text(f"options {{ {name} = {text} }}", profile=JET)).options
    assert written == loaded(spec_text(profile=JET), **{name: text}).options == Options(**{name: value})


@pytest.mark.parametrize(("text", "window"), [("5", Window(-300, 300)), (" -2 to 8 ", Window(-120, 480))])
def test_a_bare_window_in_a_flag_is_minutes(text, window):
    assert loaded(spec_text(), window=text).options.window == window


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("window", "", "takes a time"),
        ("window", "-5", "cannot be negative"),
        ("window", "5 NM", "s, min or h"),
        ("window", "1e400", "must be from"),
        ("windw", "5", 'unknown option "windw"'),
        ("time_step", "15", "needs a unit"),
        ("time_step", "0 s", "must be from 1 to 3,600 s"),
        ("tree_weight", "nan", "a number from 0 to 1"),
        ("tree_weight", "0,5", 'found ","'),
        ("max_edges", "2.5", "whole number"),
        ("profile", "q", 'unknown profile "q"'),
        ("wind", "270/120", "slowest airspeed is 120 kt"),
    ],
)
def test_a_bad_flag_is_named(name, text, cause):
    error = only_error(spec_text(profile=JET), **{name: text})
    assert error.message.startswith(f"--set {name}={text}: ")
    assert cause in error.message


def test_a_flag_beats_a_period_which_beats_the_spec():
    text = spec_text(
        "options {\n window = 1 min\n max_edges = 5\n tree_weight = 0.2\n}\n"
        "period 08:00 to 09:00 {\n window = 2 min\n max_edges = 6\n}"
    )
    spec = loaded(text, window="3")
    assert spec.options == Options(Window(-180, 180), 5, tree_weight=0.2)
    assert spec.periods[0].options == Options(Window(-180, 180), 6, tree_weight=0.2)


def test_wind_minds_only_the_profiles_flown_in_it():
    spec = loaded(spec_text("period 09:00 to 10:00 { wind = 270/35 }\nperiod 08:00 to 09:00"))
    assert [period.options.wind for period in spec.periods] == [None, Wind(270, 35)]
    assert "needs profiles by distance" in only_error(spec_text(), wind="270/35").message


@pytest.fixture
def main(tmp_path):
    return tmp_path / "main.tma"


def write(main, /, **texts):
    for name, text in texts.items():
        main.with_name(f"{name}.tma").write_text(text)


def test_own_options_override_included_ones_wherever_they_stand(main):
    write(main, base="options {\n max_edges = 5\n tree_weight = 0.5\n}")
    text = spec_text('options { max_edges = 7 }\ninclude "base.tma"')
    assert load_text(text, main).options == Options(max_edges=7, tree_weight=0.5)


@pytest.mark.parametrize("order", ["left right", "right left", "base right left"])
def test_a_file_included_twice_is_read_once_and_stays_overridden(main, order):
    write(
        main,
        base="profile p in min { any: 1 ... }\noptions { max_edges = 5 }",
        left='include "base.tma"\noptions { max_edges = 6 }',
        right='include "./base.tma"',
    )
    includes = "".join(f'include "{name}.tma"\n' for name in order.split())
    assert load_text(spec_text(profile=includes), main).options.max_edges == 6


def test_unrelated_includes_may_not_both_set_an_option_unless_it_is_overridden(main):
    write(main, a="options { max_edges = 5 }", b="options { max_edges = 6 }")
    text = spec_text('include "a.tma"\ninclude "b.tma"\n')
    error = only_error(text, main)
    assert (error.location.file[-5:], error.labels[0].location.file[-5:]) == ("b.tma", "a.tma")
    assert load_text(text + "options { max_edges = 7 }", main).options.max_edges == 7


def test_paths_start_from_the_file_that_names_them(main):
    (main.parent / "sub").mkdir()
    write(main.parent / "sub" / "x", outer='include "inner.tma"', inner='fleet from "f.csv"')
    (main.parent / "sub" / "f.csv").write_text("id,entry,time,wake\nF1,A,08:00,M\n")
    assert load_text(spec_text(fleet='include "sub/outer.tma"'), main) == loaded(spec_text())


def test_what_a_missing_file_may_have_declared_is_not_missed(main):
    write(main, outer='include "lost.tma"')
    text = spec_text(separation='include "outer.tma"', profile="options { profile = p }")
    assert "cannot find" in only_error(text, main).message


def test_a_cycle_is_spelled_out(main):
    write(main, main="", a='include "b.tma"', b='include "main.tma"')
    assert "main.tma -> a.tma -> b.tma -> main.tma" in only_error(spec_text('include "a.tma"'), main).message


def test_includes_nest_up_to_the_limit(main):
    write(main, **{f"n{n}": f'include "n{n + 1}.tma"' for n in range(MAX_INCLUDE_DEPTH)})
    write(main, **{f"n{MAX_INCLUDE_DEPTH}": "options { max_edges = 5 }"})
    assert load_text(spec_text('include "n1.tma"'), main).options.max_edges == 5
    assert "nested deeper" in only_error(spec_text('include "n0.tma"'), main).message


def test_errors_come_in_reading_order_with_their_own_files(main):
    write(main, part="options { windw = 1 }")
    errors = errors_of(spec_text('include "part.tma"\noptions { max_edges = 0 }'), main, wind="x")
    assert [error.location and error.location.file[-8:] for error in errors] == [None, "main.tma", "part.tma"]


def test_the_standard_library_cannot_be_redeclared():
    assert "`separation` is declared twice" in only_error(spec_text('include "STD:ICAO"')).message


OTHER_FAULTS = {
    "value": ("options { tree_weight = 2 }", {}),
    "key": ("options { max_edgs = 9 }", {}),
    "syntax": ("options { overtaking true }", {}),
    "period's option": ("period 08:00 to 09:00 { max_edges = x }", {}),
    "overlap": ("period 08:00 to 09:00\nperiod 07:00 to 08:00:30\nperiod 05:00 to 06:00", {}),
    "entry": ("", {"fleet": fleet_at("08:00").replace(" A ", " B ")}),
    "wake": ("", {"fleet": fleet_at("08:00").replace(" M", " X")}),
    "table": ("", {"separation": "separation in min {}"}),
}
LATE_FAULTS = {
    "wind needs profiles by distance": "options { wind = 270/35 }",
    "the window spans": "options {\n window = 3 h\n time_step = 1 s\n}",
    "has no profile": "profile q in min { any: 1 }",
}


@pytest.mark.parametrize("other", OTHER_FAULTS)
@pytest.mark.parametrize("fault", LATE_FAULTS)
def test_a_fault_elsewhere_hides_no_rule_between_options_and_flights(fault, other):
    extra, parts = OTHER_FAULTS[other]
    errors = errors_of(spec_text(f"{extra}\n{LATE_FAULTS[fault]}", **parts))
    assert sorted(fault in error.message for error in errors) == [False, True]


@pytest.mark.parametrize(
    "extra",
    [
        "options { wind = 270/35 }\nperiod 08:00 to 09:00 { wnd = none }",
        "options { wind = 270/35 }\nperiod 08:00 to 07:00 { wind = none }",
        "options { time_step = 1 s }\nperiod 08:00 to 09:00 {\n window = 3 h\n time_step = 1 mn\n}",
        "profile q in min { any: 1 }\noptions { profile q }",
        "profile q in min { any: 1 }\nperiods every 0 min { profile = q }",
    ],
)
def test_a_faulty_setting_causes_no_further_error(extra):
    only_error(spec_text(extra))
