"""What a fit returns."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._curve import Curve, read_document
from ._function import Field, Function
from ._path import ArcPath
from ._report import Report
from ._values import Floats, Indices, flag, number, only, refusal, whole, word


class SingularPoint(NamedTuple):
    """A point of a zero set at which the gradient vanishes."""

    kind: Literal["crunode", "acnode", "cusp", "tacnode", "higher"]
    x: float
    y: float


def _lines(name: str, lines: str | Sequence[str]) -> list[str]:
    return [word(name, line) for line in (lines if isinstance(lines, list | tuple) else [lines])]


class Result:
    """The best that a fit found, whatever its status. Look at `ok` before you use it.

    In a notebook it shows its picture. For that it refers to the points that it was given, without a copy.
    """

    report: Report
    """The status, the errors and the notes."""
    curves: list[Curve]
    """One for each outline, in their order, or for each branch of a zero set."""
    functions: list[Function]
    """That of `graph`."""
    paths: list[ArcPath]
    """Those of `arcs`, one for each outline."""
    field: Field | None
    """The function that `algebraic` found."""
    singular_points: list[SingularPoint]
    """Those that `implicit` found, in order of x."""
    doubtful: list[tuple[float, float, float, float]]
    """The boxes in which `implicit` could not decide the zero set, each as (x0, y0, x1, y1)."""
    proved: bool
    """Whether `implicit` has proved that no branch is missing."""

    def __init__(
        self,
        document: _core.Document,
        report: Report,
        points: Floats | None = None,
        feet: Sequence[tuple[Indices, Floats]] = (),
        proved: bool = False,
    ) -> None:
        """Do not call this. Results come from the fits, and from `from_json`."""
        self._document, self._points, self._feet = document, points, feet
        contents = document.contents()
        self.report = report
        self.curves = [Curve(*layout) for layout in contents["curves"] if layout[1].shape[1] > 1]
        self.functions = [Function(*layout) for layout in contents["curves"] if layout[1].shape[1] == 1]
        self.paths = [ArcPath._of(*layout) for layout in contents["paths"]]
        self.field = Field(*contents["field"]) if "field" in contents else None
        self.singular_points = [SingularPoint(*point) for point in contents["singular_points"]]
        self.doubtful = contents["doubtful"]
        self.proved = proved

    @property
    def ok(self) -> bool:
        """Whether the status is "ok": what was asked for holds, and was checked."""
        return self.report.status == "ok"

    def _advice(self) -> str:
        return next((f"use result.{name}" for name in ("paths", "functions", "curves") if getattr(self, name)), "")

    @property
    def curve(self) -> Curve:
        """The only one of `curves`. It raises `ValueError` if there are more, or none."""
        return only(self.curves, "curves", "the result", self._advice())

    @property
    def function(self) -> Function:
        """The only one of `functions`."""
        return only(self.functions, "functions", "the result", self._advice())

    @property
    def path(self) -> ArcPath:
        """The only one of `paths`."""
        return only(self.paths, "paths", "the result", self._advice())

    @cached_property
    def parameters(self) -> Floats:
        """For each point as it was given, the parameter of its foot on its curve. It is NaN if it has no curve.

        A zero set has no parameters.
        """
        values = np.full(0 if self._points is None or self.field is not None else len(self._points), np.nan)
        for points, parameters in self._feet:
            values[points] = parameters
        return values

    @cached_property
    def curve_indices(self) -> NDArray[np.intp]:
        """For each point, the index of its curve or path. It is -1 if it has none."""
        values = np.full(len(self.parameters), -1, np.intp)
        for k, (points, _) in enumerate(self._feet):
            values[points] = k
        return values

    def _sources(self) -> list[tuple[Floats, Floats]]:
        if self._points is None:
            return []
        if self.field is not None:
            return [(self._points, np.empty(0))]
        if self.functions:  # Its parameters are the x, folded into one period.
            return [(np.column_stack([self.parameters, self._points]), self.parameters)]
        return [(self._points[points], parameters) for points, parameters in self._feet]

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        plain: bool = False,
        samples: int = 0,
        edges: bool = False,
        feed: float = 0.0,
        before: str | Sequence[str] = (),
        after: str | Sequence[str] = (),
    ) -> None:
        """Writes a file, whole or not at all. Its name ends in .json, .svg, .dxf, .csv, .geojson, or for G-code .nc.

        Args:
            plain: For .svg: only the curves, for an editor, in place of the picture.
            samples: For .csv: this many evenly spaced points of each curve. 0 gives a close polyline.
            edges: For .dxf: an entity for each edge between corners.
            feed: For G-code: the speed of a cut, for each minute. 0 gives 600 mm or 24 inches.
            before: For G-code: lines to run at the start of each cut, such as "M3 S1000".
            after: For G-code: lines to run at the end of each cut.
        """
        if not isinstance(path, str | os.PathLike):
            raise refusal("path", path, "the name of a file")
        choices = flag("plain", plain), whole("samples", samples), flag("edges", edges), number("feed", feed)
        self._document.save(path, self._sources(), *choices, _lines("before", before), _lines("after", after))

    def to_json(self) -> str:
        """The result in batten's JSON format, as the program writes it. It holds neither the points nor `proved`.

        Its report counts the points curve by curve, which after `split="gaps"` may differ from their given order.
        """
        return self._document.to_json()

    @staticmethod
    def from_json(text: str | bytes) -> "Result":
        """Reads batten's JSON. The result has no points, so its `parameters` are empty."""
        document = read_document(text)
        return Result(document, Report._of(document.report()))

    def __repr__(self) -> str:
        said = [self._document.summary(), *filter(None, [self.report.message]), *self.report.notes]
        return f"<batten.Result {self.report.status}: {'; '.join(said)}>"

    def _repr_svg_(self) -> str | None:
        can_be_drawn = all(curve.dimension <= 3 for curve in self.curves)
        return self._document.picture(self._sources()) if can_be_drawn else None
