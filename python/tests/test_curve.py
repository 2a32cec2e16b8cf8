"""A curve's measures and conversions, against SciPy and closed forms."""

import json
import re

import numpy as np
import pytest
from scipy import interpolate
from scipy.integrate import quad
from shapes import curvature, dense, distances, flower, wave

import batten
from batten import Curve


@pytest.fixture(params=[(1, False), (2, True), (3, False), (3, True), (5, True)], scope="module")
def curve(request):
    degree, closed = request.param
    return batten.fit(flower(), 0.01, degree=degree, closed=closed).curve


def test_values_and_derivatives_have_the_shape_of_the_parameters(curve):
    spline, t = curve.to_scipy(), np.random.default_rng(1).uniform(0, 1, (4, 5))
    for order in range(curve.degree + 2):
        assert curve.derivative(t, order) == pytest.approx(spline(t, order))
    assert curve(t.T) == pytest.approx(spline(t.T))
    assert curve(0.5).shape == (2,) and curve([]).shape == (0, 2)
    assert curve(1.25) == pytest.approx(spline(0.25 if curve.closed else 1))
    assert curve.curvature(t) == pytest.approx(curvature(spline, t))
    assert isinstance(curve.curvature(0.3), float)


def test_length_and_even_parameters(curve):
    spline = curve.to_scipy()

    def length(start, end):
        inside = np.unique(curve.knots[(start < curve.knots) & (curve.knots < end)])
        return quad(lambda t: np.linalg.norm(spline(t, 1)), start, end, points=inside, limit=500)[0]

    assert curve.length() == pytest.approx(length(0, 1))
    t = curve.even_parameters(5)
    assert length(t[1], t[2]) == pytest.approx(curve.length() / (5 if curve.closed else 4))


def test_closest_points(curve):
    points = np.random.default_rng(2).uniform(-2, 2, (50, 2))
    closest = curve.closest(points)
    assert closest.distance == pytest.approx(distances(curve, points), abs=1e-4)
    assert closest.distance == pytest.approx(np.linalg.norm(closest.point - points, axis=1))
    assert closest.point == pytest.approx(curve.to_scipy()(closest.parameter))
    assert curve.closest(points[3]).distance == closest.distance[3]


def test_a_helix_is_measured_in_space():
    t = np.linspace(0, 10, 500)
    helix = batten.fit(np.column_stack([np.cos(t), np.sin(t), t]), 1e-7, degree=5).curve
    assert helix.length() == pytest.approx(10 * np.sqrt(2), rel=1e-6)
    assert helix.curvature([0.2, 0.7]) == pytest.approx(0.5, rel=1e-3)
    assert helix.closest([0.5 * np.cos(4), 0.5 * np.sin(4), 4]).distance == pytest.approx(0.5)


def test_round_trips(curve):
    assert Curve.from_json(curve.to_json()) == curve
    assert json.loads(curve.to_json())["curves"][0]["control_points"] == curve.control_points.tolist()
    back = Curve.from_scipy(curve.to_scipy())
    assert back.closed == curve.closed and back(dense(curve)) == pytest.approx(curve(dense(curve)))
    for tolerance in (None, 0.01):
        data = curve.to_svg_path(tolerance)
        drawn = Curve.from_svg_path(data)
        assert drawn.closed == curve.closed and drawn.degree == min(curve.degree, 3)
        assert drawn.closest(curve(dense(curve, 500))).distance.max() <= (tolerance or 2e-7)
    assert max(len(decimals) for decimals in re.findall(r"\.(\d+)", data)) == 3


def test_every_kind_of_scipy_spline():
    loop = flower(40)
    loop, t = np.vstack([loop, loop[0]]), np.linspace(0, 1, 41)
    for per in (False, True):
        tck, _ = interpolate.splprep(loop.copy().T, s=1e-3, per=per)
        curve = Curve.from_scipy(tck)
        assert curve.closed == per and curve(t).T == pytest.approx(np.array(interpolate.splev(t, tck)))
    periodic = interpolate.make_interp_spline(t, loop, bc_type="periodic")
    unclamped = interpolate.BSpline(np.arange(12.0), wave(9), 2)
    sideways = interpolate.make_interp_spline(t, loop.T, axis=1)
    for spline in (periodic, unclamped, sideways):
        curve = Curve.from_scipy(spline)
        at = dense(curve, 50)
        assert curve.closed == (spline is periodic)
        assert curve(at) == pytest.approx(np.moveaxis(spline(at), spline.axis, 0))
    tck = interpolate.splrep(t, loop[:, 0], s=0.01)
    assert batten.Function.from_scipy(tck)(t) == pytest.approx(interpolate.splev(t, tck))


def test_svg_path_data_with_every_command():
    square, drop, ring = Curve.all_from_svg_path("m1 1h2v2H1z M0 0C4 0 0 4 0 0Z M5,0 a5 5 0 1 1-10 0A5 5 0 1 1 5 0z")
    assert square.closed and square.degree == 1 and square.length() == pytest.approx(8)
    assert drop.closed and drop(0.5) == pytest.approx([1.5, 1.5])
    assert np.linalg.norm(ring(dense(ring)), axis=1) == pytest.approx(5, abs=2e-6)
    assert ring(0.25) == pytest.approx([0, 5], abs=1e-5)
    mixed = Curve.from_svg_path("M0 0L2 0Q3 1 4 0T6 0c0 1 1 1 1 0s1-1 1 0")
    assert mixed([0.1, 0.3, 0.5, 0.9]) == pytest.approx(np.array([[1, 0], [3, 0.5], [5, -0.5], [7.5, -0.75]]))


def test_a_curve_cannot_be_changed():
    control = np.array([[0.0, 0], [1, 1]])
    line = Curve([0, 0, 1, 1], control, degree=1)
    control[1] = 5
    line.to_scipy().c[0] = 5
    with pytest.raises(ValueError, match="read-only"):
        line.control_points[0] = 5
    assert line.control_points.tolist() == [[0, 0], [1, 1]]
