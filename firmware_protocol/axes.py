"""Which G-code letter drives which part of a rig."""

from dataclasses import dataclass

ROTARY_LETTERS = "ABC"


@dataclass(frozen=True)
class Axes:
    carriage: str = "X"
    mandrel: str = "A"
    units_per_turn: float = 360.0
    radial: str | None = None  # its coordinate is the eye's radius in mm

    @property
    def units_per_degree(self) -> float:
        return self.units_per_turn / 360.0
