"""How fast and how truly the shipped cages are wound, beside simpler ways to wind them."""

from benchmarks.baselines import parked_carriage, straight_moves
from benchmarks.jobs import shipped_job
from benchmarks.report import Table, against
from winder.design.machine import Tolerances
from winder.errors import WinderError
from winder.job.records import Job
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run

ANGLE_ERROR_DEG = 2.0
BAR_ERROR_MM = 1.0
_TRUE_RIG = Tolerances(angle=0.2, bar=0.2)
_TIME_TARGETS = {
    ("p2", "reference"): 1.20,
    ("tp2-1", "reference"): 1.20,
    ("t5", "reference"): 1.25,
    ("t5", "grbl"): 1.45,
}
_TRUE_RIG_TARGET = 1.12


def _seconds_and_bound(job: Job) -> tuple[float, float]:
    manifest, result = job.manifest, dry_run(job)
    if not result.passed:
        raise WinderError(f"{manifest.name} fails its dry run: {result.findings[0]}")
    turns = sum(link.layers for link in manifest.links)
    return result.seconds, turns * 360 / manifest.machine.mandrel.max_speed


def winding_time() -> Table:
    rows = []
    for (design, machine), target in _TIME_TARGETS.items():
        job = shipped_job(design, machine)
        seconds, bound_s = _seconds_and_bound(job)
        rows.append(
            [
                design.upper(),
                machine,
                f"{bound_s:.0f}",
                *against(seconds / bound_s, target, 3),
                f"{dry_run(straight_moves(job)).seconds / bound_s:.3f}",
                *_hand_work(job),
            ]
        )
    for design in ("p2", "tp2-1", "t5"):
        usual = shipped_job(design).manifest
        job = plan(usual.design, usual.machine.model_copy(update={"tolerances": _TRUE_RIG}))
        seconds, bound_s = _seconds_and_bound(job)
        ratio = against(seconds / bound_s, _TRUE_RIG_TARGET, 3)
        rig = "reference, true to 0.2° and 0.2 mm"
        rows.append([design.upper(), rig, f"{bound_s:.0f}", *ratio, "", *_hand_work(job)])
    header = ["Cage", "Machine", "Bound, s", "Winder", "Target", "Straight moves"]
    header += ["Parts fitted by hand", "Of them stops"]
    return Table("Winding time over the turning bound", header, rows)


def _hand_work(job: Job) -> list[str]:
    manifest = job.manifest
    assert manifest.mandrel
    stops = sum(tie.is_fitted for tie in manifest.ties)
    return [str(manifest.mandrel.figures.hand_parts), str(stops)]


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
