"""The HTML report in headless Chromium. A console message or a request for another file fails a test."""

import math
import shutil

import pytest

from tests.support import reports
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

pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER, args=FLAGS)


@pytest.fixture
def opened(browser, tmp_path):
    path, problems, requests = tmp_path / "plan.html", [], []
    page = browser.new_page(viewport={"width": 1366, "height": 700}, offline=True, timezone_id="Asia/Tokyo")
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(spec, plan):
        report.write(spec, plan, path)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert problems == []
    assert requests == [path.as_uri()]


def trace(page, plot, name):
    found = page.evaluate(f"document.getElementById('{plot}').data.find((trace) => trace.name === '{name}')")
    return [(x, y) for x, y in zip(found["x"], found["y"], strict=True) if x is not None]


def aircraft(page):
    """Where each callsign's aircraft is on Arlanda's grid, going by the runway and MP3 one step below it."""
    marks = page.locator("#map .point")
    (merge_x, merge_y), (_, runway_y) = centre(marks.nth(6)), centre(marks.nth(7))
    found, step = {}, merge_y - runway_y
    for symbol in page.locator(".aircraft").all():
        x, y = centre(symbol.locator("circle"))
        place = [5 + (x - merge_x) / step, 7 + (merge_y - y) / step]
        found[symbol.locator("text").text_content()] = pytest.approx(place, abs=0.05)
    return found


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def figure(page, label):
    return page.locator(f"#figures div:has(dt:text-is('{label}'))").inner_text().splitlines()[1:]


def test_slider_flight_and_period(opened):
    page = opened(*reports.published())
    assert page.locator("#schedule tbody tr").count() == 16
    assert trace(page, "map", "before") == []

    page.fill("#time", "17850")  # A14 is alone, halfway along its first edge
    assert page.inner_text("#clock") == "04:57:30"
    assert aircraft(page) == {"A14": [0.5, 9.5]}
    page.fill("#time", "18600")
    tick = page.locator("#distance .xtick", has_text="05:10")
    assert centre(page.locator("#cursor"))[0] == pytest.approx(centre(tick)[0], abs=2)

    page.get_by_role("button", name="A3", exact=True).click()
    assert page.inner_text("#picked") == "A3 (M) from XILAN, 05:24 to 05:31"
    assert page.inner_text("tr.picked button") == "A3"
    assert trace(page, "map", "picked") == [(10, 9), (9, 8), (8, 7), (7, 6), (6, 6), (5, 7), (5, 8)]
    assert aircraft(page)["A3"] == [10, 9]
    assert page.text_content(".aircraft.picked text") == "A3"
    assert trace(page, "distance", "picked")[-1] == ("2000-01-02T05:31:00.000", 0)
    assert page.evaluate("shifts.layout.shapes[0].y0") == 10.5  # the twelfth in planned order

    page.select_option("#period", label="05:30 to 06:00")
    assert page.locator("#schedule tbody tr").count() == 17
    assert page.locator("tr.picked").count() == 0
    assert figure(page, "Objective")[0] == "1005.3113 NM"
    assert figure(page, "Tightest separation") == ["2 min", "A30 behind A27 at runway RWY; needs 2 min"]
    assert (1, 8) in trace(page, "map", "before")

    page.fill("#time", "19860")
    page.set_viewport_size({"width": 820, "height": 900})
    playwright.expect(page.locator("#map .main-svg").first).to_have_attribute("height", "630")
    assert aircraft(page)["A30"] == [8, 14]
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
    assert {y for _, y in trace(page, "distance", "separation")} == {6}

    page.locator("#shifts").scroll_into_view_if_needed()
    page.mouse.click(*centre(page.locator("#shifts .point").last), delay=100)
    playwright.expect(page.locator("#picked")).to_contain_text("B (M) from E")

    page.fill("#time", "18570")
    page.press("#play", "Enter")
    playwright.expect(page.locator("#clock")).to_have_text("05:10:00")
    assert page.inner_text("#play") == "Play"

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.is_hidden("#toolbar")
    assert 600 < page.evaluate("distance.layout.width") <= 700


def test_periods_without_flights_or_a_plan(opened):
    page = opened(*reports.published_with_gaps())
    assert "1 later period not planned" in page.inner_text("#about")
    for period, message in (("1", "This period has no flights."), ("2", "This period has no plan.")):
        page.select_option("#period", period)
        assert page.inner_text("#no-flights") == message
        assert page.is_hidden("#time")
    assert figure(page, "Status")[0] == "infeasible"
    page.select_option("#period", "0")
    assert page.is_visible("#distance .main-svg >> nth=0")


def test_a_plan_that_is_infeasible_from_the_start(opened):
    page = opened(reports.fork()[0], ir.Plan("infeasible", (ir.PeriodPlan("infeasible"),)))
    page.keyboard.press("Escape")
    assert page.locator("#map .annotation-text").all_text_contents() == ["W", "E", "RWY"]


def test_the_previous_plan_shows_as_carried_flights_and_a_dashed_tree(opened):
    page = opened(*reports.published_after_previous())
    assert page.is_visible("#legend-before")
    page.select_option("#flight", label="A27 · carried over")
    assert page.inner_text("#picked").endswith("05:34 to 05:41, carried over")
    assert page.locator("tr.picked").count() == 0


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
    assert set(page.locator("#schedule button").all_text_contents()) == names
    assert {"</script><!--", "=1+2", "[bold red]x[/]"} <= set(
        page.locator("#shifts .ytick").all_text_contents()
    )
    assert {reports.HOSTILE_NAMES[i] for i in (0, 1, 4)} <= set(
        page.locator("#map .annotation-text").all_text_contents()
    )
    page.evaluate("Plotly.Fx.hover('shifts', [{curveNumber: 3, pointNumber: 0}])")
    playwright.expect(page.locator("#shifts .hovertext")).to_contain_text(reports.HOSTILE_NAMES[0])
    page.select_option("#flight", "0")
    assert page.text_content(".aircraft.picked title").startswith(reports.HOSTILE_NAMES[0])
    assert page.locator("img").count() == 0


def test_a_wide_schedule_shows_its_last_column_on_screen_and_on_paper(opened):
    page = opened(*reports.fork(["W" * 40, "B"], start=90_000))
    for event in ("afterprint", "beforeprint"):
        page.evaluate(f"dispatchEvent(new Event('{event}'))")
        table, box = (page.locator(part).bounding_box() for part in ("#schedule", "#schedule-scroll"))
        assert table["width"] <= box["width"] + 1


def test_the_scale_lies_below_the_map(opened):
    page = opened(*reports.fork())
    scale, plot = (page.locator(part).bounding_box() for part in (".scale", "#map"))
    assert scale["y"] >= plot["y"] + plot["height"]


def test_scenarios_runways_and_the_closest_pair(opened):
    spec, plan = reports.forest()
    page = opened(spec, plan)
    assert page.locator("#landings .ytick").all_text_contents() == ["L", "R", "X"]
    assert trace(page, "landings", "landings")[1] == ("2000-01-02T08:06:00.000", 0)
    assert "2 on runway L: least gap 180 s" in page.inner_text("#landing-gaps")
    assert {"MP1", "Town", "X (unused)"} <= set(page.locator("#map .annotation-text").all_text_contents())

    page.get_by_role("button", name="<b>$x$").click()
    assert page.inner_text("#period-name") == "<b>$x$"
    assert trace(page, "landings", "landings")[1] == ("2000-01-02T08:08:00.000", 0)

    closest = plan.periods[1].closest
    assert math.dist(*trace(page, "map", "closest")) == pytest.approx(closest.nm, abs=0.01)
    page.click("#show-closest")
    assert page.inner_text("#clock") == clock(closest.time, with_seconds=True)
    assert "set min_distance = 3 NM" in page.inner_text("#remarks")
