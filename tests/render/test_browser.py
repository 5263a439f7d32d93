"""The interactions, in Chromium with the network off."""

import shutil
from fractions import Fraction as F

import pytest
from playwright.sync_api import sync_playwright

import pipeline as cgf
from pipeline.render.output import save
from tests.render.specifications import needs
from tests.support.specimens import verdict_of

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
pytestmark = needs(*BROWSERS)
NAME = "</script><img src=x onerror=alert(1)><!-- & $co$ *x*"


@pytest.fixture(scope="module")
def context():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS)), None))
        yield browser.new_context(offline=True, viewport={"width": 1200, "height": 1100})
        browser.close()


@pytest.fixture
def opened(context, tmp_path):
    """Opens a chart, or the parts of a report. The page must ask for nothing, and complain of nothing."""
    page, complaints, path = context.new_page(), [], tmp_path / "page.html"
    page.on("console", lambda message: message.type in ("error", "warning") and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("request", lambda request: request.url == path.as_uri() or complaints.append(request.url))

    def show(subject):
        cgf.report(subject, path) if isinstance(subject, list) else save(subject, path)
        page.goto(path.as_uri())
        count = path.read_text(encoding="utf-8").count('<div class="chart">')
        page.wait_for_function(f"document.querySelectorAll('.chart svg.marks').length == {count}")
        return page

    yield show
    page.close()
    assert complaints == []


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def boxes(page, selector):
    script = "found => found.map(e => e.getBoundingClientRect().toJSON())"
    return page.eval_on_selector_all(selector, script)


def labels(page, axis=0):
    """The labels of an axis, with their horizontal middles and vertical ones."""
    texts = page.locator(".role-axis-label").nth(axis).locator("text")
    script = "all => all.map(e => [e.textContent, e.getBoundingClientRect().toJSON()])"
    return {text: (b["x"] + b["width"] / 2, b["y"] + b["height"] / 2) for text, b in texts.evaluate_all(script)}


def at(page, x, y):
    """The pixel of a point of a diagram that has not been zoomed."""
    across, up = labels(page, 0), labels(page, 1)
    return across["0"][0] + x * (across["1"][0] - across["0"][0]), up["0"][1] + y * (up["1"][1] - up["0"][1])


def zoom(page, point, turns):
    page.mouse.move(*point)
    for _ in range(turns):
        page.mouse.wheel(0, -700)
        settle(page)


def click(page, point):
    page.mouse.click(*point)
    settle(page)


def text(page):
    return page.locator("svg.marks").first.text_content()


def test_zooming_brings_out_exact_ticks_and_dragging_moves_them(opened):
    h = cgf.bhk_irrational()
    page = opened(cgf.chart(h))
    before = labels(page)
    start, end = before["0"][0], before["1"][0]
    zoom(page, (start + 0.157 * (end - start), 220), 5)
    closer = labels(page)
    assert "31/200+√2/300" in closer and "31/200+√2/300" not in before and "1" not in closer
    assert {cgf.to_number(label.replace("√2", "sqrt(2)")) for label in closer} <= set(h.breakpoints)
    page.mouse.down()
    page.mouse.move(start + 0.157 * (end - start) + 40, 220, steps=2)
    page.mouse.up()
    settle(page)
    assert labels(page)["31/200+√2/300"][0] == pytest.approx(closer["31/200+√2/300"][0] + 40, abs=1)
    page.mouse.dblclick(300, 200)
    settle(page)
    assert labels(page) == before


def test_a_picked_face_marks_its_projections_which_stay_on_the_borders(opened):
    page = opened(cgf.chart(verdict_of("uncovered").faces))
    halo, inside = "line[stroke='#F0E442']", at(page, 0.35, 0.35)
    pixel = {x: at(page, x, x) for x in (F(1, 3), F(5, 12), F(2, 3), F(3, 4), 1)}
    assert not boxes(page, halo)
    click(page, inside)
    assert "[1/3, 3/4]" in page.locator("#vg-tooltip-element.visible").inner_text()

    def ends(element):
        script = """e => [0, 1].map(t => e.getPointAtLength(t * e.getTotalLength()).matrixTransform(e.getScreenCTM()))
                          .map(p => [p.x, p.y])"""
        return element.evaluate(script)

    x, y, z = map(ends, page.locator(halo).all())
    assert [p[0] for p in x] == pytest.approx([pixel[F(1, 3)][0], pixel[F(5, 12)][0]], abs=1.5)
    assert [p[1] for p in y] == pytest.approx([pixel[F(1, 3)][1], pixel[F(5, 12)][1]], abs=1.5)
    assert [p[0] for p in z] == pytest.approx([pixel[F(2, 3)][0], pixel[F(3, 4)][0]], abs=1.5)
    assert all(p[1] < pixel[1][1] for p in x + z)

    zoom(page, inside, 2)
    wider = ends(page.locator(halo).first)
    assert wider[1][0] - wider[0][0] > 3 * (x[1][0] - x[0][0])
    assert [p[1] for p in wider] == pytest.approx([p[1] for p in x], abs=0.5)
    # What answers the pointer has grown with the face.
    page.mouse.move(inside[0] + 200, inside[1] + 100)
    page.wait_for_selector("#vg-tooltip-element.visible", state="hidden")
    page.mouse.move(inside[0] + 60, inside[1])
    assert "[1/3, 3/4]" in page.locator("#vg-tooltip-element.visible").inner_text()


def test_the_slider_goes_through_the_covering(opened):
    covering = verdict_of("discontinuous").covering
    page = opened(cgf.chart(covering))
    polygons, waiting, counts = ".mark-line path[fill-opacity='0.75']", "line[stroke='#BBBBBB']", []
    for step in range(len(covering.steps) + 1):
        page.locator("input[type=range]").fill(str(step))
        settle(page)
        counts.append((len(boxes(page, polygons)), len(boxes(page, waiting))))
        if step == 5:
            assert "Step 5 (translation) covers (1/2, 5/8)." in text(page)
    drawn, grey = zip(*counts)
    assert drawn[0] == grey[-1] == 0 and drawn[-1] == len(covering.faces.of_dimension(2))
    assert list(drawn) == sorted(drawn) and all(a > b for a, b in zip(grey, grey[1:]))


def test_a_picked_component_marks_its_faces_moves_and_unknown(opened):
    system = verdict_of("discontinuous").system
    page = opened(cgf.chart(system, "linked"))

    def bright(selector, attribute):
        found = page.locator(f"{selector}[opacity='1']").evaluate_all(f"all => all.map(e => {attribute})")
        return set(found)

    assert len(bright(".mark-line path[fill-opacity='0.75']", "e.getAttribute('fill')")) == 3
    click(page, at(page, 0.16, 0.16))  # a face of the second component, whose slope is 2
    assert bright(".mark-line path[fill-opacity='0.75']", "e.getAttribute('fill')") == {"#E69F00"}
    assert bright(".mark-rule line", "e.__data__.datum.kind && e.getAttribute('stroke')") - {None} == {"#E69F00"}
    assert bright(".mark-rect path", "e.__data__.datum.column") - {None} == {"s2"}
    assert "C2: slope 2. Its unknown is s₂. Its moves: x ↦" in text(page)

    page.locator(".role-legend-label text", has_text="C3").click(force=True)
    settle(page)
    assert bright(".mark-rect path", "e.__data__.datum.column") - {None} == {"s3"}


def test_a_report_works_offline_and_keeps_names_as_text(opened, tmp_path):
    verdict = cgf.analyze(cgf.gmic().set(name=NAME))
    parts = ["# Title\n\nHalf is $\\frac{1}{2}$.", verdict, cgf.table([{NAME: NAME}]), cgf.proof(verdict)]
    page = opened([*parts, [verdict.function, cgf.gj_2_slope()]])
    assert page.locator("td").first.inner_text() == NAME and page.locator("img, em").count() == 0
    above, below = boxes(page, "mfrac mn")[:2]
    assert above["bottom"] <= below["top"]
    assert boxes(page, "nav")[0]["top"] < boxes(page, "main")[0]["top"]
    with page.expect_download() as download:
        page.locator("tr", has_text="certificate").locator("a").click()
    download.value.save_as(tmp_path / "certificate.json")
    assert (
        cgf.verify(tmp_path / "certificate.json")
        and cgf.from_json((tmp_path / "certificate.json").read_text()) == verdict
    )


def test_the_panels_of_a_gallery_zoom_together(opened):
    page = opened(cgf.gallery([cgf.gmic("1/2"), cgf.gmic("1/4")]))
    before = [box["width"] for box in boxes(page, ".mark-rule.role-mark line")]
    first = boxes(page, ".mark-rule.role-mark line")[0]
    zoom(page, (first["right"], first["bottom"] - 10), 1)
    ratios = [box["width"] / width for box, width in zip(boxes(page, ".mark-rule.role-mark line"), before)]
    assert len(ratios) == 4 and min(ratios) > 1.5 and ratios == pytest.approx([ratios[0]] * 4, rel=0.05)
