"""Two simpler ways to wind a job's own route, as programs for a GRBL-family board."""

from dataclasses import replace

from winder.job.records import Job, Touchdown

_FLAT_OUT = 100_000  # an inverse-time feed that leaves the pace to the axes' limits
_PAST_LAST_DEG = 5.0  # so that the last corner is surely touched
_ARRIVED_SHARE = 0.5


def straight_moves(job: Job) -> Job:
    """One move from each touchdown to the next, with the right lead."""
    tows = [[(each.carriage, each.angle) for each in tow] for tow in _tows(job)]
    return _with_moves(job, tows)


def parked_carriage(job: Job) -> Job:
    """The carriage goes to each corner's own station, and waits there for the touchdown."""
    tows = []
    for tow in _tows(job):
        poses = [(tow[0].x, tow[0].angle)]
        for each in tow[1:]:
            arrived = poses[-1][1] + _ARRIVED_SHARE * (each.angle - poses[-1][1])
            poses += [(each.x, arrived), (each.x, each.angle)]
        tows.append(poses)
    return _with_moves(job, tows)


def _tows(job: Job) -> list[list[Touchdown]]:
    tows: list[list[Touchdown]] = []
    for touchdown in job.manifest.route:
        if touchdown.kind == "anchor":
            tows.append([])
        tows[-1].append(touchdown)
    return tows


def _with_moves(job: Job, tows: list[list[tuple[float, float]]]) -> Job:
    axes = job.manifest.machine.axes
    lines = ["G21", "G90"]
    for (anchor, *_), poses in zip(_tows(job), tows, strict=True):
        last = poses[-1][0], poses[-1][1] + _PAST_LAST_DEG
        start, *moves = (
            f"{axes.carriage}{carriage:.3f} {axes.mandrel}{angle * axes.units_per_degree:.3f}"
            for carriage, angle in [*poses, last]
        )
        lines += [f"G0 {start}", f"(ANCHOR bar={anchor.bar} x={anchor.x:.3f})", "M0", "G93"]
        lines += [f"G1 {move} F{_FLAT_OUT}" for move in moves]
        lines += ["(CUT)", "M0", "G94"]
    return replace(job, program="\n".join([*lines, "M2", ""]))
