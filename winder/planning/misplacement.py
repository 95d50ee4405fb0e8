"""Warnings for the corners that the planner cannot bring within their limits."""

from collections.abc import Iterator

import numpy as np

from winder.arrays import Floats
from winder.planning.allowances import ON_STOP_MM, REST_MM, UNSLID_MM
from winder.planning.laying import Laying

DOUBT_MM = 0.15  # by which the rehearsal may differ from the dry run


def misplacements(laying: Laying) -> Iterator[str]:
    outcome, setup = laying.outcome, laying.setup
    wider = "a larger winding.eye_radius, or a machine with smaller [tolerances]"

    def worst(room_mm: Floats, limit_mm: float) -> tuple[float, str] | None:
        pose = int(room_mm.min(axis=0).argmin())
        least_mm = float(room_mm[:, pose].min())
        if least_mm >= DOUBT_MM:
            return None
        step = laying.poses.steps[pose]
        cage = setup.mandrel.cage
        owner = "a transfer" if step.link is None else cage.links[step.link].id
        verdict = "will" if least_mm < -DOUBT_MM else "may"
        return limit_mm - least_mm, (
            f"on {cage.bars[step.contact.bar].id} at x = {step.contact.x:g} ({owner}); the limit "
            f"is {limit_mm:g}, so the dry run {verdict} fail"
        )

    if found := worst(outcome.rest_mm, REST_MM):
        yield (
            f"Earlier layers move the tow, or a rough rig does, by up to {found[0]:.1f} mm "
            f"{found[1]}: use fewer layers, steeper links, {wider}."
        )
    if found := worst(outcome.unslid_mm, UNSLID_MM):
        yield (
            f"A tow that does not slide home stays up to {found[0]:.1f} mm off {found[1]}: use "
            f"steeper links, a narrower tow, {wider}."
        )
    crowded = laying.stops.clear_mm < 0
    if found := worst(np.where(crowded, np.inf, outcome.on_stop_mm), ON_STOP_MM):
        yield (
            f"The band lands up to {found[0]:.1f} mm onto a stop {found[1]}: use steeper links, "
            "a narrower tow or fewer layers."
        )
    if found := worst(np.where(crowded, outcome.on_stop_mm, np.inf), ON_STOP_MM):
        yield (
            f"The band lies up to {found[0]:.1f} mm on the stop of the next corner {found[1]}: "
            "let the two links share a corner, or move them further apart."
        )
