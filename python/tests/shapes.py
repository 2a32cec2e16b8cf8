"""Points for the tests, and measures that use only NumPy and SciPy."""

import numpy as np
from scipy.spatial import KDTree


def flower(count=600, size=1.0, petals=5):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return size * (1 + 0.2 * np.cos(petals * angles))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def ellipse(width=2.0, count=200):
    return flower(count, petals=0) / 1.2 * [width, 1]


def wave(count=200):
    x = np.linspace(0, 6, count)
    return np.column_stack([x, np.sin(x)])


def rectangle(steps=20):
    ends = np.array([[0, 0], [2, 0], [2, 1], [0, 1], [0, 0]], float)
    return np.vstack([np.linspace(ends[k], ends[k + 1], steps, endpoint=False) for k in range(4)])


def dense(curve, count=20_001):
    return np.linspace(curve.start, curve.end, count)


def distances(curve, points):
    return KDTree(curve.to_scipy()(dense(curve, 200_001))).query(points)[0]


def curvature(spline, t):
    first, second = spline(t, 1), spline(t, 2)
    return (first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]) / np.linalg.norm(first, axis=-1) ** 3


def errors(result, points):
    """The distance of each point from the place of its curve that the result names."""
    places = np.array([curve.to_scipy()(result.parameters) for curve in result.curves])
    return np.linalg.norm(places[result.curve_indices, np.arange(len(points))] - points, axis=1)
