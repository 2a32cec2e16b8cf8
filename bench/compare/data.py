"""The point sets that the benchmarks fit."""
import math
import random
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Each bundled file: whether it is closed, and a tolerance. For traced outlines that is a pixel; for the others, about
# a thousandth of their size or less.
BUNDLED = {
    "africa": (True, 1),
    "horse": (True, 1),
    "iceland": (True, 0.034),
    "madagascar": (True, 0.046),
    "serif-S": (True, 0.92),
    "serif-ampersand": (True, 1.1),
    "circle": (True, 0.001),
    "flower": (True, 0.001),
    "heart": (True, 0.01),
    "peanut": (True, 0.001),
    "superellipse": (True, 0.00014),
    "lissajous": (True, 0.00014),
    "tight-spiral": (False, 0.0001),
    "helix": (False, 0.001),
    "lorenz": (False, 0.068),
    "crown": (True, 0.01),
    "rectangle": (True, 0.01),
    "triangle": (True, 0.01),
}

# The smooth shapes on which kurbo is measured, and their tolerances.
FINE = {
    "circle": (1e-3, 1e-5, 1e-6),
    "flower": (1e-3, 1e-5, 1e-6),
    "peanut": (1e-3, 1e-5, 1e-6),
    "lissajous": (0.0014, 0.00014, 1e-5, 1e-6),
    "superellipse": (0.00014, 1e-5, 1e-6),
    "tight-spiral": (1e-3, 1e-4, 1e-5, 1e-6),
}


@dataclass
class Case:
    name: str
    points: list
    closed: bool
    tolerance: float


def bundled(name):
    lines = (ROOT / "bench" / "data" / f"{name}.csv").read_text().splitlines()[1:]
    points = [tuple(map(float, line.split(","))) for line in lines]
    closed, tolerance = BUNDLED[name]
    # FITPACK refuses a point that repeats the one before it.
    points = [point for i, point in enumerate(points) if point != points[i - 1] or (i == 0 and not closed)]
    return Case(name, points, closed, tolerance)


def dense_cases():
    """The bundled sets that have enough points to time, and for a cubic peer to fit."""
    return [case for case in map(bundled, BUNDLED) if len(case.points) >= 100]


def fine_cases(name: str) -> list[Case]:
    return [replace(bundled(name), tolerance=value) for value in FINE.get(name, ())]


def stroke(seed):
    """A pen stroke of 50 points, in pixels, with a little tremor."""
    dice = random.Random(seed)
    x, y, heading, turn, points = 0, 0, dice.uniform(0, math.tau), 0, []
    for _ in range(50):
        points.append((x + dice.uniform(-0.3, 0.3), y + dice.uniform(-0.3, 0.3)))
        turn = 0.9 * turn + dice.uniform(-0.08, 0.08)
        heading += turn
        x, y = x + 5 * math.cos(heading), y + 5 * math.sin(heading)
    return Case("stroke", points, False, 1)


def track(count, length=None):
    """A winding path with a little noise. Unless its length is given, more points make it longer."""
    noise = random.Random(1)
    step = (length or count / 200) / count
    points = []
    for i in range(count):
        s = i * step
        x = s + 2.5 * math.sin(1.3 * s) + math.cos(2.9 * s)
        y = 3.5 * math.cos(0.67 * s) + 2 * math.sin(2.1 * s)
        points.append((x + noise.uniform(-0.002, 0.002), y + noise.uniform(-0.002, 0.002)))
    return Case("track", points, False, 0.02)
