"""What a fit reached."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Remark:
    """A message or a note, in a form that a program can act on."""

    code: str
    """What kind of thing is said, such as "looks_unordered". Later releases may add codes."""
    text: str
    points: list[int]
    """The indices of the points that it is about."""


@dataclass(frozen=True)
class Report:
    """How a fit ended. Errors are distances in the points' units, and indices count the points as they were given."""

    status: Literal["ok", "not_reached", "beyond_precision", "stopped", "not_one_curve", "uncertain"]
    promise_kept: bool
    """True with "ok", and for a fit that the time limit stopped with a valid curve."""
    points: int
    """How many points were measured."""
    max_error: float
    rms_error: float
    mean_error: float
    max_bulge: float
    """How far the curve goes from the polyline through the points, overestimated by at most a tenth."""
    worst_point: int
    seconds: float
    noise: float
    """With `tolerance="auto"`, the estimated standard deviation of each coordinate's noise."""
    outliers: list[int]
    """The points that were left out. The errors do not count them."""
    cause: Remark
    """`message` with its code and its points."""
    remarks: list[Remark]
    """`notes`, each with its code and its points."""

    @staticmethod
    def _of(fields: dict[str, Any]) -> "Report":
        cause, remarks = Remark(*fields.pop("cause")), [Remark(*own) for own in fields.pop("remarks")]
        return Report(**fields, cause=cause, remarks=remarks)

    @property
    def message(self) -> str:
        """Why the status is not "ok". Otherwise it is empty."""
        return self.cause.text

    @property
    def notes(self) -> list[str]:
        """What you should know that does not change the status."""
        return [remark.text for remark in self.remarks]
