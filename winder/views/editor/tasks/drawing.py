"""A design as lines for the page's elevation, plan and section. Sizes are in mm."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from winder.design.schema import Design
from winder.geometry.cage import Cage
from winder.geometry.concrete import section_outline
from winder.geometry.links import Link

_STATIONS = 121
_MOST_HANDLES = 200


def drawing(design: Design, cage: Cage | None) -> dict[str, Any]:
    """Without a cage, the concrete alone: its points can then be dragged back."""
    beam = design.beam
    kinks = beam.profile_stations[:_MOST_HANDLES]
    x = np.unique(np.clip([*np.linspace(0, beam.length, _STATIONS), *kinks], 0, beam.length))
    profiles = {"depth": beam.depth, "width": beam.width, "bottom_width": beam.bottom_width}
    return {
        "length": beam.length,
        "cover": beam.cover,
        "flange": beam.flange and beam.flange.model_dump(),
        "round": beam.diameter is not None,
        "x": _rounded(x),
        "sections": _rounded(section_outline(beam, x)),
        "profiles": {
            key: {"values": _rounded(curve.at(x)), "points": curve.points[:_MOST_HANDLES]}
            for key, curve in profiles.items()
            if curve
        },
        "bars": [
            {
                "id": bar.id,
                "diameter": bar.diameter,
                "removed": bar.removed,
                "extent": bar.extent_mm,
                "y": _rounded(np.interp(x, bar.x, bar.y)),
                "depth": _rounded(np.interp(x, bar.x, bar.depth)),
            }
            for bar in ((*cage.bars, *cage.fitted_bars) if cage else ())
        ],
        "links": [_link(link, cage) for link in cage.links] if cage else [],
        "loads": _loads(design),
    }


def _link(link: Link, cage: Cage) -> dict[str, Any]:
    corners = []
    for contact in link.contacts:
        bar = cage.bars[contact.bar]
        y, depth = (np.interp(contact.x, bar.x, values) for values in (bar.y, bar.depth))
        corners.append((contact.x, y, depth, contact.radius))
    return {
        "id": link.id,
        "key": link.key,
        "top": link.top,
        "bottom": link.bottom,
        "layers": link.layers,
        "corner_radius": link.corner_radius,
        "corners": _rounded(corners),  # x, y, depth and radius
    }


def _loads(design: Design) -> dict[str, Any] | None:
    if not (loading := design.loading):
        return None
    sizes = {"dead", "live"}
    return {
        "supports": loading.supports,
        "points": [load.model_dump(include={"at", *sizes}) for load in loading.point_loads],
        "spreads": [
            load.model_dump(include={"start", "to", *sizes}) for load in loading.spread_loads
        ],
    }


def _rounded(values: ArrayLike) -> Any:
    return np.asarray(values).round(2).tolist()
