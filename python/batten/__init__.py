"""Fits B-spline curves with the fewest control points that it can find, checked to be within a tolerance.

    result = batten.fit(points, tolerance=0.01)
    spline = result.curve.to_scipy()

`fit` takes points, clouds, sets of outlines and sections. `graph` fits a function y(x), `arcs` lines and circular
arcs, `implicit` the zeros of f(x, y), and `algebraic` a function whose zeros are a given shape. Each returns a
`Result`.
"""

from . import _core
from ._curve import Closest, Curve
from ._fits import algebraic, arcs, fit, graph, implicit
from ._function import Field, Function
from ._path import ArcPath, Move
from ._report import Remark, Report
from ._result import Result, SingularPoint

__version__: str = _core.version

__all__ = [
    "ArcPath",
    "Closest",
    "Curve",
    "Field",
    "Function",
    "Move",
    "Remark",
    "Report",
    "Result",
    "SingularPoint",
    "algebraic",
    "arcs",
    "fit",
    "graph",
    "implicit",
]

# Pickles then name the public place of each class, and still open after a private module has moved.
for _name in __all__:
    globals()[_name].__module__ = __name__
