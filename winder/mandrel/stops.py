"""The parts that stop wet tow from sliding along a bar."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from winder.design.table import Size
from winder.mandrel.parts import Corner

Side = Literal["left", "right"]  # left is towards station 0
# A hose ring is slit, put round the bar and closed with a cable tie. The last three are parts of
# the mandrel that stand where a stop is needed, so that nothing more is fitted.
StopPart = Literal["cable tie", "hose ring", "clamp", "collar", "spacer"]

CABLE_TIE_WIDTH_MM = 3.6
CABLE_TIE_HEIGHT_MM = 1.2
HOSE_RING_WIDTH_MM = 5.0
HOSE_WALLS_MM = (2.0, 3.0, 5.0)  # of common silicone and rubber hose
# The tow lies only on a bar's outer side, so on the inner a taller stop is cut back to this.
INNER_HEIGHT_MM = HOSE_WALLS_MM[-1] + CABLE_TIE_HEIGHT_MM


class Tie(Corner):
    """A stop beside the corner at `x`. The defaults are a cable tie against the band's edge."""

    side: Side
    # From the edge of a square band, centred on the corner, to the stop.
    gap: Annotated[float, Field(ge=-50, le=50)] = 0.0
    width: Size = CABLE_TIE_WIDTH_MM  # along the bar
    height: Size = CABLE_TIE_HEIGHT_MM  # above the bar, or above its sleeve
    part: StopPart = "cable tie"
    walls: tuple[Size, ...] = ()  # of a hose ring's pieces, one over the other

    @property
    def is_fitted(self) -> bool:
        """Whether it is a part of its own, to be bought and fitted by hand."""
        return self.part in ("cable tie", "hose ring")

    def face_mm(self, band_width_mm: float) -> float:
        """The station of the face that the tow rests against."""
        reach = band_width_mm / 2 + self.gap
        return self.x + (reach if self.side == "right" else -reach)

    def span_mm(self, band_width_mm: float) -> tuple[float, float]:
        """The stations of its left and right faces."""
        face = self.face_mm(band_width_mm)
        return (face, face + self.width) if self.side == "right" else (face - self.width, face)


class StopSize(NamedTuple):
    part: StopPart
    width_mm: float
    height_mm: float
    walls_mm: tuple[float, ...]


def stop_taller_than(heap_mm: float) -> StopSize:
    """The lowest stop that stands above this heap."""
    if heap_mm < CABLE_TIE_HEIGHT_MM:
        return StopSize("cable tie", CABLE_TIE_WIDTH_MM, CABLE_TIE_HEIGHT_MM, ())
    whole, rest_mm = divmod(heap_mm - CABLE_TIE_HEIGHT_MM, HOSE_WALLS_MM[-1])
    last = next(wall for wall in HOSE_WALLS_MM if wall > rest_mm)
    walls = (*[HOSE_WALLS_MM[-1]] * int(whole), last)
    return StopSize("hose ring", HOSE_RING_WIDTH_MM, sum(walls) + CABLE_TIE_HEIGHT_MM, walls)
