"""The report, in a real browser."""

import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

HOSTILE = "<script>window.ran=1</script> $\\frac$"


@pytest.fixture
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def report(command, tmp_path):
    rng = np.random.default_rng(0)
    table = {
        name: np.r_[rng.normal(cut - 4, 1, 600), rng.normal(cut + 4, 1, 600)]
        for name, cut in [(HOSTILE, 100), ("lane 10", -20), ("lane 9", 9)]
    }
    table["a_single_bell_with_a_very_long_name_that_has_no_spaces"] = rng.normal(size=1200)
    table["lane 9"][:300] = np.nan
    pd.DataFrame(table).to_csv(tmp_path / "<b>.csv", index=False)
    assert command("modes", "<b>.csv", "--report", "out.html").code == 0
    return (tmp_path / "out.html").as_uri()


def names(page):
    return page.locator("table.index tbody tr:visible td:first-child").all_inner_texts()


def test_users_text_stays_text_and_nothing_is_fetched(browser, report):
    # Without the page's own policy, so that only the escaping is on trial.
    page, requests = browser.new_page(bypass_csp=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report)
    assert page.locator("h1").inner_text() == "<b>.csv"
    assert HOSTILE in page.locator("h2").all_inner_texts() and HOSTILE in names(page)
    assert page.evaluate("[window.ran, document.scripts.length]") == [None, 1]
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 500)") == [True] * 5
    assert len([url for url in requests if not url.startswith("data:")]) == 1


@pytest.mark.parametrize("width", [1280, 360])
def test_it_opens_with_the_findings_and_sorts_and_filters(browser, report, width):
    page = browser.new_page(viewport={"width": width, "height": 700}, offline=True)
    page.goto(report)
    answer = page.locator(".answer").first
    assert answer.inner_text().startswith("3 of 4 columns") and answer.bounding_box()["y"] < 120
    widths = "[document.documentElement, ...document.querySelectorAll('section > .listing')]"
    assert not page.evaluate(f"{widths}.some(box => box.scrollWidth > box.clientWidth + 1)")
    # A phone gets pictures drawn for it, and not the wide ones shrunk.
    assert (page.evaluate("document.images[1].naturalWidth") < 800) == (width < 400)
    assert page.content().count("In the spacing, a peak") == 1

    heading = page.get_by_role("button", name="cut at")
    heading.click()
    assert names(page)[:3] == ["lane 10", "lane 9", HOSTILE]
    heading.click()
    assert names(page)[:3] == [HOSTILE, "lane 9", "lane 10"]
    page.get_by_role("button", name="column").click()
    page.get_by_role("searchbox").fill("LANE")
    assert names(page) == ["lane 9", "lane 10"]
    assert page.locator("output").inner_text() == "2 of 4 rows"


def test_print_has_the_findings_and_no_controls(browser, report):
    page = browser.new_page()
    page.goto(report)
    page.emulate_media(media="print")
    assert len(names(page)) == 4 and not page.locator("input").is_visible()


def test_a_plate_of_series_sorts_by_area_and_links_to_each(browser, command, tmp_path):
    t, noise = np.arange(300), np.random.default_rng(0).normal(size=(4, 300))
    heights = {"B2": 900, HOSTILE: 80, "A1": 4000, "blank": 0}
    bells = {name: height * np.exp(-((t - 150) ** 2) / 50) for name, height in heights.items()}
    (pd.DataFrame(bells) + noise.T).to_csv(tmp_path / "plate.csv", index=False)
    assert command("signal", "plate.csv", "--report", "out.html").code == 0
    page = browser.new_page(bypass_csp=True)
    page.goto((tmp_path / "out.html").as_uri())
    page.get_by_role("button", name="area").click()
    assert names(page) == [HOSTILE, "B2", "A1", "blank"] and page.evaluate("window.ran") is None
    page.get_by_role("link", name="A1").click()
    section = page.locator(":target")
    assert section.locator("h2").inner_text() == "A1" and "bootstrap" not in section.inner_text()
    section.locator("summary").click()
    assert "bootstrap" in section.inner_text()
