"""Choosing x in the chart of slacks, in Chromium."""

from fractions import Fraction as F

import pipeline
from pipeline.render.style import GREEN
from pipeline.two_rows import trivial_lifting
from tests.render.test_browser import at, context, opened, pytestmark, settle  # noqa: F401


def test_a_click_shows_the_slacks_of_that_point(opened):  # noqa: F811
    h = trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", "1/2"))
    page = opened(pipeline.chart(h, "slacks"))
    page.mouse.click(*at(page, 7 / 8, 1 / 3))
    settle(page)
    assert "x = (42/48, 16/48)" in page.content()
    grid, axis = [[h(F(i, 48), F(j, 48)) for j in range(48)] for i in range(48)], [*range(48), 0]
    tight = sum(grid[42][16] + grid[i][j] == grid[(i + 42) % 48][(j + 16) % 48] for i in axis for j in axis)
    assert page.locator(f'.mark-rect path[fill="{GREEN}"]').count() == tight
