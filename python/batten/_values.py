"""Turns what a caller gives into numbers and arrays. Each function takes the argument's name, for its complaint."""

import operator
import reprlib
from collections.abc import Collection, Sequence
from datetime import date, datetime, timedelta, timezone
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uintp]
T = TypeVar("T")

LARGEST_WHOLE = 2**31 - 1  # The library's `int`.


def refusal(name: str, value: object, rule: str) -> ValueError:
    return ValueError(f"{name} is {reprlib.repr(value)}: it must be {rule}")


def flag(name: str, value: object) -> bool:
    if isinstance(value, bool | np.bool_) or (isinstance(value, int | np.integer) and value in (0, 1)):
        return bool(value)
    raise refusal(name, value, "True or False")


def whole(name: str, value: Any, largest: int = LARGEST_WHOLE) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or np.ndim(value) > 0:
        raise refusal(name, value, "a whole number")
    if not 0 <= operator.index(value) <= largest:
        raise refusal(name, value, "0 or more" if value < 0 else f"at most {largest}")
    return operator.index(value)


def number(name: str, value: object) -> float:
    if type(value) is float:
        return value
    if value is None or isinstance(value, bool | str | bytes) or (array := floats(name, value)).ndim > 0:
        raise refusal(name, value, "a number")
    return float(array)


def word(name: str, value: object, choices: Collection[str] = ()) -> str:
    if not isinstance(value, str) or (choices and value not in choices):
        raise refusal(name, value, " or ".join(map(repr, choices)) or "a string")
    return value.encode(errors="replace").decode()  # Half a surrogate pair has no UTF-8.


def is_masked(array: Any) -> bool:
    """Whether a masked array hides any value. With named fields, its mask has those too."""
    return hasattr(array, "mask") and any(np.asarray(array.mask).tobytes())


def _seconds(name: str, value: Any) -> object:
    """A date or a duration as a number. A date with no time zone is in UTC, as in NumPy."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return float(floats(name, value))
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, datetime):
        aware = value if value.tzinfo else value.replace(tzinfo=timezone.utc)
        return (aware - datetime.fromtimestamp(0, timezone.utc)).total_seconds()
    return _seconds(name, np.datetime64(value)) if isinstance(value, date) else value


def floats(name: str, values: Any) -> Floats:
    """The values as doubles, row after row. They are not copied if they are that already.

    Dates become seconds since 1970, and durations seconds. A masked value is refused, since NumPy would unmask it.
    """
    if isinstance(values, np.ndarray) and is_masked(values):
        raise ValueError(f"{name} has masked values: leave out their rows")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} is no array of numbers: its rows must have equal lengths") from None
    if array.dtype.names:
        fields = [floats(name, array[field]).reshape(*array.shape, -1) for field in array.dtype.names]
        return np.concatenate(fields, axis=-1)
    if array.dtype == object:
        array = np.asarray(np.frompyfunc(lambda value: _seconds(name, value), 1, 1)(array))
    if array.dtype.kind == "m" and np.datetime_data(array.dtype)[0] in ("Y", "M"):
        raise ValueError(f"{name} is in years or months, which differ in length: give it in days")
    if array.dtype.kind in "Mm":
        start = np.datetime64(0, "s") if array.dtype.kind == "M" else np.timedelta64(0, "s")
        array = np.asarray((array - start) / np.timedelta64(1, "s"))
    if array.dtype.kind == "c":
        raise ValueError(f"{name} holds complex numbers: for points, give np.column_stack([z.real, z.imag])")
    try:
        return np.require(array, np.float64, ("C", "A"))
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold numbers: {error}") from None


def finite(name: str, values: object) -> Floats:
    array = floats(name, values)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds {array[~np.isfinite(array)].flat[0]}: it must be finite")
    return array


def row(name: str, values: object) -> Floats:
    """Values in one dimension, which a single column also is."""
    array = floats(name, values)
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim != 1:
        raise ValueError(f"{name} has the shape {array.shape}: it must have one dimension")
    return array


def indices(name: str, values: Any, count: int) -> Indices:
    """Indices into so many points, as NumPy takes them: negative ones count from the end, and a mask picks."""
    picked = row(name, [values] if np.isscalar(values) else values)
    given = np.asarray(values)
    if given.dtype == bool or (given.size > 0 and all(isinstance(own, bool | np.bool_) for own in given.flat)):
        if len(picked) != count:
            raise ValueError(f"{name} is a mask of {len(picked)} values: there are {count} points")
        return np.flatnonzero(picked).astype(np.uintp)
    if len(picked) == count > 2 and np.isin(picked, (0, 1)).all():
        raise ValueError(f"{name} holds a 0 or a 1 for each point: to use it as a mask, convert it to bool")
    wrong = picked[(picked != np.floor(picked)) | (picked < -count) | (picked >= count)]
    if len(wrong) > 0:
        raise ValueError(f"{name} holds {wrong[0]:g}: it must hold indices of the {count} points")
    return np.where(picked < 0, picked + count, picked).astype(np.uintp)


def frozen(array: Floats) -> Floats:
    """A copy that cannot be changed."""
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def only(items: Sequence[T], noun: str, owner: str, advice: str) -> T:
    if len(items) != 1:
        raise ValueError(f"{owner} has {len(items)} {noun}, not one: {advice}" if advice else f"{owner} has no {noun}")
    return items[0]
