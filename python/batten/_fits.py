"""The five kinds of fit. Each checks its arguments' types, makes a request of the library, and wraps the answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._curve import Curve
from ._keywords import request_of, require_tolerance
from ._points import Points, in_plane, points_of
from ._report import Report
from ._result import Result
from ._values import Floats, flag, number, refusal, row, word

Outlines: TypeAlias = ArrayLike | Sequence[ArrayLike]
Tolerance: TypeAlias = float | Literal["auto"] | None
Norm: TypeAlias = Literal["max", "rms", "mean"]
Effort: TypeAlias = Literal["fast", "normal", "best"]
Fewest: TypeAlias = Literal["control-points", "segments"]


def _result(answer: _core._Answer, points: Floats | None) -> Result:
    document, report, feet, proved = answer
    return Result(document, Report._of(report), points, feet, proved)


def _fit_curves(keywords: dict[str, Any], defaults: dict[str, Any]) -> Result:
    points = points_of("points", keywords.pop("points"))
    if keywords["split"] is not None and points.sizes is not None:
        raise ValueError("points is a list of outlines already: leave out split")
    request = request_of(keywords, defaults, points)
    request.update(points=points.table, dimension=points.table.shape[1], outlines=points.outlines())
    return _result(_core.fit_curves(request), points.table)


def fit(
    points: Outlines,
    tolerance: Tolerance = None,
    *,
    closed: bool | Sequence[bool] | None = None,
    degree: int = 3,
    norm: Norm = "max",
    outliers: float = 0.0,
    bulge: float = 0.25,
    keep_shape: bool = True,
    unordered: bool = False,
    split: Literal["gaps"] | None = None,
    start_tangent: ArrayLike | None = None,
    end_tangent: ArrayLike | None = None,
    start_curvature: float | None = None,
    end_curvature: float | None = None,
    free_ends: bool = False,
    through: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    corner_angle: float | None = None,
    weights: ArrayLike | None = None,
    tolerances: ArrayLike | None = None,
    control_points: int | None = None,
    max_control_points: int | None = None,
    knots: ArrayLike | None = None,
    fair: bool = False,
    parameters: ArrayLike | None = None,
    start_velocity: ArrayLike | None = None,
    end_velocity: ArrayLike | None = None,
    start_acceleration: ArrayLike | None = None,
    end_acceleration: ArrayLike | None = None,
    min_radius: float | None = None,
    obstacles: Outlines | None = None,
    clearance: float | None = None,
    even_speed: bool = False,
    convex: bool = False,
    extrema: bool = False,
    grid: float | None = None,
    compatible: bool = False,
    landmarks: Sequence[ArrayLike] | None = None,
    method: str = "free-knots",
    foot: Literal["newton", "laguerre", "fast-marching"] | None = None,
    as_published: bool = False,
    start: Curve | None = None,
    effort: Effort = "normal",
    fewest: Fewest = "control-points",
    threads: int = 1,
    time_limit: float | None = None,
) -> Result:
    """Fits a B-spline curve to points, or one to each of several outlines, with as few control points as it can find.

    Indices, and arrays with a value for each point, count the points through all the outlines.

    Args:
        points: A row for each point, with 2 to 8 coordinates. A list of such arrays is a set of outlines. They are
            fitted together, so that shared borders stay shared and neighbours do not cross.
        tolerance: How far a point may be from the curve, in the points' units. 0 interpolates, and "auto" estimates
            the noise. It may be left out with `tolerances`, `control_points` or `knots`.
        closed: Makes a periodic loop, or says for each outline whether it is one. Without it, an outline in a list is
            closed if it ends on its first point.
        degree: From 1 to 5.
        norm: Which measure of the distances the tolerance bounds.
        outliers: The share of the points that may be left out, up to 0.4.
        bulge: Between two points, the curve stays within `tolerance + bulge * length` of their chord.
        keep_shape: Forbids folds, hooks, kinks and crossings that the points lack.
        unordered: The points are in no order, and may be a noisy band.
        split: "gaps" finds the outlines in one array by the gaps between them.
        start_tangent: The direction in which the curve leaves its first point. `end_tangent` is that at the last.
        start_curvature: With `start_tangent`, the curvature there. `end_curvature` likewise needs `end_tangent`.
        free_ends: Lets the curve end within the tolerance of its first and last point, instead of on them.
        through: The indices of points that the curve hits exactly, or a mask of them.
        corners: Likewise, the points at which it has a true corner.
        corner_angle: Also makes a corner wherever the points turn by more than this many degrees.
        weights: One for each point. It divides the point's tolerance, or under "rms" and "mean" weighs it.
        tolerances: One for each point, in place of `tolerance`.
        control_points: Exactly this many, placed for the least error.
        max_control_points: At most this many.
        knots: The curve's whole knot vector.
        fair: Spends the tolerance that is left over on smoother curvature.
        parameters: Each point's parameter, such as its time. A closed curve takes one more, for its return.
        start_velocity: With `parameters`, the first derivative at the first point. `end_velocity`,
            `start_acceleration` and `end_acceleration` are alike.
        min_radius: The least turning radius, for a path that a vehicle can drive.
        obstacles: A polyline, or a list of them, to keep `clearance` from. For separate points, give `scan[:, None]`.
        even_speed: Keeps the speed of the parameter within a factor 1.1.
        convex: The curve turns only one way, with no inflection.
        extrema: For fonts: puts a node at each extremum in x and y, and keeps stems straight.
        grid: For fonts: puts each node and handle on a multiple of this step.
        compatible: Gives all outlines one knot vector, with like places at like parameters, so that they loft.
        landmarks: With that, for each outline the indices of its own points that correspond to the others'.
        method: "free-knots", or one of the published "dominant-points", "sdm" and "lu-milios".
        foot: How "sdm" and "lu-milios" find foot points.
        as_published: Leaves out what batten adds to a published method.
        start: For "sdm" and "lu-milios": a curve to start from.
        effort: Less time, or fewer control points.
        fewest: What to save: control points, or Bezier segments as SVG and fonts store them.
        threads: The most to use, or 0 for one on each core. The result does not depend on it.
        time_limit: Seconds after which the fit returns its best curve so far, with the status "stopped".

    Returns:
        A result with a `curve`, or with `curves`, and the `parameters` of the points.

    Raises:
        ValueError: For bad input. A fit that falls short does not raise: see `Result.ok`.
    """
    keywords = dict(locals())
    require_tolerance(keywords)
    if (obstacles is None) != (clearance is None):
        raise ValueError("obstacles and clearance go together: give a clearance such as half the vehicle's width")
    return _fit_curves(keywords, fit.__kwdefaults__ or {})


def arcs(
    points: Outlines,
    tolerance: float,
    *,
    closed: bool | Sequence[bool] | None = None,
    smooth: bool = False,
    bulge: float = 0.25,
    corners: ArrayLike | None = None,
    corner_angle: float | None = None,
    split: Literal["gaps"] | None = None,
    units: Literal["mm", "cm", "m", "inch", "px"] = "mm",
    effort: Effort = "normal",
    threads: int = 1,
    time_limit: float | None = None,
) -> Result:
    """Fits lines and circular arcs to ordered points in the plane, or to each of several outlines.

    The arguments are those of `fit`, and these.

    Args:
        smooth: Makes the path tangent at every joint but the corners. `corner_angle` is then 60 unless it is set.
        units: Those of the points, for G-code, DXF and SVG files.

    Returns:
        A result with a `path`, or with `paths`.
    """
    keywords = dict(locals())
    keywords.update(tolerance=number("tolerance", tolerance), smooth=flag("smooth", smooth))
    return _fit_curves(keywords, {})


def graph(
    x: ArrayLike,
    y: ArrayLike,
    tolerance: Tolerance = None,
    *,
    degree: int = 3,
    norm: Norm = "max",
    outliers: float = 0.0,
    monotone: Literal["increasing", "decreasing"] | None = None,
    convex: bool = False,
    concave: bool = False,
    at_least: float | None = None,
    at_most: float | None = None,
    period: float | np.timedelta64 | None = None,
    keep_shape: bool = True,
    through: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    tolerances: ArrayLike | None = None,
    control_points: int | None = None,
    max_control_points: int | None = None,
    knots: ArrayLike | None = None,
    effort: Effort = "normal",
    fewest: Fewest = "control-points",
    threads: int = 1,
    time_limit: float | None = None,
) -> Result:
    """Fits a function y(x), with the errors along y. A form that is asked for holds everywhere, not only at the points.

    The arguments are those of `fit`, and these.

    Args:
        x: In any order, and perhaps repeated. Dates count as seconds since 1970.
        y: A value for each x.
        monotone: The function never falls, or never rises.
        convex: Its slope never falls.
        concave: Its slope never rises.
        at_least: It is never below this.
        at_most: It is never above this.
        period: It repeats after this distance along x.

    Returns:
        A result with a `function`.
    """
    keywords = dict(locals())
    require_tolerance(keywords)
    ways = [way for way in ("convex", "concave") if flag(way, keywords.pop(way))]
    if len(ways) > 1:
        raise ValueError("convex and concave are both set: give one or the other")
    if period is not None and number("period", period) == 0:
        raise refusal("period", period, "above 0")
    values = {name: row(name, keywords.pop(name)) for name in "xy"}
    keywords["convexity"] = ways[0] if ways else None
    request = request_of(keywords, graph.__kwdefaults__ or {}, Points(values["y"], None))
    return _result(_core.fit_graph({**request, **values}), values["y"])


def implicit(
    f: str | Callable[[float, float], float],
    box: ArrayLike,
    tolerance: float,
    *,
    degree: int = 3,
    method: Literal["evolution", "tracing"] = "evolution",
    as_published: bool = False,
    effort: Effort = "normal",
    threads: int = 1,
    time_limit: float | None = None,
) -> Result:
    """Fits a curve to each branch of f(x, y) = 0 in a box.

    The arguments are those of `fit`, and these.

    Args:
        f: A formula, such as "y^2 = x^3 - x", for which it is proved that no branch is missing. Or else a function of
            two floats, which can only be tested on samples. What that raises ends the fit.
        box: (x0, y0, x1, y1): the lowest corner, then the highest.
        tolerance: How far the curves and the zero set may be from each other.

    Returns:
        A result with `curves`, `singular_points`, `doubtful` and `proved`.
    """
    keywords = dict(locals())
    function = keywords.pop("f")
    keywords.update(tolerance=number("tolerance", tolerance), box=() if box is None else box)
    request = request_of(keywords, {}, Points(np.empty((0, 2)), None))
    if callable(function):
        request["function"] = lambda x, y: number("f(x, y)", function(x, y))
    elif isinstance(function, str):
        request["formula"] = word("f", function).replace("**", "^ ")  # The space keeps the columns in a message.
    else:
        raise refusal("f", function, "a formula, or a function of x and y")
    return _result(_core.fit_implicit(request), None)


def algebraic(
    points: Outlines,
    tolerance: float | None = None,
    *,
    ordered: bool = False,
    closed: bool = False,
    degree: int = 2,
    coefficients: int | None = None,
    norm: Norm = "max",
    seed: int = 1,
    as_published: bool = False,
    threads: int = 1,
    time_limit: float | None = None,
) -> Result:
    """Fits a function of x and y whose zero set is the closed outlines that the points lie on, with no extra branch.

    The arguments are those of `fit`, and these.

    Args:
        points: In the plane, in any order, on one outline or on several.
        tolerance: How far a point may be from the zero set. Without it there is no bound.
        ordered: Each array of points is one outline, in order.
        closed: With that, a gap from an outline's last point to its first is a side.
        degree: That of the function, from 2 to 5.
        coefficients: The function has this many along x, and along y. By default 17, or as few as the tolerance needs.
        seed: For the random choices of the calibration.

    Returns:
        A result with a `field`, and cubic `curves` along its zero set.
    """
    keywords = dict(locals())
    given = in_plane("points", points_of("points", keywords.pop("points")))
    keywords.update(closed=flag("closed", closed), unordered=not flag("ordered", keywords.pop("ordered")))
    if closed and not ordered:
        raise ValueError("closed joins an outline's last point to its first, so it needs ordered=True")
    if tolerance is not None:
        keywords["tolerance"] = number("tolerance", tolerance)
    request = request_of(keywords, {}, Points(given.table, None))
    request.update(points=given.table, outlines=given.outlines() if ordered else None)
    return _result(_core.fit_algebraic(request), given.table)
