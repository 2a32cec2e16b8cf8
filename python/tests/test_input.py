"""Whatever NumPy can make an array of is taken, and bad input is refused in Python's terms."""

import re
from datetime import date, datetime, timedelta, timezone
from fractions import Fraction

import numpy as np
import pytest
from shapes import flower, wave

import batten
from batten import Curve

PIXELS = np.round(1000 * wave(50))


class Table:
    """As a data frame or a tensor is."""

    def __array__(self, dtype=None, copy=None):
        return PIXELS


@pytest.mark.parametrize(
    "points",
    [
        PIXELS.tolist(),
        tuple(map(tuple, PIXELS)),
        list(PIXELS),
        PIXELS.astype(np.int16),
        PIXELS.astype(np.float32),
        PIXELS.astype(">f8"),
        np.asfortranarray(PIXELS),
        np.repeat(PIXELS[::-1], 2, axis=0)[::-2],
        np.frombuffer(b"\0" + PIXELS.tobytes(), offset=1).reshape(-1, 2),
        PIXELS.astype(np.int32)[:, None],
        PIXELS[:, None].tolist(),
        np.rec.fromarrays(PIXELS.T, names="x,y"),
        np.ma.masked_invalid(PIXELS),
        [[Fraction(value) for value in point] for point in PIXELS],
        memoryview(PIXELS),
        Table(),
    ],
    ids=lambda points: type(points).__name__,
)
def test_any_layout_gives_the_same_curve(points):
    assert batten.fit(points, 5).curve == batten.fit(PIXELS, 5).curve


def test_doubles_in_rows_are_not_copied():
    assert np.shares_memory(batten.fit(PIXELS, 5)._points, PIXELS)


LINE = Curve([0, 0, 1, 1], [[0, 0], [1, 1]], 1)
REFUSALS = [
    (lambda: batten.fit(PIXELS), "give a tolerance"),
    (lambda: batten.fit(PIXELS, -1), "tolerance is -1"),
    (lambda: batten.fit(PIXELS, "0.1"), 'a number or "auto"'),
    (lambda: batten.fit(PIXELS, [1, 2]), "tolerance is [1, 2]: it must be a number"),
    (lambda: batten.fit([], 1), "points is empty"),
    (lambda: batten.fit(None, 1), "points has the shape ()"),
    (lambda: batten.fit(PIXELS[:, 0], 1), "shape (50,)"),
    (lambda: batten.fit(PIXELS.T, 1), "transpose"),
    (lambda: batten.fit(np.zeros((20, 9)), 1), "2 to 8"),
    (lambda: batten.fit([[0, 0], [1], [2, 2]], 1), "equal lengths"),
    (lambda: batten.fit([["a", "b"]], 1), "must hold numbers"),
    (lambda: batten.fit(PIXELS * 1j, 1), "complex"),
    (lambda: batten.fit(np.ma.masked_greater(PIXELS, 900), 1), "masked"),
    (lambda: batten.fit(np.vstack([PIXELS[:7], [np.nan, 0]]), 1), "point 7"),
    (lambda: batten.fit([PIXELS, np.ones((5, 3))], 1), "points[1] has 3 coordinates"),
    (lambda: batten.fit([PIXELS, []], 1), "points[1] is empty"),
    (lambda: batten.fit([PIXELS], 1, split="gaps"), "leave out split"),
    (lambda: batten.fit(PIXELS, 1, closed="no"), "True or False"),
    (lambda: batten.fit([PIXELS], 1, closed=[True, False]), "for each outline"),
    (lambda: batten.fit(PIXELS, 1, degree=2.5), "whole number"),
    (lambda: batten.fit(PIXELS, 1, degree=10**30), "at most"),
    (lambda: batten.fit(PIXELS, 1, degree=9), "degree is 9"),
    (lambda: batten.fit(PIXELS, 1, norm="l2"), "'max' or 'rms' or 'mean'"),
    (lambda: batten.fit(PIXELS, 1, method="best"), "method is best"),
    (lambda: batten.fit(PIXELS, 1, through=[50]), "indices of the 50 points"),
    (lambda: batten.fit(PIXELS, 1, corners=[1.5]), "corners holds 1.5"),
    (lambda: batten.fit(PIXELS, 1, weights=[1, 2]), "weights has 2 values"),
    (lambda: batten.fit(PIXELS, 1, weights=[]), "weights is empty"),
    (lambda: batten.fit(PIXELS, 1, start=PIXELS), "a batten.Curve"),
    (lambda: batten.fit(PIXELS, 1, method="dominant-points", fair=True), 'method="dominant-points"'),
    (lambda: batten.fit(PIXELS, 0, outliers=0.1), 'tolerance="auto"'),
    (lambda: batten.fit([PIXELS] * 2, 1, compatible=True, landmarks=[3]), "each of the 2 sections"),
    (lambda: batten.graph([1, 2, 3], [1, 2], 1), "3 values of x and 2 of y"),
    (lambda: batten.graph([1, 2], [1, 2], 1, convex=True, concave=True), "both set"),
    (lambda: batten.arcs(PIXELS, None), "tolerance is None"),
    (lambda: batten.implicit("x +* é", (0, 0, 1, 1), 0.1), "formula"),
    (lambda: batten.implicit("x", (0, 1), 0.1), "(x0, y0, x1, y1)"),
    (lambda: batten.implicit(lambda x, y: None, (0, 0, 1, 1), 0.1), "f(x, y) is None"),
    (lambda: batten.algebraic(np.ones((10, 3))), "must have 2"),
    (lambda: Curve([0, 1], [[0, 0], [1, 1]], 1), "there are 2 knots"),
    (lambda: LINE(np.nan), "must be finite"),
    (lambda: LINE.derivative(0, -1), "0 or more"),
    (lambda: LINE.closest([1, 2, 3]), "2 coordinates"),
    (lambda: Curve.from_scipy("spline"), "BSpline"),
    (lambda: Curve.from_scipy(([3, 2, 1, 0], [1, 2], 1)), "must not decrease"),
    (lambda: Curve.from_scipy(([0, 0, 0, 0], [1, 2], 1)), "no domain"),
    (lambda: Curve.from_svg_path("M0 0L1"), "number"),
    (lambda: Curve.from_svg_path("M0 0h1M2 2h1"), "all_from_svg_path"),
    (lambda: Curve.from_json("{"), "not valid JSON"),
    (lambda: Curve.from_json(LINE.to_json().replace('"version": 1', '"version": 99')), "newer batten"),
]


@pytest.mark.parametrize(("call", "words"), REFUSALS, ids=[words for _, words in REFUSALS])
def test_bad_input_is_refused_by_its_cause(call, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        call()


def test_notes_name_keywords():
    cloud = np.random.default_rng(1).permutation(flower(100))
    (remark,) = (own for own in batten.fit(cloud, 0.01).report.remarks if own.code == "looks_unordered")
    assert "unordered=True" in remark.text
    notes = batten.fit(np.vstack([flower(), flower() + 9]), 0.01, unordered=True).report.notes
    assert any('split="gaps"' in note for note in notes)


@pytest.mark.parametrize(
    "day",
    [
        lambda k: np.datetime64("1970-01-01") + k,
        lambda k: date(1970, 1, 1 + k),
        lambda k: datetime(1970, 1, 1 + k, 2, tzinfo=timezone(timedelta(hours=2))),
        lambda k: timedelta(days=k),
    ],
)
def test_dates_among_other_objects_count_as_seconds(day):
    curve = batten.fit([(day(k), k * k) for k in range(5)], 0.1).curve
    assert curve(curve.end) == pytest.approx([4 * 86400, 16])


def test_a_mask_of_objects_is_a_mask_and_one_of_numbers_is_refused():
    mask = np.arange(50) == 27
    assert batten.fit(PIXELS, 5, corners=mask.astype(object)).curve == batten.fit(PIXELS, 5, corners=[27]).curve
    with pytest.raises(ValueError, match="convert it to bool"):
        batten.fit(PIXELS, 5, corners=mask.astype(int))


def test_a_field_may_hold_several_coordinates():
    assert batten.fit(PIXELS.view([("xy", "f8", 2)])[:, 0], 5).curve == batten.fit(PIXELS, 5).curve


def test_a_few_points_as_splprep_takes_them_get_a_warning():
    with pytest.warns(UserWarning, match="2 points with 5 coordinates"):
        batten.fit([[0, 1, 2, 3, 4], [0, 1, 0, 1, 0]], 0.01)


def test_an_outline_that_returns_to_its_start_is_closed_unless_that_is_refused():
    ring = [[0, 0], [4, 0], [4, 3], [0, 3], [0, 0]]
    assert batten.fit([ring], 0.1).curve.closed
    assert not batten.fit([ring], 0.1, closed=False).curve.closed
    assert not batten.arcs([ring], 0.1, closed=False).path.closed


@pytest.mark.parametrize("keywords", [{"obstacles": PIXELS + 500}, {"clearance": 1}])
def test_obstacles_and_clearance_go_together(keywords):
    with pytest.raises(ValueError, match="obstacles and clearance"):
        batten.fit(PIXELS, 5, **keywords)


def test_the_picture_shows_the_obstacles():
    road, wall = [[0, 0], [5, 0], [10, 0]], [[0, 3], [10, 3]]
    assert "obstacle" in batten.fit(road, 0.5, obstacles=wall, clearance=1)._repr_svg_().lower()
    assert "obstacle" not in batten.fit(road, 0.5)._repr_svg_().lower()


def test_a_formula_may_have_pythons_powers():
    assert batten.implicit("x**2 + y**2 - 1", (-2, -2, 2, 2), 1e-4).curve.length() == pytest.approx(2 * np.pi, 1e-3)
