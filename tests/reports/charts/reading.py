"""Reading a chart as a person would: by the ticks that are printed on its axes."""

import re

import numpy as np


def numbers(path):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", path)]


def points(path):
    found = numbers(path)
    return list(zip(found[::2], found[1::2], strict=True))


def boxes(path):
    """Each rectangle as (x, y, width, height)."""
    return [tuple(numbers(part)[:4]) for part in path.split("z")[:-1]]


def _axis(places, labels):
    values = [float(label.text.replace(",", "").replace("−", "-")) for label in labels]
    line = np.polynomial.Polynomial.fit(places, values, 1)
    assert np.allclose(line(np.array(places)), values, atol=0.002 * np.ptp(values))
    return line


def value_axis(drawing):
    """From a height on the drawing to a value, by the grid lines and their labels."""
    heights = [y for _, y in points(drawing.shapes[0].path)[::2]]
    return _axis(heights, [label for label in drawing.labels if label.anchor == "end"])


def curves(drawing):
    """The (x, y) values of each line or set of points, in the order in which they are drawn."""
    labels = [label for label in drawing.labels if label.anchor == "middle"]
    across, up = _axis([label.x for label in labels], labels), value_axis(drawing)
    found = []
    for shape in drawing.shapes[3:]:
        is_marks = shape.path.endswith("z")
        corners = np.array(points(shape.path))
        places = corners.reshape(-1, 4, 2).mean(axis=1) if is_marks else corners
        found.append(np.column_stack([across(places[:, 0]), up(places[:, 1])]))
    return found


def assert_curves(drawing, *expected):
    """Each of `expected` is (x values, y values). A place is drawn to a tenth of a point."""
    found = curves(drawing)
    assert len(found) == len(expected)
    tolerance = 0.003 * np.abs(np.vstack(found)).max(axis=0)
    for curve, (x, y) in zip(found, expected, strict=True):
        assert curve.shape == (len(x), 2)
        assert (np.abs(curve - np.column_stack([x, y])) <= tolerance).all(), curve


def columns(drawing):
    """The values of each series of columns."""
    up = value_axis(drawing)
    return [
        [float(up(y + height)) for _, y, _, height in boxes(shape.path)]
        for shape in drawing.shapes[2:]
    ]


def legend(drawing):
    """Each name with the colour and the dashes of its sample."""
    return [
        (name, shape.fill if shape.stroke == "none" else shape.stroke, shape.dash)
        for sample, name in drawing.legend
        for shape in sample.shapes
    ]
