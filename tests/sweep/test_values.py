import pytest

from tmadsl.ir import SpecError
from tmadsl.studies.sweep.values import values_of


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0..3", "0,1,2,3"),
        ("3..1", "3,2,1"),
        ("0.1, 0.5", "0.1,0.5"),
        ("0..0.3:0.1", "0,0.1,0.2,0.3"),
        ("0..10:4", "0,4,8"),
        ("0.5..2.5", "0.5,1.5,2.5"),
        ("none,0..1,auto", "none,0,1,auto"),
        ("30..90:30s", "30 s,60 s,90 s"),
        ("1 min .. 2 MIN", "1 min,2 min"),
        ("0..1min:30s", "0 s,30 s,60 s"),
        ("90..180:45 deg", "90 deg,135 deg,180 deg"),
        ("-1 min to 1..2 min", "-1 min to 1 min,-1 min to 2 min"),
        ("-1..0 to 5", "-1 to 5,0 to 5"),
        ("none,0..90:90/20..40:20", "none,0/20,0/40,90/20,90/40"),
    ],
)
def test_lists_and_ranges(text, values):
    assert values_of("option", text) == values.split(",")


@pytest.mark.parametrize(
    "text",
    [
        "1,,2",
        "1..",
        "..3",
        "1...3",
        "a..b",
        "0.1..0.5",
        "0..9:0",
        "0..9:-1",
        "0..9:",
        "30s..2min",
        "1..2min:30s",
    ],
)
def test_what_is_unclear_is_refused(text):
    with pytest.raises(SpecError, match="--vary option="):
        values_of("option", text, "--vary ")
