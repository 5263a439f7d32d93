import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

import pipeline as cgf
from tests.support.specimens import verdict_of

NAME = "</script><img src=x onerror=alert(1)><!-- & co"
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


def test_the_verdict_comes_first_and_the_proof_last():
    page = cgf.report(verdict_of("kernel"))
    order = ["Not extreme.", "The function</h2>", "1. The complex", "2. Additive", "3. Covered", "4. The", "5. The"]
    assert sorted(order, key=page.index) == order and page == cgf.report(cgf.drlm_not_extreme_1())


@pytest.mark.skipif(not BROWSER and not os.environ.get("CGF_NEEDS_BROWSER"), reason="needs Chromium")
def test_in_a_browser_with_no_network(tmp_path):
    path = tmp_path / "report.html"
    count = cgf.report([cgf.gmic().set(name=NAME), verdict_of("not_subadditive")], path).count('<div class="chart">')
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page, complaints = browser.new_context(offline=True).new_page(), []
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda request: request.url == path.as_uri() or complaints.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_function(f"document.querySelectorAll('.chart svg.marks').length == {count}")
        assert page.locator("#function-1").inner_text() == NAME and page.locator("img").count() == 0

        def first_polygons(heading):
            return page.locator(f"h2:text('{heading}') + .chart").first.locator(".mark-line path")

        def point_at(polygon):
            polygon.scroll_into_view_if_needed()
            box = polygon.bounding_box()
            return box["x"] + 0.3 * box["width"], box["y"] + 0.7 * box["height"]

        page.mouse.move(*point_at(first_polygons("Additive faces").first))
        assert "[0, 4/5]" in page.locator("#vg-tooltip-element.visible").inner_text()

        polygons = first_polygons("Covered components")
        page.mouse.click(*point_at(polygons.first))
        page.wait_for_selector(".mark-line path[opacity='0.12']")
        assert [polygon.get_attribute("opacity") for polygon in polygons.all()] == ["1", "0.12"]
        assert complaints == []
        browser.close()
