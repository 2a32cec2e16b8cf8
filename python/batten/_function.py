"""Spline functions of x, and of x and y."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._curve import Curve
from ._values import Floats, finite, number, row, whole

if TYPE_CHECKING:
    from scipy.interpolate import BSpline, NdBSpline


class Function:
    """A spline y(x), which cannot be changed. Its data are laid out as those of a `Curve`.

    x may be a number or an array of any shape. Outside the domain it counts as the nearer end, unless the function is
    periodic. Dates count as seconds since 1970.
    """

    def __init__(self, knots: ArrayLike, coefficients: ArrayLike, degree: int = 3, periodic: bool = False) -> None:
        self._curve = Curve(knots, row("coefficients", coefficients)[:, None], degree, periodic)
        self._core = _core.Function(self._curve._core.document())

    @staticmethod
    def _of(curve: Curve) -> "Function":
        if curve.dimension != 1:
            raise ValueError(f"the spline has {curve.dimension} coordinates: a function has 1, so use batten.Curve")
        return Function(curve.knots, curve.control_points, curve.degree, curve.closed)

    @property
    def knots(self) -> Floats:
        """The whole knot vector, in the unit of x."""
        return self._curve.knots

    @property
    def coefficients(self) -> Floats:
        """In the unit of y. A periodic function repeats its first `degree` at the end."""
        return self._curve.control_points[:, 0]

    @property
    def degree(self) -> int:
        """The degree of each piece."""
        return self._curve.degree

    @property
    def periodic(self) -> bool:
        """Whether it repeats, with its domain for the period."""
        return self._curve.closed

    @property
    def size(self) -> int:
        """The number of coefficients, without a periodic function's repeats."""
        return self._curve.size

    @property
    def start(self) -> float:
        """The least x of the domain."""
        return self._curve.start

    @property
    def end(self) -> float:
        """The greatest x of the domain."""
        return self._curve.end

    def __call__(self, x: ArrayLike) -> Floats:
        """The values at `x`."""
        return self.derivative(x, 0)

    def derivative(self, x: ArrayLike, order: int = 1) -> Floats:
        """The derivatives at `x`. At a knot it is that of the span that starts there."""
        at = finite("x", x)
        return self._core.derivatives(at, whole("order", order)).reshape(at.shape)[()]

    def integral(self, start: float | np.datetime64, end: float | np.datetime64) -> float:
        """The integral from one x to another, over what lies in the domain unless the function is periodic."""
        return self._core.integral(number("start", finite("start", start)), number("end", finite("end", end)))

    def to_scipy(self) -> "BSpline":
        """The same function as a `scipy.interpolate.BSpline`. It needs SciPy."""
        spline = self._curve.to_scipy()
        return type(spline)(spline.t, spline.c[:, 0], spline.k, spline.extrapolate)

    @staticmethod
    def from_scipy(spline: Any) -> "Function":
        """The function of a `scipy.interpolate.BSpline`, or of the `tck` that `splrep` returns."""
        return Function._of(Curve.from_scipy(spline))

    def to_json(self) -> str:
        """The function in batten's JSON format, which keeps every digit."""
        return self._curve.to_json()

    @staticmethod
    def from_json(text: str | bytes) -> "Function":
        """The function of batten's JSON that holds one."""
        return Function._of(Curve.from_json(text))

    def __reduce__(self) -> tuple[type["Function"], tuple[Floats, Floats, int, bool]]:
        return Function, (self.knots, self.coefficients, self.degree, self.periodic)

    def __eq__(self, other: object) -> bool:
        return self._curve == other._curve if isinstance(other, Function) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._curve)

    def __repr__(self) -> str:
        return f"<batten.Function: degree {self.degree}, {self.size} coefficients, from {self.start:g} to {self.end:g}>"

    def _repr_svg_(self) -> str | None:
        return self._curve._repr_svg_()


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """A tensor-product B-spline function of x and y, with evenly spaced knots. It is negative inside its shape."""

    knots_x: Floats
    knots_y: Floats
    coefficients: Floats
    """Entry [i, j] weighs basis function i of x times basis function j of y."""
    degree: int

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The values at `x` and `y`, which broadcast. A point outside the domain counts as the nearest one inside."""
        points = np.ascontiguousarray(np.stack(np.broadcast_arrays(finite("x", x), finite("y", y)), axis=-1))
        coefficients = finite("coefficients", self.coefficients)
        if coefficients.ndim != 2:
            raise ValueError(f"coefficients has the shape {coefficients.shape}: it must have two dimensions")
        values = _core.field_values(list(self.knots_x), list(self.knots_y), coefficients, self.degree, points)
        return values.reshape(points.shape[:-1])[()]

    def to_scipy(self) -> "NdBSpline":
        """The same function as a `scipy.interpolate.NdBSpline`. It needs SciPy 1.12 or later."""
        from scipy.interpolate import NdBSpline

        return NdBSpline((self.knots_x, self.knots_y), self.coefficients, self.degree)

    def __repr__(self) -> str:
        return f"<batten.Field: degree {self.degree}, {' by '.join(map(str, self.coefficients.shape))} coefficients>"
