"""Reads SciPy's splines, without importing SciPy."""

from typing import Any

import numpy as np

from . import _core
from ._values import Floats, finite, refusal, row, whole

ROUNDING = 1e-12  # Of the largest value. SciPy's periodic splines repeat only to about that.


def _repeats(values: Floats, count: int, size: float) -> bool:
    return len(values) > count and bool(np.abs(values[:count] - values[-count:]).max() <= ROUNDING * size)


def layout_of(spline: Any) -> tuple[Floats, Floats, int, bool]:
    """The arguments of `Curve` for a `BSpline`, or for the `tck` of `splprep` or `splrep`."""
    is_tck = isinstance(spline, list | tuple) and len(spline) == 3
    if isinstance(spline, list | tuple) and len(spline) == 2 and isinstance(spline[0], list | tuple):
        raise ValueError("spline is a pair, as splprep returns: give only its first part, tck")
    if not is_tck and not all(hasattr(spline, name) for name in "tck"):
        raise refusal("spline", spline, "a scipy.interpolate.BSpline, or a tuple (t, c, k)")
    t, c, k = spline if is_tck else (spline.t, spline.c, spline.k)
    knots, degree, control = row("t", t), whole("k", k), finite("c", c)
    count = len(knots) - degree - 1
    # splprep has a list with an array for each coordinate. FITPACK pads each to the length of the knots.
    if is_tck and control.ndim == 2 and control.shape[1] >= count and (isinstance(c, list) or len(control) < count):
        control = control.T
    if control.ndim not in (1, 2) or control.size == 0 or not 0 < count <= len(control):
        raise ValueError(
            f"c has the shape {control.shape}, which does not go with {len(knots)} knots of degree {degree}"
        )
    control = np.ascontiguousarray(control.reshape(len(control), -1)[:count])
    closed = (
        degree > 0
        and knots[0] < knots[degree]
        and _repeats(np.diff(knots), 2 * degree, np.abs(knots).max())
        and _repeats(control, degree, np.abs(control).max())
    )
    return _core.with_regular_ends(knots, control, degree, bool(closed))
