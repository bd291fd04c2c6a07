import math
import re
from xml.etree.ElementTree import fromstring, tostring

import pytest

from ccconsole.views.plots.figure import Axis, Figure, series
from ccconsole.views.plots.render.svg import draw


def drawn(xs, ys, label=""):
    return draw(Figure(Axis("x", 0, 10), Axis("y", -5, 5), (series(xs, ys, "series1", label),)), "title", 400, 300)


def test_a_point_lies_on_the_grid_lines_of_its_values():
    root = drawn([0, 5], [0, 2])
    canvas = root.find("svg")
    x, y = map(float, re.search(r"L(\S+) (\S+)", canvas.find("path").get("d")).groups())
    elements = list(root)
    lines = {(each.text, each.get("text-anchor")): elements[place - 1] for place, each in enumerate(elements)}
    assert x + float(canvas.get("x")) == pytest.approx(float(lines["5", "middle"].get("x1")), abs=0.1)
    assert y + float(canvas.get("y")) == pytest.approx(float(lines["2", "end"].get("y1")), abs=0.1)
    assert y < float(canvas.get("height")) / 2


def test_a_line_breaks_where_a_value_is_not_known():
    path = drawn([1, 2, 3, 4, 5], [1, 1, math.nan, 1, 1]).find("svg/path").get("d")
    assert re.findall("[A-Za-z]", path) == list("MLML")


def test_a_label_is_text():
    assert "</text><script>" in fromstring(tostring(drawn([1], [1], "</text><script>"))).itertext()
