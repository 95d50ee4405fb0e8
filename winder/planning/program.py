"""The motion as G-code for one dialect, and the time that the firmware will take over it."""

import math
import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from firmware_protocol.large_angles import is_coarse, onto_float_grid
from simulator.motion import move_seconds
from winder.arrays import Bools, Floats, Ints
from winder.design.machine import Machine
from winder.planning.numerals import Column, format_rows
from winder.planning.segments import Motion
from winder.planning.setup import Setup
from winder.planning.touchdowns import Poses

USABLE_POT_LIFE = 0.9  # the rest is for threading, anchoring and cutting
_FEED_DECIMALS = 5


@dataclass(frozen=True, eq=False)
class Program:
    text: str
    line_at_pose: Ints  # from 1
    seconds_at_pose: Floats
    resin_changes: int


def write_program(
    setup: Setup, poses: Poses, motion: Motion, name: str, pot_life_s: float
) -> Program:
    machine = setup.machine
    # The moves are the segments, with a rapid to each anchor and one to set the eye's radius.
    before_anchor = motion.done_at_pose[poses.is_anchor]
    carriage = np.insert(motion.carriage_mm, before_anchor, poses.carriage_mm[poses.is_anchor])
    angle = np.insert(motion.angle_deg, before_anchor, poses.angle_deg[poses.is_anchor])
    asked_s = np.insert(motion.seconds, before_anchor, np.nan)
    positions = np.column_stack(
        [np.r_[0, carriage], np.r_[0, angle * machine.axes.units_per_degree]]
    )
    move_at_pose = motion.done_at_pose + np.cumsum(poses.is_anchor) - 1
    positions, asked_s = _for_large_angles(machine, positions, asked_s, move_at_pose[poses.at_rest])
    feeds = _feeds(machine, positions, asked_s)

    def timed(stops: Bools) -> Floats:
        rests = np.zeros(len(feeds), dtype=bool)
        rests[move_at_pose[stops]] = True
        seconds = np.cumsum(move_seconds(positions, feeds, rests, machine.rig))
        return np.asarray(seconds[move_at_pose] + _radial_seconds(setup))

    seconds = timed(poses.at_rest)
    resin = _resin_changes(seconds, poses.at_rest, pot_life_s)
    if resin.any():
        seconds = timed(poses.at_rest | resin)

    firmware = machine.firmware.traits
    lines = _header(machine, name, setup.eye_radius_mm)
    moves = _move_lines(machine, positions[1:], feeds)
    line_at_pose = np.zeros_like(move_at_pose)
    for previous, pose in pairwise([-1, *np.flatnonzero(poses.at_rest | resin).tolist()]):
        first = move_at_pose[previous] + 1 if previous >= 0 else 0
        passed = slice(previous + 1, pose + 1)
        line_at_pose[passed] = move_at_pose[passed] - first + len(lines) + 1
        lines += moves[first : move_at_pose[pose] + 1]
        if poses.is_anchor[pose]:
            station = f"{poses.x[pose]:.2f}".removesuffix("0")
            mark = f"ANCHOR bar={setup.mandrel.cage.bars[poses.bar[pose]].id} x={station}"
            lines += firmware.stop(mark) + firmware.feed_mode(inverse_time=True)
        elif poses.is_cut[pose]:
            lines += firmware.stop("CUT") + firmware.feed_mode(inverse_time=False)
        else:
            lines += firmware.stop("RESIN")
    text = "\n".join([*lines, *firmware.ending(), ""])
    return Program(text, line_at_pose, seconds, int(resin.sum()))


def move_lines(machine: Machine, positions: Floats, seconds: Floats) -> list[str]:
    """The lines of n moves through (n + 1, 2) positions in the axes' units; NaN seconds is a G0."""
    return _move_lines(machine, positions[1:], _feeds(machine, positions, seconds))


def _for_large_angles(
    machine: Machine, positions: Floats, seconds: Floats, resting_moves: Ints
) -> tuple[Floats, Floats]:
    """The same path and speeds, in moves that a board's floats do not roughen."""
    firmware, per_degree = machine.firmware.traits, machine.axes.units_per_degree
    turning_counts = firmware.counts_in_floats and firmware.feed_counts(machine.mandrel.letter)
    if not (turning_counts and is_coarse(positions[-1, 1], per_degree)):
        return positions, seconds
    fixed = np.zeros(len(positions), dtype=bool)
    fixed[resting_moves + 1] = True
    moved, growth = onto_float_grid(
        positions, fixed, per_degree, machine.rig.mandrel.steps_per_unit
    )
    return moved, seconds * growth


def _feeds(machine: Machine, positions: Floats, seconds: Floats) -> Floats:
    """The F word of each move, rounded down to four digits; NaN for a G0."""
    per_minute = 60 / seconds
    firmware = machine.firmware.traits
    if not firmware.inverse_time:
        rig = machine.rig
        steps = np.abs(np.diff(positions, axis=0))
        fastest = (steps / [rig.carriage.max_speed, rig.mandrel.max_speed]).max(axis=1)
        along, around = steps.T
        length = np.hypot(along, around)
        if not firmware.feed_counts(machine.mandrel.letter):
            # F is along the linear axes, and in degrees only if they make no step.
            length = np.where(along * rig.carriage.steps_per_unit > 0.5, along, around)
        per_minute = 60 * np.maximum(length, 1e-6) / np.fmax(seconds, np.maximum(fastest, 1e-6))
    digit = 10.0 ** (np.floor(np.log10(per_minute)) - 3)
    return np.asarray((np.floor(per_minute / digit + 1e-6) * digit).round(_FEED_DECIMALS))


def _radial_seconds(setup: Setup) -> float:
    """The time to bring the eye in from its home, at the largest radius."""
    radial = setup.machine.radial
    if radial is None:
        return 0.0
    distance = setup.machine.eye.max_radius - setup.eye_radius_mm
    peak = min(radial.max_speed, math.sqrt(distance * radial.acceleration))
    return distance / peak + peak / radial.acceleration if peak else 0.0


def _resin_changes(seconds: Floats, at_rest: Bools, pot_life_s: float) -> Bools:
    """The poses at which to stop for fresh resin, evenly spread through the job."""
    batches = min(math.ceil(seconds[-1] / (USABLE_POT_LIFE * pot_life_s)), len(seconds))
    stop = np.zeros(len(seconds), dtype=bool)
    winding = np.flatnonzero(~at_rest)
    due = seconds[-1] * np.arange(1, batches) / max(batches, 1)
    stop[winding[np.searchsorted(seconds[winding], due).clip(max=len(winding) - 1)]] = True
    return stop


def _move_lines(machine: Machine, positions: Floats, feeds: Floats) -> list[str]:
    carriage, mandrel = (
        max(3, math.ceil(math.log10(4 * drive.steps_per_unit))) for drive in machine.rig.drives[:2]
    )
    lines = format_rows(
        Column(f"G1 {machine.carriage.letter}", positions[:, 0], carriage),
        Column(f" {machine.mandrel.letter}", positions[:, 1], mandrel),
        Column(" F", np.nan_to_num(feeds), _FEED_DECIMALS),
    )
    for rapid in np.flatnonzero(np.isnan(feeds)).tolist():
        lines[rapid] = lines[rapid].replace("G1", "G0").removesuffix(" F0")
    return lines


def _header(machine: Machine, name: str, eye_radius_mm: float) -> list[str]:
    firmware = machine.firmware.traits
    lines = [
        firmware.comment(f"Winder job: {_inert(name)}"),
        firmware.comment(f"Dialect {firmware.name}, eye radius {eye_radius_mm:g}"),
        *firmware.preamble(),
    ]
    if radial := machine.radial:
        lines.append(firmware.rapid(f"{radial.letter}{eye_radius_mm:.3f}", 60 * radial.max_speed))
    return lines


def _inert(text: str) -> str:
    """Boards act on some characters even inside a comment, so keep only plain ones."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9_.-]+", " ", plain).strip()[:50]
