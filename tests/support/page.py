"""Reads what the plan's page shows in a browser."""

import re
from itertools import combinations

import pytest


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def boxes(page, selector):
    script = "(all) => all.map((each) => each.getBoundingClientRect().toJSON())"
    return page.locator(selector).evaluate_all(script)


def centres(page, selector):
    return [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes(page, selector)]


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def on_arlanda(page, point):
    """Its place on the grid, going by the runway and MP3 one step below it."""
    (merge_x, merge_y), (_, runway_y) = (
        centres(page, "#map circle.merge")[2],
        centres(page, "circle.runway")[0],
    )
    step = merge_y - runway_y
    return pytest.approx([5 + (point[0] - merge_x) / step, 7 + (merge_y - point[1]) / step], abs=0.05)


def aircraft(page):
    return dict(zip(texts(page, ".aircraft text"), centres(page, ".aircraft circle"), strict=True))


def corners(page, selector):
    """Of a path, on the screen."""
    path = page.locator(selector)
    left, top = path.evaluate(
        "(p) => { const {x, y} = p.ownerSVGElement.getBoundingClientRect(); return [x, y] }"
    )
    found = re.findall(r"([-\d.]+),([-\d.]+)", path.get_attribute("d"))
    return [(left + float(x), top + float(y)) for x, y in found]


def tick(page, plot, label):
    return centre(page.locator(f"#{plot} text:text-is('{label}')"))


def press(page, plot, button):
    page.locator(f"section:has(#{plot})").get_by_role("button", name=button).click()


def overlapping(found):
    def apart(a, b):
        return (
            min(
                a["right"] - b["left"], b["right"] - a["left"], a["bottom"] - b["top"], b["bottom"] - a["top"]
            )
            < 2
        )

    return [(a, b) for a, b in combinations(found, 2) if not apart(a, b)]


def figure(page, label):
    return page.locator(f"#figures div:has(dt:text-is('{label}'))").inner_text().splitlines()[1:]
