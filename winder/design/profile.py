"""A size that varies along the beam."""

from itertools import pairwise
from typing import Annotated, Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from winder import limits
from winder.arrays import Floats
from winder.design.references import ProfileFile, follow
from winder.design.sources import Sources
from winder.design.table import MM, Station, Table, refusal
from winder.design.text import show

Points = Annotated[
    tuple[tuple[Station, Station], ...], Field(min_length=1, max_length=limits.MAX_PROFILE_POINTS)
]


class Curve(Table):
    """[station, value] points joined in one of three ways; level beyond the outer points."""

    linear: Points | None = None
    """Straight lines between the points."""
    smooth: Points | None = None
    """A cubic through the points that never overshoots."""
    parabola: Points | None = None
    """The parabola through exactly three points."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(points is not None for points in (self.linear, self.smooth, self.parabola)) != 1:
            raise refusal("a profile has one kind", "Give linear, smooth, parabola or file.")
        if self.parabola and len(self.parabola) != 3:
            raise refusal("a parabola takes three points", "Give three, or use smooth.", "parabola")
        for (before, _), (after, _) in pairwise(self.points):
            if after - before < 1e-3:
                problem = f"station {after:g} follows {before:g}"
                raise refusal(problem, "List the points from left to right, each station once.")
        return self

    @property
    def points(self) -> tuple[tuple[float, float], ...]:
        return self.linear or self.smooth or self.parabola or ()

    def lowest(self) -> tuple[float, float]:
        """The station and the value at which the profile is least."""
        xs = np.array([x for x, _ in self.points])
        if self.parabola:
            xs = np.r_[xs, np.linspace(xs[0], xs[-1], 201)]
        values = self.at(xs)
        return float(xs[values.argmin()]), float(values.min())

    def at(self, x_mm: ArrayLike) -> Floats:
        xs, values = np.array(self.points, dtype=float).T
        x = np.clip(np.asarray(x_mm, dtype=float), xs[0], xs[-1])
        if self.parabola:
            slopes = np.diff(values) / np.diff(xs)
            bend = (slopes[1] - slopes[0]) / (xs[2] - xs[0])
            return np.asarray(values[0] + (x - xs[0]) * (slopes[0] + bend * (x - xs[1])))
        if self.smooth and len(xs) > 2:
            return _monotone_cubic(xs, values, x)
        return np.asarray(np.interp(x, xs, values))


def _as_curve(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, dict) and value.keys() & ProfileFile.model_fields:
        from winder.design.tables.points import read_points

        table, path = follow(ProfileFile, value, info)
        points = read_points(path, info.field_name or "depth", table, cast(Sources, info.context))
        return {table.kind: points}
    if isinstance(value, dict | Curve):
        return value
    value = MM.convert(value, info)
    if type(value) not in (int, float) or not abs(value) <= limits.MAX_LENGTH_MM:
        remedy = "Give a finite number in mm, or a table such as { linear = [[0, 100], ...] }."
        raise refusal(f"{show(value)} is not a profile", remedy)
    return {"linear": [[0, value]]}


Profile = Annotated[
    Curve, BeforeValidator(_as_curve, json_schema_input_type=Station | Curve | ProfileFile)
]


def _monotone_cubic(xs: Floats, values: Floats, x: Floats) -> Floats:
    """Fritsch and Butland's interpolant (PCHIP): it never overshoots its points."""
    gaps = np.diff(xs)
    slopes = np.diff(values) / gaps
    left, right = slopes[:-1], slopes[1:]
    weight = (2 * gaps[1:] + gaps[:-1]) / (3 * (gaps[1:] + gaps[:-1]))
    tangents = np.zeros_like(xs)
    mean = weight * right + (1 - weight) * left
    np.divide(left * right, mean, out=tangents[1:-1], where=left * right > 0)
    for end, inner in ((0, 1), (-1, -2)):
        guess = slopes[end] + (slopes[end] - slopes[inner]) * gaps[end] / (gaps[end] + gaps[inner])
        tangents[end] = np.median([0.0, guess, 3 * slopes[end]])
    i = np.clip(np.searchsorted(xs, x) - 1, 0, len(gaps) - 1)
    t = (x - xs[i]) / gaps[i]
    bow = (1 - t) * (tangents[i] - slopes[i]) - t * (tangents[i + 1] - slopes[i])
    return np.asarray(values[i] + gaps[i] * t * (slopes[i] + (1 - t) * bow))
