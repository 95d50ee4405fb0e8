"""What the plates and the drive must fit round."""

from dataclasses import dataclass

from winder.design.winding import Winding
from winder.mandrel.parts import Spacer
from winder.mandrel.paths import BarLine, Runs


@dataclass(frozen=True, eq=False)
class Site:
    lines: dict[str, BarLine]  # by the bar's id
    spacers: tuple[Spacer, ...]
    legs: Runs  # the laid tow
    spans: Runs  # the free span, on its way to the eye
    sweep_radius_mm: float
    most_layers: int
    winding: Winding
