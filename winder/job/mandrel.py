"""A job's mandrel, ready to cut. Format 1 stores no outlines, so its are shaped here."""

import numpy as np

from firmware_protocol.program import MarkKind, ProgramError, parse_program
from winder.arrays import Floats, Ints
from winder.errors import InputError
from winder.job.folder import PLAN_AGAIN, PROGRAM_NAME
from winder.job.records import Job
from winder.mandrel.format_1 import format_1_mandrel
from winder.mandrel.paths import BarLine, Runs, Wraps, bar_lines, laid_legs, runs_between, wraps_at
from winder.mandrel.plates import Mandrel, Splitter, plate_warnings, stored_plate
from winder.mandrel.site import Site

_STEP_DEG = 2.0
_STEP_MM = 4.0
_MOST_POSES = 3_000_000


def job_mandrel(job: Job) -> Mandrel:
    manifest = job.manifest
    winding = manifest.design.winding
    if not manifest.spacers:
        return Mandrel((), None, ())
    lines = bar_lines(manifest.bars)
    legs = laid_legs(manifest.tows(), lines)
    most_layers = max(link.layers for link in manifest.links)
    if manifest.mandrel is None:
        site = Site(lines, legs, free_spans(job, lines), manifest.axis.sweep_radius, winding)
        return format_1_mandrel(site, manifest.spacers, most_layers)
    splitter, tendons = Splitter(legs, winding.tow, most_layers), manifest.mandrel.tendons
    plates = tuple(stored_plate(spacer, lines, tendons, splitter) for spacer in manifest.spacers)
    return Mandrel(plates, None, tuple(plate_warnings(plates)))


def free_spans(job: Job, lines: dict[str, BarLine]) -> Runs:
    """The span from the last corner to the eye, at close and distinct poses of the program."""
    manifest, machine = job.manifest, job.manifest.machine
    try:
        program = parse_program(job.program, machine.axes, machine.firmware.dialect)
    except ProgramError as error:
        raise InputError(str(error), PLAN_AGAIN, file=PROGRAM_NAME) from error
    anchored = np.zeros(len(program), dtype=np.bool_)
    for mark in program.marks:
        if mark.kind is not MarkKind.RESIN:
            anchored[mark.next_move :] = mark.kind is MarkKind.ANCHOR
    moves = np.flatnonzero(anchored[1:]) + 1
    if not len(moves):
        raise InputError(
            "it winds no tow, so it does not belong to this job", PLAN_AGAIN, file=PROGRAM_NAME
        )
    eye = np.nan_to_num(program.eye_radius_mm, nan=manifest.eye.radius)
    poses = np.column_stack([program.carriage_mm, program.mandrel_deg, eye])
    move, pose = _poses_between(poses[moves - 1], poses[moves])

    landings = [touchdown.line for touchdown in manifest.route]
    last = np.maximum(np.searchsorted(landings, program.line[moves]) - 1, 0)[move]
    # Every layer of a link repeats the same poses, so most of them can go.
    places = {(corner.bar, corner.x): row for row, corner in enumerate(manifest.route)}
    place = np.array([places[corner.bar, corner.x] for corner in manifest.route])[last]
    degree = np.round(pose[:, 1]).astype(np.int64) % 360
    key = ((place * 360 + degree) << 32) + np.round(pose[:, 0]).astype(np.int64)
    kept = np.unique(key, return_index=True)[1]

    carriage, angle, radius = pose[kept, 0], np.radians(pose[kept, 1]), pose[kept, 2]
    eyes = np.column_stack([radius * np.cos(angle), -radius * np.sin(angle)])
    points = Wraps(carriage, eyes, np.zeros(len(kept)), np.zeros_like(eyes))
    return runs_between(wraps_at(manifest.route, lines)[place[kept]], points)


def _poses_between(start: Floats, end: Floats) -> tuple[Ints, Floats]:
    """Poses at small steps along each move, and the row of the move that each belongs to."""
    change = end - start
    steps = np.maximum(np.abs(change[:, 0]) / _STEP_MM, np.abs(change[:, 1]) / _STEP_DEG)
    steps *= min(1.0, _MOST_POSES / max(steps.sum(), 1.0))
    counts = np.maximum(np.ceil(steps), 1).astype(np.int64)
    move = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(move)) - (np.cumsum(counts) - counts)[move] + 1
    return move, start[move] + change[move] * (step / counts[move])[:, None]
