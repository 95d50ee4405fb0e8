"""The tables that only structural work reads. docs/structure.md explains each key."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from winder.design.table import (
    KG_PER_M3,
    KN,
    KN_PER_M,
    MM,
    MPA,
    Dimension,
    Flag,
    Station,
    Table,
    refusal,
)

MAX_POINT_LOADS = 200
MIN_SPAN_MM = 100.0

Force = Annotated[float, Field(strict=True, ge=0, le=1e6), KN]
LineLoad = Annotated[float, Field(strict=True, ge=0, le=1e6), KN_PER_M]
LoadFactor = Annotated[float, Field(strict=True, ge=1, le=10)]
SpanRatio = Annotated[float, Field(strict=True, ge=10, le=10_000)]


class Concrete(Table):
    """What the beam is cast of, and where it stands."""

    strength: Annotated[float, Field(strict=True, ge=5, le=200), MPA]
    """Of a cylinder."""
    density: Annotated[float, Field(strict=True, ge=2000, le=6000), KG_PER_M3] = 2400.0
    """For the beam's own weight."""
    exposed: Flag = False
    """To earth or weather, which ages the fibres."""
    aggregate: Annotated[float, Field(strict=True, ge=1, le=200), MM] | None = None
    """The largest stone, which must pass between the bars."""
    link_cover: Dimension | None = None
    """The least cover allowed to the outside of the links."""


class _Load(Table):
    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if all(getattr(self, key) is None for key in ("dead", "live")):
            raise refusal("this load has no size", "Give dead, live or both.", "dead")
        return self


class PointLoad(_Load):
    """One load, anywhere on the beam."""

    at: Station
    """Its station."""
    dead: Force | None = None
    """Unfactored."""
    live: Force | None = None
    """Unfactored."""


class SpreadLoad(_Load):
    """An even load on any stretch of the beam."""

    start: Station = Field(alias="from")
    """Its first station."""
    to: Station
    """Its last station."""
    dead: LineLoad | None = None
    """Unfactored."""
    live: LineLoad | None = None
    """Unfactored."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.to - self.start < 1:
            remedy = "Give the left station as from, at least 1 mm before to."
            raise refusal(f"{self.start:g} to {self.to:g} is no stretch", remedy, "to")
        return self


class Loading(Table):
    """Downward service loads on a beam with two supports."""

    supports: tuple[Station, Station]
    """The stations of their centres, the left one first."""
    bearing: Dimension | None = None
    """The supports' length along the beam."""
    dead: LineLoad | None = None
    """Between the supports, unfactored."""
    live: LineLoad | None = None
    """Between the supports, unfactored."""
    points: Annotated[tuple[Station, ...], Field(max_length=MAX_POINT_LOADS)] = ()
    """The stations of equal point loads between the supports."""
    point_dead: Force | None = None
    """At each of points, unfactored."""
    point_live: Force | None = None
    """At each of points, unfactored."""
    point: Annotated[tuple[PointLoad, ...], Field(max_length=MAX_POINT_LOADS)] = ()
    """Unequal point loads."""
    spread: Annotated[tuple[SpreadLoad, ...], Field(max_length=MAX_POINT_LOADS)] = ()
    """Loads on part of the beam."""
    point_bearing: Dimension | None = None
    """The length along the beam of the plate under a point load."""
    add_self_weight: Flag = True
    """False where the dead loads include it already."""
    dead_factor: LoadFactor = 1.2
    """On dead load, with live load."""
    live_factor: LoadFactor = 1.6
    """On live load."""
    dead_alone_factor: LoadFactor = 1.4
    """On dead load, with no live load."""
    sustained_live: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.2
    """The share of the live load that stays for good."""
    deflection_limit: SpanRatio = 240.0
    """The sag under dead and live load may be the span over this."""
    long_term_limit: SpanRatio | None = None
    """The same for the sag from live load and creep. If left out, deflection_limit."""
    crack_limit: Annotated[float, Field(strict=True, ge=0.05, le=2), MM] | None = None
    """The widest crack allowed. If left out, 0.7 mm, or 0.5 in exposed concrete."""
    brace_spacing: Dimension | None = None
    """How far apart the beam is held sideways. If left out, only at its supports."""
    tested_anchorage: Annotated[float, Field(strict=True, ge=0.1, le=10_000), KN] | None = None
    """The force at which one bottom bar slipped in a test of these ends."""
    flexure_first: Flag | None = None
    """True fails a beam that shear or slip would break before flexure."""

    @property
    def has_magnitudes(self) -> bool:
        """False where only the loads' places are given, so that there is nothing to judge."""
        return any(load is not None for load in self._loads)

    @property
    def point_loads(self) -> tuple[PointLoad, ...]:
        """Those of `points` and of `point`, alike."""
        dead, live = self.point_dead, self.point_live
        equal = (PointLoad.model_construct(at=x, dead=dead, live=live) for x in self.points)
        return (*equal, *self.point)

    @property
    def spread_loads(self) -> tuple[SpreadLoad, ...]:
        """Those of `dead` and `live` and of `spread`, alike."""
        if self.dead is None and self.live is None:
            return self.spread
        left, right = self.supports
        whole = SpreadLoad.model_construct(start=left, to=right, dead=self.dead, live=self.live)
        return (whole, *self.spread)

    @property
    def _loads(self) -> tuple[float | None, ...]:
        placed = [(load.dead, load.live) for load in self.point]
        placed += [(load.dead, load.live) for load in self.spread]
        sizes = (size for pair in placed for size in pair)
        return self.dead, self.live, self.point_dead, self.point_live, *sizes

    @model_validator(mode="after")
    def _check(self) -> Self:
        left, right = self.supports
        if right - left < MIN_SPAN_MM:
            remedy = f"Give the left one first, in mm, at least {MIN_SPAN_MM:g} before the right."
            raise refusal(f"{left:g} to {right:g} is no span", remedy, "supports")
        if self.bearing and self.bearing >= right - left:
            remedy = "Give the length of one support along the beam, in mm."
            raise refusal(f"supports {self.bearing:g} long leave no span", remedy, "bearing")
        for number, x in enumerate(self.points, start=1):
            if not left + 1 <= x <= right - 1:
                problem = f"a load at {x:g} is not between the supports at {left:g} and {right:g}"
                remedy = (
                    "Measure it from the beam's left end. For a load on an overhang, add a "
                    "[[loading.point]] table."
                )
                raise refusal(problem, remedy, f"points[{number}]")
        weighed = self.point_dead is not None or self.point_live is not None
        if weighed and not self.points:
            raise refusal("the point loads have no place", "List their stations.", "points")
        if self.points and self.has_magnitudes and not weighed:
            problem = "beside other loads, these point loads need a size too"
            raise refusal(problem, "Give point_dead or point_live, in kN each.", "points")
        loaded = self.add_self_weight or any(load and load >= 1e-6 for load in self._loads)
        if self.has_magnitudes and not loaded:
            raise refusal("every load is zero", "Give a load, or leave them all out.", "dead")
        return self
