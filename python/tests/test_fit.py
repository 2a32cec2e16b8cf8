"""Each keyword of `fit` reaches the library, and does what it says."""

import inspect

import numpy as np
import pytest
from scipy.interpolate import make_lsq_spline, splev, splprep
from scipy.spatial import KDTree
from shapes import curvature, dense, distances, ellipse, errors, flower, rectangle, wave

import batten


@pytest.mark.parametrize("degree", range(1, 6))
def test_a_loop_keeps_its_tolerance_and_its_report_is_true(degree):
    points = flower()
    result = batten.fit(points, 1e-3, closed=True, degree=degree)
    found = errors(result, points)
    assert result.ok and result.curve.closed and result.curve.degree == degree
    assert found.max() <= 1e-3
    assert result.report.max_error == pytest.approx(found.max(), rel=1e-3)
    assert result.report.rms_error == pytest.approx(np.sqrt(np.mean(found**2)), rel=1e-3)
    assert result.report.points == len(points) and result.report.message == ""


def test_it_takes_fewer_control_points_than_splprep_with_its_best_smoothing_factor():
    points = flower()
    sizes = []
    for s in np.geomspace(1e-6, 1e-3, 30):
        tck, u = splprep(points.T, s=s)
        if np.linalg.norm(np.transpose(splev(u, tck)) - points, axis=1).max() <= 1e-3:
            sizes.append(len(tck[1][0]))
    assert batten.fit(points, 1e-3).curve.size < 0.6 * min(sizes)


@pytest.mark.parametrize("dimension", [3, 5, 8])
def test_points_may_have_more_coordinates(dimension):
    points = np.sin(np.linspace(0, 2, 100)[:, None] * np.arange(1, dimension + 1))
    result = batten.fit(points, 1e-3)
    assert result.curve.dimension == dimension and errors(result, points).max() <= 1e-3
    assert (result._repr_svg_() is None) == (dimension > 3)


def test_the_published_methods_and_their_settings():
    points = flower()
    settings = [
        {},
        {"method": "dominant-points"},
        {"method": "dominant-points", "as_published": True},
        {"method": "sdm"},
        {"method": "sdm", "foot": "fast-marching"},
        {"method": "lu-milios"},
        {"method": "sdm", "start": batten.fit(points, 0.1, closed=True).curve},
        {"effort": "fast"},
        {"fewest": "segments"},
    ]
    results = [batten.fit(points, 0.01, closed=True, **own) for own in settings]
    assert all(errors(result, points).max() <= 0.01 for result in results)
    assert len({result.curve for result in results}) >= len(settings) - 1  # A foot-point provider may change nothing.


def test_ends_points_and_corners():
    points = wave()
    ends = {"start_tangent": [1, 1], "end_tangent": (1, 0.9), "start_curvature": -0.1, "end_curvature": 0.2}
    result = batten.fit(points, 0.01, through=[50, -50], **ends)
    spline = result.curve.to_scipy()
    assert result.ok and errors(result, points)[[50, 150]].max() < 1e-12
    assert [y / x for x, y in spline([0, 1], 1)] == pytest.approx([1, 0.9])
    assert curvature(spline, [0, 1]) == pytest.approx([-0.1, 0.2])
    assert errors(batten.fit(points, 0.05, free_ends=True), points)[0] > 1e-6
    for corners in ({"corners": [0, 20, 40, 60]}, {"corners": np.arange(80) % 20 == 0}, {"corner_angle": 30}):
        assert batten.fit(rectangle(), 1e-6, closed=True, **corners).curve.size == 12


def test_weights_tolerances_and_norms():
    points = wave()
    strict = np.where(np.arange(200) < 100, 100.0, 1.0)
    for result in (batten.fit(points, 0.01, weights=strict), batten.fit(points, tolerances=0.01 / strict)):
        assert (errors(result, points) <= 0.01 / strict).all() and result.report.max_error > 1e-3
    for norm, order in (("rms", 2), ("mean", 1)):
        found = errors(batten.fit(flower(), 0.01, closed=True, norm=norm), flower())
        assert np.mean(found**order) ** (1 / order) <= 0.01 < found.max()


def test_counts_knots_and_fairing():
    points = wave()
    assert batten.fit(points, control_points=9).curve.size == 9
    capped = batten.fit(points, 1e-7, max_control_points=6)
    assert capped.curve.size == 6 and capped.report.status == "not_reached"
    assert capped.report.cause.code == "tolerance_missed" and capped.report.message in repr(capped)
    t, knots = points[:, 0], np.r_[0, 0, 0, np.linspace(0, 6, 5), 6, 6, 6]
    mine = batten.fit(points, knots=knots, parameters=t, norm="rms", free_ends=True).curve
    assert mine.control_points == pytest.approx(make_lsq_spline(t, points, knots).c, abs=1e-4)
    noisy = points + np.random.default_rng(1).normal(0, 0.002, points.shape)
    curves = [batten.fit(noisy, 0.02, control_points=20, fair=fair).curve for fair in (False, True)]
    plain, faired = (np.abs(np.diff(curvature(own.to_scipy(), dense(own)))).sum() for own in curves)
    assert faired < plain


def test_a_motion_keeps_its_times_and_its_states():
    t = np.linspace(10, 12, 100)
    points = np.column_stack([1 - np.cos(np.pi * t), (t - 10) ** 2])
    states = {
        "start_velocity": [0, 0],
        "end_velocity": [0, 4],
        "start_acceleration": [9, 2],
        "end_acceleration": [9, 2],
    }
    spline = batten.fit(points, 1e-3, parameters=t, **states).curve.to_scipy()
    assert np.linalg.norm(spline(t) - points, axis=1).max() <= 1e-3
    assert np.vstack([spline([10, 12], 1), spline([10, 12], 2)]) == pytest.approx(np.array(list(states.values())))


def test_a_cloud_and_noise_with_outliers():
    rng = np.random.default_rng(2)
    cloud = rng.permutation(flower())
    assert errors(batten.fit(cloud, 1e-3, closed=True, unordered=True), cloud).max() <= 1e-3
    noisy = flower() + rng.normal(0, 0.005, (600, 2))
    noisy[[100, 300]] += 0.5
    result = batten.fit(noisy, "auto", closed=True, outliers=0.05)
    assert result.report.noise == pytest.approx(0.005, rel=0.15)
    assert {100, 300} <= set(result.report.outliers) and distances(result.curve, flower()).max() < 0.01


def test_outlines_come_as_a_list_or_are_found_at_gaps():
    outlines = [flower(300), wave() + [3, 0], flower(200, 0.5)]
    result = batten.fit(outlines, 0.01, closed=[True, False, True])
    assert [curve.closed for curve in result.curves] == [True, False, True]
    assert errors(result, np.vstack(outlines)).max() <= 0.01
    with pytest.raises(ValueError, match="3 curves, not one: use result.curves"):
        _ = result.curve
    assert len(batten.fit(np.stack([flower(), flower(size=2)]), 0.01, closed=True).curves) == 2

    cloud = np.random.default_rng(3).permutation(np.vstack([flower(), flower() + 5]))
    found = batten.fit(cloud, 0.01, closed=True, unordered=True, split="gaps")
    assert ((found.curve_indices == found.curve_indices[0]) == ((cloud[:, 0] > 3) == (cloud[0, 0] > 3))).all()
    assert errors(found, cloud)[found.report.worst_point] == pytest.approx(found.report.max_error)


def test_a_point_that_is_left_out_has_no_parameter():
    result = batten.fit(np.vstack([wave(), [[20, 20]], wave() + 40]), 0.01, split="gaps")
    assert np.flatnonzero(np.isnan(result.parameters)).tolist() == [200] and result.curve_indices[200] == -1


def test_sections_share_their_knots_and_landmarks():
    sections = [wave(100), wave(160) * [1, 2]]
    result = batten.fit(sections, 1e-3, compatible=True, landmarks=[[20, 60], [40, -50]])
    assert np.array_equal(result.curves[0].knots, result.curves[1].knots)
    assert result.curves[1].to_scipy()(result.parameters[[20, 60]]) == pytest.approx(sections[1][[40, 110]])


def test_a_drivable_path_keeps_its_radius_and_clearance():
    plan = np.vstack([np.linspace([0, 0], [10, 0], 20, endpoint=False), np.linspace([10, 0], [10, 10], 21)])
    wall = np.array([[2, 1.2], [8.8, 1.2], [8.8, 8]])
    along = np.vstack([np.linspace(wall[0], wall[1], 500), np.linspace(wall[1], wall[2], 500)])
    for obstacles in (wall, [wall[:2], wall[1:]], along[:, None]):
        result = batten.fit(plan, 1.5, min_radius=2, obstacles=obstacles, clearance=1, even_speed=True)
        spline, t = result.curve.to_scipy(), dense(result.curve)
        speeds = np.linalg.norm(spline(t, 1), axis=1)
        assert result.ok and np.abs(curvature(spline, t)).max() <= 0.5 and speeds.max() <= 1.1 * speeds.min()
        assert KDTree(along).query(spline(t))[0].min() >= 1


def test_one_array_of_obstacles_is_a_polyline_and_a_scan_is_not():
    road, posts = np.linspace([0, 0], [10, 0], 30), np.array([[5.0, -3], [5, 3]])
    assert batten.fit(road, 0.5, obstacles=posts[:, None], clearance=1).ok
    assert batten.fit(road, 0.5, obstacles=posts, clearance=1).report.cause.code == "clearance_missed"


def test_convex_curves_and_outlines_for_fonts():
    noisy = ellipse() + np.random.default_rng(4).uniform(-0.002, 0.002, (200, 2))
    cam = batten.fit(noisy, 0.004, closed=True, convex=True).curve
    assert curvature(cam.to_scipy(), dense(cam)).min() >= 0
    glyph = batten.fit(300 * ellipse(), 2, closed=True, extrema=True, grid=1).curve
    assert glyph.size == 12 and (glyph.control_points == np.round(glyph.control_points)).all()


def test_bulge_shape_threads_and_time():
    points = rectangle(2)
    assert batten.fit(points, 0.01, closed=True, bulge=0).report.max_bulge <= 0.011
    assert batten.fit(points, 0.01, closed=True).report.max_bulge > 0.02
    assert batten.fit(points, 0.01, closed=True, keep_shape=False).ok
    assert batten.fit(flower(20_000), 1e-5, threads=2).curve == batten.fit(flower(20_000), 1e-5).curve
    assert batten.fit(flower(), 1e-5, time_limit=0).report.status == "stopped"


def test_the_defaults_in_the_signatures_are_the_librarys():
    """A default is not sent to the library, but an equal value of another type is."""
    points = rectangle(3)
    for fit, data in ((batten.fit, [points]), (batten.graph, wave().T)):
        spelt = {name: np.array(value)[()] for name, value in fit.__kwdefaults__.items() if value is not None}
        given, usual = fit(*data, 0.01, **spelt), fit(*data, 0.01)
        assert (given.curves, given.functions) == (usual.curves, usual.functions)


@pytest.mark.parametrize("fit", [batten.fit, batten.arcs, batten.graph, batten.implicit, batten.algebraic])
def test_each_argument_is_described(fit):
    for name in inspect.signature(fit).parameters:
        assert any(f"{name}:" in doc or f"`{name}`" in doc for doc in (fit.__doc__, batten.fit.__doc__))
