"""Points as a request takes them: one table, with the number of each row's outline."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from ._values import Floats, Indices, floats

MOST_COORDINATES = 8


class Points(NamedTuple):
    table: Floats
    sizes: list[int] | None  # Of the outlines, if a list of those was given.

    def outlines(self) -> Indices | None:
        return None if self.sizes is None else np.repeat(np.arange(len(self.sizes), dtype=np.uintp), self.sizes)


def table_of(name: str, values: object) -> Floats:
    table = floats(name, values)
    if table.ndim == 3 and table.shape[1] == 1:  # As OpenCV gives a contour.
        table = table[:, 0]
    if table.size == 0:
        raise ValueError(f"{name} is empty")
    if table.ndim != 2:
        raise ValueError(f"{name} has the shape {table.shape}: it must have a row for each point, such as (n, 2)")
    if table.shape[1] > MOST_COORDINATES >= len(table):
        raise ValueError(f"{name} has the shape {table.shape}: it must have a row for each point, so transpose it")
    return table


def holds_outlines(values: Any) -> bool:
    """Whether the values are several arrays of points, and not one."""
    is_ragged = getattr(values, "dtype", None) == np.dtype(object) and np.ndim(values) == 1
    if not is_ragged and not isinstance(values, list | tuple):
        return np.ndim(values) == 3 and np.shape(values)[1] != 1
    first: Any = next(iter(values), None)
    try:
        return np.ndim(first) >= 2 and (np.shape(first)[0] != 1 or any(len(own) != 1 for own in values))
    except (TypeError, ValueError):  # Its rows differ in length, which `table_of` will say.
        return True


def joined(name: str, outlines: Any) -> Points:
    tables = [table_of(f"{name}[{k}]", own) for k, own in enumerate(outlines)]
    for k, table in enumerate(tables):
        if table.shape[1] != tables[0].shape[1]:
            raise ValueError(f"{name}[{k}] has {table.shape[1]} coordinates, and {name}[0] has {tables[0].shape[1]}")
    return Points(np.concatenate(tables), [len(table) for table in tables])


def points_of(name: str, values: Any) -> Points:
    """One array of points, or several."""
    if holds_outlines(values):
        return joined(name, values if isinstance(values, list | tuple | np.ndarray) else np.asarray(values))
    table = table_of(name, values)
    if isinstance(values, list | tuple) and len(table) <= 3 < table.shape[1]:  # As splprep takes them.
        said = f"{name} is read as {len(table)} points with {table.shape[1]} coordinates each"
        warnings.warn(f"{said}: transpose it if those are x and y, or give an array if it is right", stacklevel=4)
    return Points(table, None)


def in_plane(name: str, points: Points) -> Points:
    if points.table.shape[1] != 2:
        raise ValueError(f"{name} has {points.table.shape[1]} coordinates: it must have 2")
    return points


def obstacles_of(values: Any) -> Points:
    """Polylines. Those of one point each are a scan, so their array is not taken for a contour."""
    if isinstance(values, list | tuple | np.ndarray) and len(values) == 0:
        return Points(np.empty((0, 2)), [])
    points = in_plane("obstacles", points_of("obstacles", values))
    if points.sizes is not None:
        return points
    count = len(points.table)
    return Points(points.table, [1] * count if np.ndim(values) == 3 else [count])
