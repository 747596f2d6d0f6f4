CLOSE = """
include "std:icao"
airspace {
  spacing 2 NM
  runway 36 at 50N 8E heading 360
  entry S at 49.8N 8E
}
profile slow in min {
  any: 2 ...
}
fleet {
  id  entry  time   wake
  A   S      08:00  M
  B   S      08:02  M
}
"""


def test_a_warning_reaches_the_user_however_the_plan_is_delivered(cli, folder):
    (folder / "close.tma").write_text(CLOSE)
    printed = cli("solve close.tma -o plan.json")
    assert "Closest pair   2.00 NM (A and B at" in printed.out
    as_json = cli("solve close.tma --json")
    assert as_json.json["periods"][0]["closest"]["nm"] == 2
    for text in (printed.out, as_json.err, cli("report close.tma plan.json -o plan.csv").err):
        assert text.count("set min_distance = 3 NM") == 1
