"""The [beam] table: the concrete."""

from typing import Any, Self

from pydantic import ValidationInfo, model_validator

from winder.design.profile import Profile
from winder.design.table import Dimension, Size, Table, refusal
from winder.design.units import LENGTH


class Flange(Table):
    """The slab of a T beam."""

    width: Dimension
    """From one edge to the other."""
    depth: Dimension
    """Its thickness."""


class Beam(Table):
    """The concrete. Its top is level."""

    length: Dimension
    """Of the beam and its bars."""
    width: Profile
    """The web's width; with bottom_width, its width at the top."""
    depth: Profile
    """The overall depth."""
    cover: Size
    """From the concrete's face to the bars."""
    flange: Flange | None = None
    """Makes it a T beam."""
    bottom_width: Profile | None = None
    """The web's width at the soffit, for a V-shaped web."""
    diameter: Dimension | None = None
    """Of a round member, instead of width and depth."""

    @property
    def profile_stations(self) -> list[float]:
        """Where any of the outline's profiles has a point, and so may have a kink."""
        profiles = (self.width, self.depth, self.bottom_width)
        return [x for profile in profiles if profile for x, _ in profile.points]

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if data.get("diameter") is None:
            return data
        size = LENGTH.read_or_none(data["diameter"]) or 1  # the key's own check reports a bad one
        return {"width": size, "depth": size} | data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.diameter:
            self._check_round()
        for key, profile in (("width", self.width), ("depth", self.depth)):
            station, least = profile.lowest()
            # A drawn profile may come to a point at an end; the bars are checked against it later.
            if least < 0 or max(value for _, value in profile.points) == 0:
                where = f" at station {station:g}" if len(profile.points) > 1 else ""
                raise refusal(f"{least:g}{where} is too small", "Make it more than 0.", key)
        if self.bottom_width and (least := self.bottom_width.lowest()[1]) < 0:
            raise refusal(f"{least:g} is too small", "Make it at least 0.", "bottom_width")
        if self.flange and self.flange.width < self.width.lowest()[1]:
            remedy = "Give the flange's whole width; check that width and depth are not swapped."
            raise refusal(f"{self.flange.width:g} is narrower than the web", remedy, "flange.width")
        return self

    def _check_round(self) -> None:
        for key, is_given in (
            ("width", any(value != self.diameter for _, value in self.width.points)),
            ("depth", any(value != self.diameter for _, value in self.depth.points)),
            ("bottom_width", self.bottom_width),
            ("flange", self.flange),
        ):
            if is_given:
                remedy = "Delete this; or, if the member is not round, its diameter."
                raise refusal("a round member has a diameter alone", remedy, key)
