"""How fast and how truly the shipped cages are wound, beside simpler ways to wind them."""

from benchmarks.baselines import parked_carriage, straight_moves
from benchmarks.jobs import shipped_job
from benchmarks.report import Table, against
from winder.errors import WinderError
from winder.proof.dry_run import dry_run

ANGLE_ERROR_DEG = 2.0
BAR_ERROR_MM = 1.0
_TIME_TARGETS = {
    ("p2", "reference"): 1.20,
    ("tp2-1", "reference"): 1.20,
    ("t5", "reference"): 1.32,
    ("t5", "grbl"): 1.45,
}


def winding_time() -> Table:
    rows = []
    for (design, machine), target in _TIME_TARGETS.items():
        job = shipped_job(design, machine)
        ours, straight = dry_run(job), dry_run(straight_moves(job))
        if not ours.passed:
            raise WinderError(f"{design} on {machine} fails its dry run: {ours.findings[0]}")
        turns = sum(link.layers for link in job.manifest.links)
        bound_s = turns * 360 / job.manifest.machine.mandrel.max_speed
        rows.append(
            [
                design.upper(),
                machine,
                f"{ours.timeline.line[-1]:,}",
                f"{bound_s:.0f}",
                *against(ours.seconds / bound_s, target, 3),
                f"{straight.seconds / bound_s:.3f}",
            ]
        )
    header = ["Cage", "Machine", "Lines", "Bound, s", "Winder", "Target", "Straight moves"]
    return Table("Winding time over the turning bound", header, rows)


def placement() -> Table:
    rows = []
    for design in ("p2", "tp2-1", "t5"):
        job = shipped_job(design)
        ours = dry_run(job, ANGLE_ERROR_DEG, BAR_ERROR_MM)
        straight = dry_run(straight_moves(job), ANGLE_ERROR_DEG, BAR_ERROR_MM)
        parked = dry_run(parked_carriage(job))
        rows.append(
            [
                design.upper(),
                f"{ours.placement_mm:.2f}",
                f"{ours.built_up_placement_mm:.2f}",
                *against(ours.worst_placement_mm, 2, 2),
                f"{straight.worst_placement_mm:.2f}",
                f"{parked.placement_mm:.0f}",
            ]
        )
    header = ["Cage", "Winder", "Built up", "Built up, rough rig", "Target"]
    header += ["Straight moves, built up, rough rig", "Parked carriage"]
    return Table("Worst placement error, mm", header, rows)
