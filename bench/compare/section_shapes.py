"""Sets of sections, to be fitted with common knots."""

import math
import random
from collections.abc import Callable

from cli import Outline

Sections = list[Outline]


def airfoil(dice: random.Random) -> Outline:
    """A NACA four-digit thickness on a parabolic camber line, from the tail over the nose and back. The chord is 1."""
    thickness, camber, stations = dice.uniform(0.08, 0.2), dice.uniform(0, 0.06), dice.randint(60, 120)
    points = []
    for i in range(-stations, stations + 1):
        x = (1 - math.cos(math.pi * i / stations)) / 2
        half = 5 * thickness * (0.2969 * math.sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))))
        points.append((x, 4 * camber * x * (1 - x) + (half if i < 0 else -half)))
    return points


def loop(count: int, start: float, radius: Callable[[float], float]) -> Outline:
    angles = (start + math.tau * i / count for i in range(count))
    return [(radius(angle) * math.cos(angle), radius(angle) * math.sin(angle)) for angle in angles]


def cam(dice: random.Random) -> Outline:
    """A unit circle with one lobe. Its points start anywhere."""
    lift, sharpness, nose = dice.uniform(0.2, 0.6), dice.uniform(2, 8), dice.uniform(-0.4, 0.4)
    count, start = dice.randint(200, 400), dice.uniform(0, math.tau)
    return loop(count, start, lambda angle: 1 + lift * math.exp(sharpness * (math.cos(angle - nose) - 1)))


def sets_of_four(make: Callable[[random.Random], Outline]) -> list[Sections]:
    return [[make(dice) for _ in range(4)] for dice in map(random.Random, range(36))]


def duct_slice(along: float) -> Outline:
    """A superellipse: a unit circle at 0, and a rounded rectangle twice as wide at 1."""
    power, width = 2 + 4 * along, 1 + along
    return loop(300, 0, lambda a: math.pow(abs(math.cos(a) / width) ** power + abs(math.sin(a)) ** power, -1 / power))


def duct(slices: int) -> Sections:
    return [duct_slice(i / (slices - 1)) for i in range(slices)]
