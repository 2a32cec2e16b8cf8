"""Long curves that run close beside themselves, or are rough at every scale. More points make each one larger."""

import cmath
import math
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate

from cli import Outline


@dataclass(frozen=True)
class Shape:
    name: str
    make: Callable[[int], list[Outline]]
    count: int  # The smaller number of points.
    words: str  # The program's command and flags.


def outline(points: Iterable[complex]) -> Outline:
    return [(point.real, point.imag) for point in points]


def spiral(count: int) -> list[Outline]:
    """Its turns are 1 apart, and have 100 points each."""
    return [outline(cmath.rect(5 + i / 100, math.tau * i / 100) for i in range(count))]


def displace(heights: list[float], first: int, last: int, dice: random.Random) -> None:
    """Fills in the heights between two indices by midpoint displacement, with a Hurst exponent of 0.75."""
    if last - first > 1:
        middle = (first + last) // 2
        heights[middle] = dice.gauss((heights[first] + heights[last]) / 2, 0.3 * (last - first) ** 0.75)
        displace(heights, first, middle, dice)
        displace(heights, middle, last, dice)


def coast(count: int) -> list[Outline]:
    """An island. Each point has its own direction from the centre, so the coast never crosses itself.

    The relief is a fixed share of the radius, so a larger island is rougher from one point to the next.
    """
    heights, dice, radius = [0.0] * (count + 1), random.Random(1), count / 20
    relief = 3 / count**0.75
    for quarter in range(4):
        displace(heights, quarter * count // 4, (quarter + 1) * count // 4, dice)
    return [outline(cmath.rect(radius * math.exp(relief * heights[i]), math.tau * i / count) for i in range(count))]


def hatch(count: int) -> list[Outline]:
    """One path of strokes to and fro at 45 degrees. They are 1000 long and 1 apart, and only their ends are given."""
    slant = cmath.rect(1, math.pi / 4)
    return [outline(slant * complex((0, 1000, 1000, 0)[i % 4], i // 2) for i in range(count))]


def rings(count: int) -> list[Outline]:
    """Wavy rings of 60 points around one centre, about 1 apart."""
    angles = [math.tau * i / 60 for i in range(60)]
    unit = [cmath.rect(1 + 0.2 * math.sin(3 * angle), angle) for angle in angles]
    return [outline(size * point for point in unit) for size in range(10, 10 + count // 60)]


def steps(count: int) -> list[Outline]:
    """A rising graph. Its steps have a Pareto distribution of infinite variance, moved to start at 0."""
    dice = random.Random(1)
    return [list(enumerate(accumulate(dice.paretovariate(1.5) - 1 for _ in range(count))))]


SHAPES = (
    Shape("Spiral", spiral, 10_000, "fit -t 0.01"),
    Shape("Fractal coast", coast, 20_000, "fit -t 1 --closed"),
    Shape("Diagonal hatch", hatch, 1_000, "fit -t 0.3"),
    Shape("Nested rings", rings, 6_000, "fit -t 2 --closed --split blank"),
    Shape("Monotone graph", steps, 2_000, "graph -t 0.5 --monotone increasing"),
)
