"""The HTML report in headless Chromium. A console message or a request for another file fails a test."""

import math
import re
import shutil

import pytest
from matplotlib.image import imread

from tests.support import network_reports, reports
from tests.support.page import (
    aircraft,
    boxes,
    centre,
    centres,
    corners,
    figure,
    on_arlanda,
    overlapping,
    press,
    texts,
    tick,
)
from tmadsl import ir, report
from tmadsl.ir.text import clock, printable

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

LAPTOP = {"viewport": {"width": 1280, "height": 700}}
PHONE = {"viewport": {"width": 390, "height": 750}, "has_touch": True, "is_mobile": True}
on_both = pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])

pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER, args=FLAGS)


@pytest.fixture
def opened(browser, tmp_path):
    path, problems, requests, pages = tmp_path / "plan.html", [], set(), []

    def open_page(spec, plan, screen=LAPTOP):
        report.write(spec, plan, path)
        pages.append(page := browser.new_page(**screen, offline=True, timezone_id="Asia/Tokyo"))
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: requests.add(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert problems == []
    assert requests == {path.as_uri()}


def test_slider_flight_and_period(opened):
    page = opened(*reports.published())
    assert page.locator("#schedule tbody tr").count() == 16
    assert corners(page, "#map .before") == []

    page.fill("#time", "17850")  # A14 is alone, halfway along its first edge
    assert page.inner_text("#clock") == "04:57:30"
    assert {name: on_arlanda(page, at) for name, at in aircraft(page).items()} == {"A14": [0.5, 9.5]}
    page.fill("#time", "18600")
    assert corners(page, "#cursor")[0][0] == pytest.approx(tick(page, "distance", "05:10")[0], abs=2)

    page.locator("#schedule").get_by_role("button", name="A3", exact=True).click()
    assert page.inner_text("#picked") == "A3 (M) from XILAN, 05:24 to 05:31, shift +3 min"
    assert page.inner_text("#schedule tr.picked button") == "A3"
    route = [on_arlanda(page, point) for point in corners(page, "#map path.picked")]
    assert route == [[10, 9], [9, 8], [8, 7], [7, 6], [6, 6], [5, 7], [5, 8]]
    assert on_arlanda(page, aircraft(page)["A3"]) == [10, 9]
    assert page.text_content(".aircraft.picked text") == "A3"
    (ten, _), (thirty, _), (_, ground) = (tick(page, "distance", label) for label in ("05:10", "05:30", "0"))
    assert corners(page, "#distance .picked")[-1] == pytest.approx(
        (thirty + (thirty - ten) / 20, ground), abs=2
    )
    assert corners(page, "#shifts .picked")[0][1] == pytest.approx(tick(page, "shifts", "A3")[1], abs=2)

    page.select_option("#period", label="05:30 to 06:00")
    assert page.locator("#schedule tbody tr", has_not_text="carried over").count() == 17
    assert page.locator("tr.picked").count() == 0
    assert figure(page, "Objective")[0] == "1005.3113 NM"
    assert figure(page, "Tightest separation") == ["2 min", "A30 behind A27 at runway RWY; needs 2 min"]
    assert [1, 8] in [on_arlanda(page, point) for point in corners(page, "#map .before")]

    page.fill("#time", "19860")
    page.set_viewport_size({"width": 820, "height": 900})
    playwright.expect(page.locator("#map > svg")).to_have_attribute("height", "610")
    assert on_arlanda(page, aircraft(page)["A30"]) == [8, 14]
    assert page.evaluate("document.documentElement.scrollWidth") <= 820


def test_keyboard_play_clicks_and_print(opened):
    page = opened(*reports.fork())
    page.keyboard.press("Tab")  # Play
    page.keyboard.press("Tab")  # the slider
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#clock") == "05:01:30"

    page.mouse.click(*centre(page.locator(".aircraft circle")))
    assert page.inner_text("#picked").startswith("A (M) from W")
    page.keyboard.press("Escape")
    assert page.inner_text("#picked") == ""

    page.select_option("#place", label="MP1")
    assert corners(page, "#distance .separation")[0][1] == pytest.approx(
        tick(page, "distance", "MP1")[1], abs=2
    )

    page.locator("#shifts").scroll_into_view_if_needed()
    page.mouse.click(*centre(page.locator("#shifts .scheduled").last), delay=100)
    playwright.expect(page.locator("#picked")).to_contain_text("B (M) from E")

    page.fill("#time", "18570")
    page.press("#play", "Enter")
    playwright.expect(page.locator("#clock")).to_have_text("05:10:00")
    assert page.inner_text("#play") == "Play"

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.is_hidden("#toolbar")
    assert 600 < boxes(page, "#distance > svg")[0]["width"] <= 700


def test_periods_without_flights_or_a_plan(opened):
    page = opened(*reports.published_with_gaps())
    assert "1 later period not planned" in page.inner_text("#about")
    for period, message in (("1", "This period has no flights."), ("2", "This period has no plan.")):
        page.select_option("#period", period)
        assert page.inner_text("#no-flights") == message
        assert page.is_hidden("#time")
    assert figure(page, "Status")[0] == "infeasible"
    page.select_option("#period", "0")
    assert page.is_visible("#distance .xtick >> nth=0")


def test_a_plan_that_is_infeasible_from_the_start(opened):
    page = opened(reports.fork()[0], ir.Plan("infeasible", (ir.PeriodPlan("infeasible"),)))
    page.keyboard.press("Escape")
    assert page.locator("#map .name").all_text_contents() == ["W", "E", "RWY"]


def test_the_previous_plan_shows_as_carried_flights_and_a_dashed_tree(opened):
    page = opened(*reports.published_after_previous())
    assert page.is_visible("#legend-before")
    page.select_option("#flight", label="A27 · carried over")
    assert page.inner_text("#picked").endswith("05:34 to 05:41, carried over")
    assert texts(page, "tr.picked td")[:2] == ["XILAN, carried over", "A27"]
    assert page.is_visible("section:has(#landings) .legend .carried")


def test_the_charts_of_a_long_period_follow_the_slider(opened):
    page = opened(*reports.fork([f"F{number}" for number in range(100)]))
    assert page.inner_text("#span").startswith("04:00 to 06:00")
    page.fill("#time", str(9 * 3600))
    assert page.inner_text("#span").startswith("08:00 to 10:00")
    assert "F80" in page.locator("#shifts .ytick").all_text_contents()


def test_names_stay_text(opened):
    page = opened(*reports.hostile())
    names = set(map(printable, reports.HOSTILE_NAMES))
    assert page.title() == "<i>$x: arrival plan"
    assert set(page.locator("#schedule td button").all_text_contents()) == names
    assert {"</script><!--", "=1+2", "[bold red]x[/]"} <= set(
        page.locator("#shifts .ytick").all_text_contents()
    )
    assert {reports.HOSTILE_NAMES[i] for i in (0, 1, 4)} <= set(
        page.locator("#map .name").all_text_contents()
    )
    page.locator("#shifts .scheduled").first.hover(force=True)
    playwright.expect(page.locator("#tip")).to_contain_text(reports.HOSTILE_NAMES[0])
    page.select_option("#flight", "0")
    assert page.text_content("#picked").startswith(reports.HOSTILE_NAMES[0])
    assert page.locator("img").count() == 0


def test_a_wide_schedule_shows_its_last_column_on_screen_and_on_paper(opened):
    page = opened(*reports.fork(["W" * 40, "B"], start=90_000))
    for event in ("afterprint", "beforeprint"):
        page.evaluate(f"dispatchEvent(new Event('{event}'))")
        table, box = (page.locator(part).bounding_box() for part in ("#schedule", "#schedule-scroll"))
        assert table["width"] <= box["width"] + 1


def test_the_scale_lies_below_the_map(opened):
    page = opened(*reports.fork())
    frame = float(page.get_attribute("#map-frame rect", "height"))
    assert boxes(page, ".scale")[0]["top"] >= boxes(page, "#map")[0]["top"] + frame


def landing(page, index):
    return centres(page, "#landings .landing")[index]


def lane(page, time, runway):
    return tick(page, "landings", time)[0], tick(page, "landings", runway)[1]


def test_scenarios_runways_and_the_closest_pair(opened):
    spec, plan = reports.forest()
    page = opened(spec, plan)
    assert page.locator("#landings .ytick").all_text_contents() == ["L", "R", "X"]
    assert landing(page, 1) == pytest.approx(lane(page, "08:06:00", "L"), abs=2)
    assert "2 on runway L: least gap 180 s" in page.inner_text("#landing-gaps")
    assert {"MP1", "Town", "X (unused)"} <= set(page.locator("#map .name").all_text_contents())

    page.get_by_role("button", name="<b>$x$").click()
    assert page.inner_text("#period-name") == "<b>$x$"
    assert landing(page, 1) == pytest.approx(lane(page, "08:08", "L"), abs=2)

    closest = plan.periods[1].closest
    page.locator("#time").press("End")
    assert centres(page, "circle.closest") == []
    page.click("#show-closest")
    two_nm = math.dist(*centres(page, "circle.runway")[:2])
    assert 2 * math.dist(*centres(page, "circle.closest")) / two_nm == pytest.approx(closest.nm, abs=0.02)
    assert texts(page, "#map .name.closest") == [f"{' and '.join(closest.flights)}: {closest.nm:.2f} NM"]
    assert page.inner_text("#clock") == clock(closest.time, with_seconds=True)
    assert "set min_distance = 3 NM" in page.inner_text("#remarks")


def test_a_network_shows_its_legs_holds_altitudes_and_movements(opened):
    page = opened(*network_reports.trombone())
    assert {"WEST", "DOWN1", "BASE2", "SPARE", "City, below 4,000 ft"} <= set(texts(page, "#map .name"))
    assert [len(corners(page, f"#map .{kind}")) / 2 for kind in ("published", "unpublished")] == [10, 3]
    assert "3 unpublished legs" in page.inner_text("#legend-lines")
    assert figure(page, "Extra fuel") == ["2,141 kg", "6,766 kg of CO2"]
    assert texts(page, "#movements > div >> nth=0 >> td:nth-child(2)") == ["A", "D1", "C", "B"]
    assert texts(page, "#landings .name") == ["A", "D1", "C", "B", "D"]

    page.select_option("#flight", label="C · SOUTH")
    assert "profile slow, 50.0 NM, extra 29.9 NM and 299 kg" in page.inner_text("#picked-detail")
    assert corners(page, "#side .picked")[0][0] == pytest.approx(tick(page, "side", "50")[0], abs=2)
    assert corners(page, "#side .block")[0][0] == pytest.approx(
        0.8 * tick(page, "side", "25")[0] + 0.2 * tick(page, "side", "30")[0], abs=2
    )
    page.fill("#time", str(network_reports.SEVEN + 300))
    entry = centres(page, "#map path.entry")[1]
    assert 10 < math.dist(aircraft(page)["C holding"], entry) < 30
    assert "(1 holding)" in page.text_content("#airborne")
    page.fill("#time", str(network_reports.SEVEN + 420))
    assert math.dist(aircraft(page)["C"], entry) < 3
    assert page.locator("#map .hold").count() == 0


def test_each_landing_names_itself_and_the_schedule_sorts(opened):
    page = opened(*reports.fork([f"F{number}" for number in range(55)]))
    page.locator("#landings").scroll_into_view_if_needed()
    for number, point in list(enumerate(centres(page, "#landings .landing")))[::9]:
        page.mouse.move(point[0] + 4, point[1])
        assert page.inner_text("#tip").startswith(f"F{number} ")
    for first in (["F0", "F1", "F2"], ["F54", "F53", "F52"]):
        page.locator("#schedule").get_by_role("button", name="Landing").click()
        assert texts(page, "#schedule td button")[:3] == first
    page.click("#schedule tbody tr >> nth=0")
    assert page.inner_text("#picked").startswith("F54 ")


def test_the_mouse_zooms_moves_and_resets(opened):
    page = opened(*network_reports.lattice())
    page.locator("#map").scroll_into_view_if_needed()
    (x, y), whole = centres(page, "circle.runway")[0], texts(page, "#map .name")
    assert whole == ["WEST", "SOUTH", "28L", "BASE1", "FAF", "DOWN1", "DOWN2"]

    def drag(start, end):
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end)
        page.mouse.up()

    drag((x - 30, y - 30), (x + 30, y + 30))
    assert {"28L", "N1018"} <= set(texts(page, "#map .name"))
    assert overlapping(boxes(page, "#map .name")) == []
    x, y = centres(page, "circle.runway")[0]
    drag((x, y), (x + 40, y - 20))
    assert centres(page, "circle.runway")[0] == pytest.approx((x + 40, y - 20), abs=1)
    page.mouse.dblclick(x, y)
    assert texts(page, "#map .name") == whole


def test_a_phone_scrolls_over_plots_and_picks_with_a_tap(opened):
    page = opened(*reports.published(), PHONE)
    finger = page.context.new_cdp_session(page)

    def swipe(plot):
        """Upwards, and by how much the page followed."""
        page.locator(plot).evaluate("(plot) => plot.scrollIntoView({block: 'center'})")
        (x, y), before = centre(page.locator(plot)), page.evaluate("scrollY")
        for kind, up in [("touchStart", 0), *(("touchMove", up) for up in (30, 60, 90)), ("touchCancel", 0)]:
            points = [] if kind == "touchCancel" else [{"x": x, "y": y - up}]
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return page.evaluate("scrollY") - before

    assert min(map(swipe, ("#map", "#distance", "#shifts"))) > 50
    assert page.locator(".zoomed").count() == 0
    press(page, "map", "Zoom in")
    assert swipe("#map") == 0
    press(page, "map", "Reset")

    page.locator("#landings").evaluate("(plot) => plot.scrollIntoView({block: 'center'})")
    page.touchscreen.tap(*landing(page, -1))
    assert re.fullmatch(r"A\d+ \(\w\) from \w+, [\d:]+ to [\d:]+, shift .\d min", page.inner_text("#picked"))
    assert boxes(page, "#picked")[0]["height"] < 24
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    for plot in ("map", "distance", "landings", "shifts"):
        (frame,), labels = boxes(page, f"#{plot}"), boxes(page, f"#{plot} :is(.xtick, .ytick, .name)")
        assert overlapping(labels + boxes(page, f"section:has(#{plot}) .tools")) == []
        assert all(frame["left"] <= box["left"] and box["right"] <= frame["right"] for box in labels)
    page.evaluate("document.getElementById('schedule-scroll').scrollLeft = 1000")
    assert boxes(page, "#schedule td button")[0]["left"] > 0


@on_both
def test_the_saved_map_has_its_aircraft_and_its_scale(opened, screen):
    page = opened(*reports.published(), screen)
    page.select_option("#flight", label="A3 · XILAN")
    with page.expect_download() as download:
        press(page, "map", "Save as a picture")
    assert download.value.suggested_filename == "hour-map.png"
    with download.value.path().open("rb") as file:
        picture = imread(file, "png")
    (frame,) = boxes(page, "#map > svg")

    def colours(box):
        left, top = (round(3 * (box[side] - frame[side])) for side in ("left", "top"))
        part = picture[top : top + round(3 * box["height"]), left : left + round(3 * box["width"]), :3]
        return {bytes(pixel).hex() for pixel in (255 * part).round().astype("uint8").reshape(-1, 3)}

    assert "ffe55c" in colours(boxes(page, ".aircraft.picked rect")[0])
    assert "5f6b7a" in colours(boxes(page, ".scale")[0])


@on_both
def test_back_and_forward_keep_the_period(opened, screen):
    page = opened(*reports.published(), screen)
    page.select_option("#period", "1")
    page.goto("about:blank")
    for moves in ([page.go_back], [page.go_back, page.go_forward]):
        for move in moves:
            move()
        assert (page.input_value("#period"), page.inner_text("#period-name")) == ("1", "05:30 to 06:00")


def test_the_focused_row_is_clear_of_the_toolbar(opened):
    page = opened(*reports.published())
    page.locator("#schedule td button").last.focus()
    page.evaluate("scrollBy(0, document.activeElement.getBoundingClientRect().top - 130)")
    for _ in range(6):
        page.keyboard.press("Shift+Tab")
        assert boxes(page, ":focus")[0]["top"] >= boxes(page, "#toolbar")[0]["bottom"]


@pytest.mark.long
@pytest.mark.parametrize("seed", range(16))
def test_any_mix_of_features_draws_every_flight(opened, seed):
    spec, plan = network_reports.mixed_plan(seed)
    page = opened(spec, plan, PHONE if seed % 2 else LAPTOP)
    page.select_option("#flight", "0")
    assert len(centres(page, "#landings .landing")) == len(plan.periods[0].flights)
    assert page.locator(".aircraft.picked").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
