"""From poses to motion that is free of hazards."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from winder.errors import InputError
from winder.geometry.links import Contact
from winder.planning.hazards import SLACK_MARGIN, Hazards, find_hazards
from winder.planning.segments import Motion, cut_segments
from winder.planning.setup import Setup
from winder.planning.timing import CAUTIONS, Trajectories, plan_trajectories
from winder.planning.touchdowns import Poses


class UnsoundTransfers(Exception):
    """No motion lays these transfers safely, so the route must do without them."""

    def __init__(self, transfers: frozenset[tuple[Contact, ...]]) -> None:
        super().__init__(transfers)
        self.transfers = transfers


def safe_motion(setup: Setup, poses: Poses) -> Motion:
    """The fastest moves that are safe. Raises InputError where a link has none."""
    _check_reach(setup, poses)
    moves, hazards = _careful_moves(setup, poses)
    unsound = set()
    for move in np.flatnonzero(hazards.any).tolist():
        # Tow that came back on a transfer stays slack through the legs that follow it.
        first = hazards.slack_since[move] if hazards.too_slack[move] else move
        suspects = moves.first_pose[first : move + 1].tolist()[::-1]
        transfer = next(filter(None, (transfer_round(poses, pose) for pose in suspects)), ())
        if not transfer:
            _refuse(setup, poses, suspects[0], hazards, move)
        unsound.add(transfer)
    if unsound:
        raise UnsoundTransfers(frozenset(unsound))
    return cut_segments(setup, poses, moves)


def _careful_moves(setup: Setup, poses: Poses) -> tuple[Trajectories, Hazards]:
    """Raise each move's caution until it is safe: first on a rough rig, then on a true one."""
    tries = np.zeros(len(poses.bar), dtype=np.int64)  # (poses,)
    least_slack_mm = np.full(len(poses.bar) - poses.is_cut.sum(), np.inf)  # (moves,)
    while True:
        moves = plan_trajectories(poses, tries % len(CAUTIONS), setup.machine)
        hazards = find_hazards(setup, poses, moves, forgiving=tries < len(CAUTIONS))
        unsafe = moves.first_pose[hazards.any]
        least_slack_mm = np.minimum(least_slack_mm, hazards.slack_mm)
        if not len(unsafe) or tries[unsafe].max() == 2 * len(CAUTIONS) - 1:
            return moves, replace(hazards, slack_mm=least_slack_mm)
        tries[unsafe] += 1


def transfer_round(poses: Poses, pose: int) -> tuple[Contact, ...]:
    """The transfer that the move from this pose lays or follows, if any."""
    steps = poses.steps
    first = last = pose + (steps[pose + 1].kind == "transfer")
    if steps[first].kind != "transfer":
        return ()
    while steps[first - 1].kind == "transfer":
        first -= 1
    while steps[last + 1].kind == "transfer":
        last += 1
    return tuple(step.contact for step in steps[first : last + 1])


def _leg(setup: Setup, poses: Poses, pose: int) -> tuple[str, str]:
    """The leg that lands at this pose in words, and the key of its link's table."""
    cage = setup.mandrel.cage
    pose -= bool(poses.is_cut[pose])
    pose += bool(poses.is_anchor[pose])
    step = poses.steps[pose]
    start, end = (
        f"{cage.bars[contact.bar].id} at x = {contact.x:g}"
        for contact in (poses.steps[pose - 1].contact, step.contact)
    )
    if step.link is None:
        return f"the transfer from {start} to {end}", "links"
    return f"the leg of {cage.links[step.link].id} from {start} to {end}", cage.links[step.link].key


def _check_reach(setup: Setup, poses: Poses) -> None:
    travel, (lowest, highest) = setup.machine.carriage, setup.travel_mm
    beyond = np.maximum(poses.carriage_mm - highest, lowest - poses.carriage_mm)
    if beyond.max() > 0:
        pose = int(beyond.argmax())
        leg, key = _leg(setup, poses, pose)
        raise InputError(
            f"{leg} needs the carriage at {poses.carriage_mm[pose]:.0f}, beyond the machine's "
            f"travel of {travel.min:g} to {travel.max:g}",
            "Use a machine with more travel (--machine), or make the link steeper or move it in.",
            key=key,
        )


def _refuse(setup: Setup, poses: Poses, pose: int, hazards: Hazards, move: int) -> NoReturn:
    leg, key = _leg(setup, poses, pose + 1)
    if hazards.snagged_bar[move] >= 0:
        bar = setup.mandrel.cage.bars[hazards.snagged_bar[move]]
        problem = f"on its way to {leg}, the tow snags on {bar.id} however the carriage moves"
        raise InputError(problem, "Make the link steeper, or ease the profile there.", key=key)
    if hazards.too_slack[move]:
        leg, key = _leg(setup, poses, pose)
        raise InputError(
            f"after {leg}, {hazards.slack_mm[move]:.0f} mm of tow comes back, too much for "
            f"the machine's tow.take_up of {setup.machine.tow.take_up:g} less {SLACK_MARGIN:.0%}",
            "Use a tensioner with more take-up, bring the eye closer (winding.eye_radius), or "
            "make the link steeper or the beam deeper there.",
            key=key,
        )
    problem = f"{leg} takes the carriage to the very end of the machine's travel"
    raise InputError(problem, "Use a machine with more travel, or move the link in.", key=key)
