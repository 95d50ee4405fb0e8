"""The steel plate at each end of the mandrel, as it is cut and drilled."""

from dataclasses import dataclass

from shapely import Point, Polygon

from winder.mandrel.assembly import Assembly
from winder.mandrel.parts import Hole
from winder.views.hardware import part_prism

# For coarse metric threads.
_TAPPING_DRILLS = {4: 3.3, 5: 4.2, 6: 5.0, 8: 6.8, 10: 8.5, 12: 10.2, 16: 14.0}


@dataclass(frozen=True)
class Crank:
    outline: Polygon
    thickness: float
    count: int
    tapped: tuple[Hole, ...]  # each by its thread's diameter
    plain: tuple[Hole, ...]

    @property
    def drilled(self) -> list[Hole]:
        """Every hole as it is before any is tapped."""
        pilots = [
            hole.model_copy(update={"diameter": tapping_drill(hole.diameter)})
            for hole in self.tapped
        ]
        return [*pilots, *self.plain]


def tapping_drill(thread: float) -> float:
    return _TAPPING_DRILLS.get(round(thread), round(0.85 * thread, 1))


def crank_of(steel: Assembly | None) -> Crank | None:
    """Both are cut alike. A round spine on the axis has none."""
    parts = steel.parts if steel else ()
    cranks = [part for part in parts if part.kind == "crank"]
    if not cranks:
        return None
    posts = [Point(part.y, part.z) for part in parts if part.kind == "stand-off"]
    first = cranks[0]
    plain = [h for h in first.holes if any(Point(h.y, h.z).dwithin(at, 1) for at in posts)]
    tapped = [hole for hole in first.holes if hole not in plain]
    outline = part_prism(first).section
    return Crank(outline, first.end - first.start, len(cranks), tuple(tapped), tuple(plain))
