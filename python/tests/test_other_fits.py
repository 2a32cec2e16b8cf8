"""Graphs, lines and arcs, and zero sets."""

import math
import threading

import numpy as np
import pytest
from scipy.spatial import KDTree
from shapes import dense, ellipse, flower, rectangle

import batten


def test_a_graph_agrees_with_its_scipy_spline():
    x = np.random.default_rng(1).uniform(0, 6, 300)
    result = batten.graph(x, np.sin(x), 1e-4)
    f, spline = result.function, result.function.to_scipy()
    assert result.ok and np.abs(spline(x) - np.sin(x)).max() <= 1e-4
    assert f(x.reshape(3, 100)) == pytest.approx(spline(x).reshape(3, 100))
    assert f.derivative(x, 2) == pytest.approx(spline(x, 2))
    assert f.integral(1, 4) == pytest.approx(spline.integrate(1, 4))
    assert isinstance(f(1), float) and f(-5) == f(f.start)
    assert batten.Function.from_scipy(spline) == f == batten.Function.from_json(f.to_json())


def test_a_graph_has_the_form_that_was_asked_for():
    x = np.linspace(0, 1, 300)
    y = np.minimum(3 * x, 1) + np.random.default_rng(2).normal(0, 0.01, 300)
    at = np.linspace(0, 1, 2001)
    rising = batten.graph(x, y, "auto", monotone="increasing", concave=True, at_most=1).function.to_scipy()(at)
    falling = batten.graph(x, -y, 0.05, monotone="decreasing", convex=True, at_least=-1).function.to_scipy()(at)
    for values in (rising, -falling):
        assert np.diff(values).min() >= -1e-12 and np.diff(values, 2).max() <= 1e-12 and values.max() <= 1 + 1e-12
        assert np.abs(values - np.minimum(3 * at, 1)).max() < 0.05


def test_dates_are_seconds_whatever_their_unit():
    hours = np.arange(72)
    when = np.datetime64("2024-03-01") + hours.astype("timedelta64[h]")
    f = batten.graph(when, np.cos(hours * np.pi / 12), 1e-3, period=np.timedelta64(1, "D")).function
    assert f.periodic and f.end - f.start == 86400
    assert f(np.datetime64("2025-01-01T12:00:00.000")) == pytest.approx(-1, abs=1e-3)


def test_lines_and_arcs(tmp_path):
    result = batten.arcs([rectangle(), 0.25 * ellipse(1) + [1, 0.5]], 1e-3, closed=True, corner_angle=30)
    sides, (circle,) = (path.moves for path in result.paths)
    assert sorted(move.length for move in sides) == pytest.approx([1, 1, 2, 2], abs=3e-3)
    assert all(move.centre is None and move.radius == math.inf for move in sides)
    assert (*circle.centre, circle.radius, circle.sweep) == pytest.approx((1, 0.5, 0.25, 2 * np.pi), abs=1e-3)

    points = flower()
    smooth = batten.arcs(points, 1e-3, closed=True, smooth=True, units="inch")
    path, joints = smooth.path, np.arange(len(smooth.path.moves))
    assert np.linalg.norm(path(smooth.parameters) - points, axis=1).max() <= 1e-3
    before, after = ((path(joints + step) - path(joints)) @ [1, 1j] / step for step in (-1e-6, 1e-6))
    assert np.abs(np.angle(after / before)).max() < 1e-4
    smooth.save(tmp_path / "cam.nc", feed=12, before="M3 S1000", after=["M5"])
    program = (tmp_path / "cam.nc").read_text()
    assert all(word in program for word in ("G20", "F12", "M3 S1000", "M5"))


@pytest.mark.parametrize("method", ["evolution", "tracing"])
def test_the_zeros_of_a_formula(method):
    result = batten.implicit("y^2 = x^3 + x^2", (-2, -2, 2, 2), 1e-3, method=method, degree=4)
    assert result.ok and result.proved and result.doubtful == [] and result.curves[0].degree == 4
    (node,) = result.singular_points
    assert node.kind == "crunode" and (node.x, node.y) == pytest.approx((0, 0), abs=1e-6)
    s = np.linspace(-1.6, 1.6, 400_001)
    truth = KDTree(np.column_stack([s * s - 1, s * (s * s - 1)]))
    assert max(truth.query(curve.to_scipy()(dense(curve, 500)))[0].max() for curve in result.curves) <= 1e-3


def test_the_zeros_of_a_python_function():
    callers = set()

    def ring(x, y):
        callers.add(threading.get_ident())
        return np.hypot(x, y) - 1

    result = batten.implicit(ring, [-2, -2, 2, 2], 1e-3, threads=2)
    assert np.abs(np.linalg.norm(result.curve(dense(result.curve)), axis=1) - 1).max() <= 1e-3
    assert not result.proved and callers == {threading.get_ident()}
    with pytest.raises(ZeroDivisionError):
        batten.implicit(lambda x, y: 1 / 0, [-2, -2, 2, 2], 1e-3)


def test_an_algebraic_shape():
    rim, hole = ellipse(2, 300), 0.3 * ellipse(1, 100)
    cloud = np.random.default_rng(3).permutation(np.vstack([rim, hole]))
    for result in (batten.algebraic(cloud, 0.01), batten.algebraic([rim, hole], coefficients=14, ordered=True, seed=2)):
        field = result.field
        assert result.ok and len(result.curves) == 2
        assert np.sign(field([0, 1, 1.9], [0, 0, 0.9])).tolist() == [1, -1, 1]
        assert field(*cloud.T) == pytest.approx(field.to_scipy()(cloud), abs=1e-12)
    assert field.coefficients.shape == (14, 14)
