"""Lines and circular arcs in the plane."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._values import Floats, finite


@dataclass(frozen=True)
class Move:
    """A line or an arc: one move of a machine."""

    start: tuple[float, float]
    end: tuple[float, float]
    centre: tuple[float, float] | None = None
    """That of an arc. A line has none."""
    sweep: float = 0.0
    """The angle that an arc turns through, in radians: positive anticlockwise, and 2 pi for a whole circle."""

    @property
    def radius(self) -> float:
        """That of an arc. For a line it is infinite."""
        return math.inf if self.centre is None else math.dist(self.start, self.centre)

    @property
    def length(self) -> float:
        """The distance along it."""
        return math.dist(self.start, self.end) if self.centre is None else self.radius * abs(self.sweep)


@dataclass(frozen=True, repr=False)
class ArcPath:
    """Moves, each of which starts exactly where the one before it ends."""

    moves: tuple[Move, ...]
    closed: bool = False

    @staticmethod
    def _of(table: Floats, closed: bool) -> "ArcPath":
        moves = (
            Move((x0, y0), (x1, y1), (cx, cy) if sweep else None, sweep)
            for x0, y0, x1, y1, cx, cy, sweep in np.asarray(table).tolist()
        )
        return ArcPath(tuple(moves), closed)

    def __call__(self, t: ArrayLike) -> Floats:
        """The points at the parameters `t`. Move k runs from k to k + 1."""
        at = finite("t", t)
        rows = [(*move.start, *move.end, *(move.centre or (0, 0)), move.sweep) for move in self.moves]
        table = finite("moves", rows).reshape(len(rows), 7)
        return _core.points_on_path(table, self.closed, at).reshape(*at.shape, 2)

    def __repr__(self) -> str:
        lines = sum(move.centre is None for move in self.moves)
        return f"<batten.ArcPath: {'closed' if self.closed else 'open'}, {lines} lines, {len(self.moves) - lines} arcs>"
