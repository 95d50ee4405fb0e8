"""A job's cage as the tow model's target."""

from collections.abc import Sequence

from simulator.tow.bars import Bar, Sleeve
from simulator.tow.target import Extra, Link, Place, Target, Tie
from winder.job.records import Manifest
from winder.mandrel.parts import Corner


def target_of(manifest: Manifest) -> Target:
    tow = manifest.design.winding.tow
    return Target(
        bars=[
            Bar(
                bar.id,
                bar.diameter / 2,
                bar.centreline,
                [Sleeve(sleeve.x, sleeve.length, sleeve.radius) for sleeve in bar.sleeves],
            )
            for bar in manifest.bars
        ],
        links=[
            Link(link.id, link.layers, _places(link.corners), link.closed)
            for link in manifest.links
        ],
        extras=[Extra(extra.kind, _places(extra.corners)) for extra in manifest.extras],
        ties=[
            Tie(Place(tie.bar, tie.x), tie.side, tie.gap, tie.width, tie.height)
            for tie in manifest.ties
        ],
        layer_thickness_mm=tow.layer_thickness_mm,
        tow_width_mm=tow.width,
        slides=not manifest.predates_mandrel,
    )


def _places(corners: Sequence[Corner]) -> list[Place]:
    return [Place(corner.bar, round(corner.x, 2)) for corner in corners]
