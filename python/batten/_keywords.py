"""Checks the types of a fit's keyword arguments, and gives them the names and forms of a request's fields.

Their values are left to the library to check.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ._curve import Curve
from ._points import Points, obstacles_of
from ._values import Floats, finite, flag, indices, number, refusal, row, whole, word

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4, "px": 25.4 / 96}


def _values(name: str, value: object) -> Floats:
    """The library would take none for a setting that was left out."""
    values = row(name, value)
    if len(values) == 0:
        raise ValueError(f"{name} is empty")
    return values


def _curve(name: str, value: object) -> Curve:
    if not isinstance(value, Curve):
        raise refusal(name, value, "a batten.Curve")
    return value


def _box(name: str, value: object) -> list[float]:
    box = finite(name, value)
    if box.shape != (4,):
        raise refusal(name, value, "(x0, y0, x1, y1)")
    return [float(side) for side in box]


_FLAGS = "as_published closed compatible convex even_speed extrema fair free_ends keep_shape smooth unordered"
_WHOLE_NUMBERS = "coefficients control_points degree max_control_points threads"
_NUMBERS = """at_least at_most bulge clearance corner_angle end_curvature grid min_radius outliers period
    start_curvature time_limit tolerance"""
_ROWS = """end_acceleration end_tangent end_velocity knots parameters start_acceleration start_tangent start_velocity
    tolerances weights"""

_CONVERTERS: dict[str, Callable[[str, Any], object]] = {
    **dict.fromkeys(_FLAGS.split(), flag),
    **dict.fromkeys(_WHOLE_NUMBERS.split(), whole),
    **dict.fromkeys(_NUMBERS.split(), number),
    **dict.fromkeys(_ROWS.split(), _values),
    "box": _box,
    "convexity": partial(word, choices=("convex", "concave")),
    "effort": partial(word, choices=("fast", "normal", "best")),
    "fewest": partial(word, choices=("control-points", "segments")),
    "foot": word,
    "method": word,
    "monotone": partial(word, choices=("increasing", "decreasing")),
    "norm": partial(word, choices=("max", "rms", "mean")),
    "seed": partial(whole, largest=2**32 - 1),
    "start": _curve,
}


def _landmarks(lists: Any, points: Points) -> dict[str, object]:
    sizes = points.sizes or [len(points.table)]
    if not hasattr(lists, "__len__") or len(lists) != len(sizes):
        raise refusal("landmarks", lists, f"a list of indices for each of the {len(sizes)} sections")
    starts = np.cumsum([0, *sizes], dtype=np.uintp)
    each = [starts[k] + indices(f"landmarks[{k}]", own, sizes[k]) for k, own in enumerate(lists)]
    return {"landmarks": np.concatenate(each)}


def _loops(closed: Any, points: Points) -> dict[str, object]:
    if points.sizes is None or len(closed) != len(points.sizes):
        raise refusal("closed", closed, "True or False, or one of those for each outline")
    return {"loops": np.flatnonzero([flag(f"closed[{k}]", own) for k, own in enumerate(closed)]).astype(np.uintp)}


def _fields(name: str, value: Any, points: Points) -> dict[str, object]:
    if name in ("through", "corners"):
        return {name: indices(name, value, len(points.table))}
    if name == "tolerance" and isinstance(value, str):
        if value != "auto":
            raise refusal(name, value, 'a number or "auto"')
        return {"auto_tolerance": True}
    if name == "closed" and isinstance(value, list | tuple | np.ndarray) and np.shape(value) != ():
        return _loops(value, points)
    if name == "closed" and points.sizes is not None and not flag(name, value):
        return _loops([False] * len(points.sizes), points)
    if name == "split":
        return {"split_at_gaps": bool(word(name, value, ("gaps",)))}
    if name == "landmarks":
        return _landmarks(value, points)
    if name == "obstacles":
        obstacles = obstacles_of(value)
        return {"obstacles": obstacles.table, "obstacle_lines": obstacles.outlines()}
    if name == "units":
        return {"unit": MILLIMETRES[word(name, value, MILLIMETRES)]}
    return {name: _CONVERTERS[name](name, value)}


def request_of(keywords: Mapping[str, Any], defaults: Mapping[str, Any], points: Points) -> dict[str, object]:
    """The fields for the keywords that are set. The others keep the library's defaults, which are the same."""
    request: dict[str, object] = {}
    for name, value in keywords.items():
        if value is not None and value is not defaults.get(name):
            request.update(_fields(name, value, points))
    return request


def require_tolerance(keywords: Mapping[str, Any]) -> None:
    """The library would take a missing tolerance for 0, and interpolate."""
    has_count = keywords["control_points"] is not None and whole("control_points", keywords["control_points"]) > 0
    if not has_count and all(keywords[name] is None for name in ("tolerance", "tolerances", "knots")):
        raise ValueError(
            'give a tolerance: how far a point may be from the curve, 0 to interpolate, or "auto" to estimate the noise'
        )
