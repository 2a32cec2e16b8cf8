"""A B-spline curve of any degree and dimension."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._scipy import layout_of
from ._values import Floats, finite, flag, floats, frozen, number, only, refusal, row, whole, word

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


class Closest(NamedTuple):
    """Where a curve comes nearest to each of some points."""

    parameter: Floats
    point: Floats
    distance: Floats


def _path_tolerance(tolerance: float | None) -> float:
    if tolerance is not None and not 0 < number("tolerance", tolerance) < np.inf:
        raise refusal("tolerance", tolerance, "positive and finite")
    return 0.0 if tolerance is None else float(tolerance)


def read_document(text: str | bytes) -> _core.Document:
    return _core.Document.from_json(text if isinstance(text, bytes) else word("text", text).encode())


class Curve:
    """A B-spline curve, which cannot be changed.

    Its data are laid out as SciPy's: there are `degree + 1` more knots than control points, and a closed curve repeats
    its first `degree` control points at the end. An open curve has `degree + 1` equal knots at each end.

    A parameter may be a number or an array of any shape. Outside the domain a closed curve repeats, and an open one
    has the point and the derivatives of its nearer end. SciPy would extrapolate there.
    """

    def __init__(self, knots: ArrayLike, control_points: ArrayLike, degree: int = 3, closed: bool = False) -> None:
        self._knots = frozen(row("knots", knots))
        self._control_points = frozen(floats("control_points", control_points))
        if self._control_points.ndim != 2:
            raise ValueError(f"control_points has the shape {self._control_points.shape}: it must have a row for each")
        self._degree = whole("degree", degree)
        self._closed = flag("closed", closed)
        self._core = _core.Curve(self._knots, self._control_points, self._degree, self._closed)

    @property
    def knots(self) -> Floats:
        """The whole knot vector."""
        return self._knots

    @property
    def control_points(self) -> Floats:
        """A row for each control point, with a closed curve's repeats."""
        return self._control_points

    @property
    def degree(self) -> int:
        """The degree of each piece."""
        return self._degree

    @property
    def closed(self) -> bool:
        """Whether it is a periodic loop."""
        return self._closed

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point."""
        return int(self._control_points.shape[1])

    @property
    def size(self) -> int:
        """The number of control points, without a closed curve's repeats."""
        return len(self._control_points) - (self._degree if self._closed else 0)

    @property
    def start(self) -> float:
        """The parameter at which the curve starts."""
        return float(self._knots[self._degree])

    @property
    def end(self) -> float:
        """The parameter at which the curve ends."""
        return float(self._knots[-self._degree - 1])

    def __call__(self, t: ArrayLike) -> Floats:
        """The points at the parameters `t`. Their coordinates are the last axis."""
        return self.derivative(t, 0)

    def derivative(self, t: ArrayLike, order: int = 1) -> Floats:
        """The derivatives by the parameter. At a knot it is that of the span that starts there."""
        at = finite("t", t)
        return self._core.derivatives(at, whole("order", order)).reshape(*at.shape, self.dimension)

    def curvature(self, t: ArrayLike) -> Floats:
        """One over the radius. In the plane it is positive in a left turn. It is 0 where the curve stops."""
        at = finite("t", t)
        return self._core.curvatures(at).reshape(at.shape)[()]

    def length(self) -> float:
        """The arc length, to about 1e-10 of itself, unless the knots are so close that their rounding is coarser."""
        return self._core.length()

    def even_parameters(self, count: int) -> Floats:
        """The parameters of so many points at equal distances along the curve. A closed one has its start only once."""
        if whole("count", count) < 2 - self.closed:
            raise refusal("count", count, f"at least {2 - self.closed}")
        return self._core.even_parameters(count)

    def closest(self, points: ArrayLike) -> Closest:
        """The nearest point of the whole curve to each of the `points`, whose coordinates are the last axis."""
        given = finite("points", points)
        if given.shape[-1:] != (self.dimension,):
            raise ValueError(f"points has the shape {given.shape}: the curve has {self.dimension} coordinates")
        t, distances = (values.reshape(given.shape[:-1])[()] for values in self._core.feet(given))
        return Closest(t, self(t), distances)

    def to_scipy(self) -> "BSpline":
        """The same curve as a `scipy.interpolate.BSpline`. It needs SciPy."""
        from scipy.interpolate import BSpline

        extrapolate = "periodic" if self.closed else True
        return BSpline(self.knots.copy(), self.control_points.copy(), self.degree, extrapolate)

    @staticmethod
    def from_scipy(spline: Any) -> "Curve":
        """The curve of a `scipy.interpolate.BSpline`, or of the `tck` that `splprep` returns, over its base interval.

        It is closed if its knots and coefficients are periodic.
        """
        return Curve(*layout_of(spline))

    def to_svg_path(self, tolerance: float | None = None) -> str:
        """SVG path data for a plane curve, in its own coordinates.

        The path is within `tolerance` of the curve, by default 1e-7 of its size. That sets the decimals, and how many
        cubics stand in for a piece of degree 4 or more.
        """
        return _core.path_data_of(self._core.document(), _path_tolerance(tolerance))

    @staticmethod
    def from_svg_path(data: str, tolerance: float | None = None) -> "Curve":
        """The curve of SVG path data that has one subpath. See `all_from_svg_path`."""
        curves = Curve.all_from_svg_path(data, tolerance)
        return only(curves, "subpaths", "the path", "use Curve.all_from_svg_path")

    @staticmethod
    def all_from_svg_path(data: str, tolerance: float | None = None) -> list["Curve"]:
        """A curve on [0, 1] for each subpath of SVG path data, with a span for each segment.

        Lines and Bezier segments are exact. An arc becomes cubics within `tolerance`, by default 1e-7 of its length.
        """
        layouts = _core.curves_of_path_data(word("data", data).encode(), _path_tolerance(tolerance))
        return [Curve(*layout) for layout in layouts]

    def to_json(self) -> str:
        """The curve in batten's JSON format, which keeps every digit."""
        return self._core.document().to_json()

    @staticmethod
    def from_json(text: str | bytes) -> "Curve":
        """The curve of batten's JSON that holds one."""
        layouts = read_document(text).contents()["curves"]
        return Curve(*only(layouts, "curves", "the JSON", "use Result.from_json"))

    def __reduce__(self) -> tuple[type["Curve"], tuple[Floats, Floats, int, bool]]:
        return Curve, (self.knots, self.control_points, self.degree, self.closed)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Curve):
            return NotImplemented
        # The knots and the control points imply the degree.
        is_alike = np.array_equal(self.knots, other.knots) and np.array_equal(self.control_points, other.control_points)
        return is_alike and self.closed == other.closed

    def __hash__(self) -> int:
        return hash((self.degree, self.closed, *self.knots.tolist()))

    def __repr__(self) -> str:
        kind = "closed" if self.closed else "open"
        return f"<batten.Curve: {kind}, degree {self.degree}, {self.size} control points in {self.dimension}D>"

    def _repr_svg_(self) -> str | None:
        return self._core.document().picture([]) if self.dimension <= 3 else None
