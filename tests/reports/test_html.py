"""report.html in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import tapkit
from tests.small import CITY, network, problem_t, trips

HOSTILE = "</script><img src=x onerror=alert(1)>"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def opened(browser, tmp_path):
    page, trouble = browser.new_page(viewport={"width": 1200, "height": 1800}), []
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("request", lambda request: request.url.endswith(".html") or trouble.append(request))

    def open_report(write, content):
        write(content, tmp_path)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert not trouble


def test_the_map_zooms_and_shows_a_links_figures_as_text(opened):
    places = {HOSTILE: (0, 0), "b": (1000, 0)}
    links = network((HOSTILE, "b", 10, 100), link_id=[HOSTILE], coordinates=places)
    problem = tapkit.Problem(links, trips((HOSTILE, "b", 1234)), name=HOSTILE, notes=(HOSTILE,))
    page = opened(tapkit.write_result, tapkit.solve(problem))
    expect(page.locator("h1")).to_have_text(HOSTILE)
    canvas = page.locator("canvas")
    expect(canvas).to_have_attribute("data-zoom", "1")
    canvas.hover()
    expect(page.locator("#tip")).to_contain_text(f"Link {HOSTILE}")
    expect(page.locator("#tip")).to_contain_text("flow: 1,234")
    page.mouse.wheel(0, -500)
    expect(canvas).not_to_have_attribute("data-zoom", "1")
    page.click("#fit")
    page.click("#in")
    expect(canvas).to_have_attribute("data-zoom", "2")
    assert page.locator("img").count() == 0


def test_without_coordinates_there_is_no_map(opened):
    page = opened(tapkit.write_result, tapkit.solve(problem_t()))
    assert (page.locator("canvas").count(), page.locator("svg").count()) == (0, 3)
    expect(page.locator("body")).to_contain_text("6,500.0000")


def test_a_comparison(opened):
    page = opened(tapkit.write_comparison, tapkit.compare(CITY, gap=1e-2))
    assert page.locator("polyline").count() == 8
    expect(page.locator("canvas")).to_have_attribute("data-zoom", "1")
    inked = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(x => x)"
    assert page.locator("canvas").evaluate(inked)
