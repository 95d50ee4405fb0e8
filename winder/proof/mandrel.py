"""A job's mandrel as the frame model's subject."""

from collections.abc import Iterator
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from simulator.frame.contact import Solid
from simulator.frame.proof import FrameProof
from simulator.tow.target import PLACEMENT_LIMIT_MM, Place
from winder.errors import InputError
from winder.job.folder import MANIFEST_NAME, PLAN_AGAIN
from winder.job.records import Manifest
from winder.mandrel.assembly import Assembly
from winder.mandrel.frame import duty_of, frame_of
from winder.mandrel.parts import Outline

_SHORTEST_MM = 3.0  # of a bar or a bay


def frame_proof(manifest: Manifest, steel: Assembly) -> FrameProof:
    _check(manifest)
    winding = manifest.design.winding
    return FrameProof(
        frame_of(manifest.bars, manifest.spacers, steel),
        duty_of(winding, manifest.machine),
        list(_solids(manifest, steel)),
        winding.tow.width,
    )


def unsound(key: str, problem: str) -> InputError:
    return InputError(problem, PLAN_AGAIN, file=MANIFEST_NAME, key=key)


def _check(manifest: Manifest) -> None:
    """What the job's format allows, but no frame can be made of."""
    spacers = manifest.spacers
    if len(spacers) < 2:
        raise unsound("spacers", "a mandrel needs its two end plates")
    if any(after.x - before.x < _SHORTEST_MM for before, after in pairwise(spacers)):
        raise unsound("spacers", "their stations do not rise")
    for bar in manifest.bars:
        if not bar.modulus:
            raise unsound("bars", f"{bar.id} has no modulus")
        if bar.centreline[-1][0] - bar.centreline[0][0] < _SHORTEST_MM:
            raise unsound("bars", f"{bar.id} has no length")
    for spacer in spacers:
        if not (spacer.modulus and spacer.strength and spacer.density):
            raise unsound("spacers", f"{spacer.id} lacks its modulus, strength or density")
        if _section(spacer.outline).area < 1.0:
            raise unsound("spacers", f"{spacer.id} has no outline")
        if len({seat.bar for seat in spacer.seats}) < len(spacer.seats):
            raise unsound("spacers", f"{spacer.id} seats a bar twice")


def _solids(manifest: Manifest, steel: Assembly) -> Iterator[Solid]:
    width = manifest.design.winding.tow.width
    faces = [(Place(t.bar, t.x), t.face_mm(width)) for t in manifest.ties if not t.is_fitted]

    def solid(name: str, start: float, end: float, section: BaseGeometry) -> Solid:
        low, high = start - PLACEMENT_LIMIT_MM, end + PLACEMENT_LIMIT_MM
        return Solid(name, start, end, section, tuple(at for at, x in faces if low <= x <= high))

    for spacer in manifest.spacers:
        start, end = spacer.x - spacer.thickness / 2, spacer.x + spacer.thickness / 2
        yield solid(f"spacer {spacer.id}", start, end, _section(spacer.outline))
    for part in steel.parts:
        name = f"the {part.kind}" + (f" on {part.bar}" if part.bar else "")
        name += f" at spacer {part.spacer}" if part.spacer else ""
        disc = shapely.Point(part.y, part.z).buffer((part.diameter or 0.0) / 2)
        yield solid(name, part.start, part.end, _section(part.outline) if part.outline else disc)
    if spine := steel.spine:
        middle = shapely.Point(spine.y, spine.z)
        section = middle.buffer(spine.size / 2, cap_style=spine.shape)
        yield Solid("the spine", spine.start, spine.end, section)


def _section(outline: Outline) -> BaseGeometry:
    return shapely.make_valid(shapely.Polygon(outline if len(outline) > 2 else None))
