"""Does one calibration bring T5's corners within the limit, on rigs with hidden errors?

Each seeded rig is read with the virtual tape. T5 is planned with the profile that comes of it, and
dry-run on the true rig, with its layers building up and its mandrel bending.
"""

import argparse
import tomllib
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.report import Table, against
from simulator.tow.target import PLACEMENT_LIMIT_MM
from winder.calibration.fit import READING_MM, UNKNOWNS, Contradiction, PieceModel, errors_of
from winder.calibration.piece import plan_piece
from winder.calibration.practice import HiddenErrors, random_errors, virtual_readings
from winder.calibration.profile import profile_text
from winder.calibration.result import calibrate
from winder.design.load import load_design
from winder.design.machine import Corrections, Machine, load_machine
from winder.design.shipped import shipped_files
from winder.job.records import Job
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run


@dataclass(frozen=True)
class Outcome:
    warned: bool  # by the calibration; a refusal counts
    placement_mm: float = np.inf
    passed: bool = False  # with no finding of any kind
    misfit: tuple[float, ...] = ()  # fitted less hidden, for each error


def on_the_true_rig(job: Job, hidden: HiddenErrors) -> Job:
    machine = job.manifest.machine
    angle, carriage, radius, play, backlash = hidden.geometric
    true = {
        "corrections": Corrections(
            mandrel_zero=angle, carriage_zero=carriage, eye_radius=radius, backlash=backlash
        ),
        "eye": machine.eye.model_copy(update={"play": play}),
    }
    manifest = job.manifest.model_copy(update={"machine": machine.model_copy(update=true)})
    return replace(job, manifest=manifest)


def one_rig(model: PieceModel, start: Machine, seed: int, design: str, tape_mm: float) -> Outcome:
    hidden = random_errors(seed)
    readings = virtual_readings(model, hidden, seed, tape_mm)
    try:
        result = calibrate(model, start, readings)
    except Contradiction:
        return Outcome(warned=True)
    machine = Machine.model_validate(tomllib.loads(profile_text(start, "", result, practice=True)))
    job = plan(load_design(shipped_files("designs")[design]), machine)
    wound = dry_run(on_the_true_rig(job, hidden))
    placement_mm = wound.worst_placement_mm if wound.tally.exact else np.inf
    misfit = tuple(errors_of(machine) - hidden.geometric)
    return Outcome(bool(result.warnings), placement_mm, wound.passed, misfit)


def calibrations(
    runs: int = 100, first_seed: int = 0, design: str = "t5", tape_mm: float = READING_MM
) -> Table:
    start = load_machine()
    model = PieceModel(plan_piece(start)[0])
    seeds = range(first_seed, first_seed + runs)
    outcomes = [one_rig(model, start, seed, design, tape_mm) for seed in seeds]
    missed = [each for each in outcomes if each.placement_mm > PLACEMENT_LIMIT_MM]
    fitted = [each for each in outcomes if each.misfit]
    rows = [
        [
            "Rigs with every corner within 2 mm, %",
            *against(100 - 100 * len(missed) / runs, 95, 0, at_least=True),
        ],
        ["Of the rest, not warned of", *against(sum(not each.warned for each in missed), 0, 0)],
        ["Warned of or refused, in all", str(sum(each.warned for each in outcomes)), ""],
        ["With no finding of any kind", str(sum(each.passed for each in outcomes)), ""],
    ]
    if fitted:
        rows.append(["Worst corner, mm", f"{max(each.placement_mm for each in fitted):.2f}", ""])
        misfits = np.sqrt(np.mean(np.square([each.misfit for each in fitted]), axis=0))
        rows += [
            [f"Root-mean-square error in {unknown.name}", f"{misfit:.2f}{unknown.unit}", ""]
            for unknown, misfit in zip(UNKNOWNS, misfits, strict=True)
        ]
    title = f"{design.upper()} after one calibration, on {runs} virtual rigs"
    return Table(title, ["Measure", "Result", "Target"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--design", default="t5", choices=list(shipped_files("designs")))
    parser.add_argument(
        "--tape", type=float, default=READING_MM, help="the most that a reading is off, mm"
    )
    given = parser.parse_args()
    print(calibrations(given.runs, given.first_seed, given.design, given.tape))


if __name__ == "__main__":
    main()
