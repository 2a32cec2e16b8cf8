"""Sets `Drivable` beside SciPy's SLSQP, on the aisles of bench/driving.cpp.

SLSQP gets the problem as a user would write it: the control points of a cubic with even knots are the unknowns, the
objective is the bending energy, and the limits hold at samples. It starts from a least-squares fit, has as many control
points as batten's curve and a half more, and finds its derivatives by differences.
"""

import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.optimize import minimize
from scipy.spatial import cKDTree

Array = NDArray[np.floating[Any]]

SAMPLES_PER_SPAN = 12
MARGIN = 1.02  # The limits hold only at the samples.


class Polyline:
    """Signed distances from a polyline with short segments, positive on its left."""

    def __init__(self, points: Array) -> None:
        self.starts, self.chords = points[:-1], np.diff(points, axis=0)
        self.middles = cKDTree(self.starts + self.chords / 2)

    def offsets(self, points: Array) -> Array:
        nearest = self.middles.query(points)[1]
        chords, ways = self.chords[nearest], points - self.starts[nearest]
        along = np.clip((ways * chords).sum(axis=1) / (chords**2).sum(axis=1), 0, 1)
        distances = np.linalg.norm(ways - along[:, None] * chords, axis=1)
        return np.asarray(np.copysign(distances, cross(chords, ways)))


@dataclass(frozen=True)
class Aisle:
    tolerance: float
    radius: float
    clearance: float
    last_heading: Array
    path: Array
    left: Polyline
    right: Polyline


def cross(a: Array, b: Array) -> Array:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def basis(count: int, at: Array, order: int = 0) -> Array:
    """A derivative of each of so many basis functions, at each parameter."""
    knots = np.r_[0, 0, 0, np.linspace(0, 1, count - 2), 1, 1, 1]
    return np.asarray(BSpline(knots, np.eye(count), 3)(at, order))


def solve(aisle: Aisle, count: int) -> Array:
    """The control points that SLSQP finds."""
    at = np.linspace(0, 1, SAMPLES_PER_SPAN * (count - 3) + 1)
    values, firsts, seconds = (basis(count, at, order) for order in range(3))
    lengths = np.r_[0, np.cumsum(np.linalg.norm(np.diff(aisle.path, axis=0), axis=1))]
    start = np.linalg.lstsq(basis(count, lengths / lengths[-1]), aisle.path, rcond=None)[0]
    first, last, path = aisle.path[0], aisle.path[-1], Polyline(aisle.path)

    def control(x: Array) -> Array:
        return np.vstack([first, first + [x[0], 0], x[2:].reshape(-1, 2), last - x[1] * aisle.last_heading, last])

    def bending(x: Array) -> tuple[Array, Array]:
        speeds = np.linalg.norm(firsts @ control(x), axis=1)
        return cross(firsts @ control(x), seconds @ control(x)) / speeds**3, speeds

    def energy(x: Array) -> float:
        curvatures, speeds = bending(x)
        return float((curvatures**2 * speeds).mean())

    def room(x: Array) -> Array:
        points, turns = values @ control(x), bending(x)[0] * aisle.radius * MARGIN
        walls = np.r_[-aisle.left.offsets(points), aisle.right.offsets(points)] - aisle.clearance * MARGIN
        return np.asarray(np.r_[1 - turns, 1 + turns, walls, aisle.tolerance - abs(path.offsets(points))])

    leg = lengths[-1] / (3 * (count - 3))
    found = minimize(energy, np.r_[leg, leg, start[2:-2].ravel()], method="SLSQP", tol=1e-3,
                     constraints={"type": "ineq", "fun": room})  # fmt: skip
    return control(found.x)


def reached(aisle: Aisle, control: Array) -> tuple[float, float]:
    """The least radius and the least clearance, at close samples."""
    values, firsts, seconds = (basis(len(control), np.linspace(0, 1, 4001), order) @ control for order in range(3))
    radius = 1 / abs(cross(firsts, seconds) / np.linalg.norm(firsts, axis=1) ** 3).max()
    return float(radius), float(min(-aisle.left.offsets(values).max(), aisle.right.offsets(values).min()))


def run(program: Path) -> None:
    print(subprocess.check_output([program], text=True))
    lines = [np.array(line.split(), float) for line in subprocess.check_output([program, "list"]).splitlines()]
    ours, theirs = [], []
    for settings, path, left, right in zip(*[iter(lines)] * 4, strict=True):
        walls = Polyline(left.reshape(-1, 2)), Polyline(right.reshape(-1, 2))
        aisle = Aisle(settings[0], settings[1], settings[2], settings[3:5], path.reshape(-1, 2), *walls)
        started = time.perf_counter()
        control = solve(aisle, round(1.5 * settings[5]))
        seconds = time.perf_counter() - started
        radius, clearance = reached(aisle, control)
        ours.append([settings[6] >= aisle.radius, *settings[5:]])
        theirs.append([radius >= aisle.radius and clearance >= aisle.clearance, len(control), radius, seconds])
    print("| Three bends | Drivable | Control points | Least radius | Time |\n|---|---|---|---|---|")
    for name, rows in (("batten", ours), ("SLSQP", theirs)):
        _, size, radius, seconds = np.median(rows, axis=0)
        drivable = f"{sum(bool(row[0]) for row in rows)} of {len(rows)}"
        print(f"| {name} | {drivable} | {size:.0f} | {radius:.2f} m | {1e3 * seconds:.3g} ms |")
    print()
