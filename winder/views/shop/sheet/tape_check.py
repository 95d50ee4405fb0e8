"""The sag to expect, as a form to fill in before any resin is mixed."""

from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from simulator.frame.results import FrameRun
from winder.job.records import Manifest
from winder.mandrel.paths import bar_lines
from winder.proof.result import DryRun
from winder.text import number
from winder.views.shop.sheet import page

_READING_MM = 1.0  # how closely a tape can be read
_MODEL_SHARE = 0.25


def tape_check(manifest: Manifest, result: DryRun, frame: FrameRun) -> list[Flowable]:
    tape, line = frame.tape, bar_lines(manifest.bars)[frame.tape.rod]
    first, last = manifest.spacers[0], manifest.spacers[-1]
    share = (tape.x - first.x) / (last.x - first.x)
    most = tape.sag_mm + max(_READING_MM, _MODEL_SHARE * tape.sag_mm)
    up, down = (f"{number(tape.mandrel_deg + turn)}°" for turn in (0, 180))
    upward, way = (0, "away") if tape.mandrel_deg else (1, "up")
    places = [("A", first.id, first.x), ("B", tape.plate, tape.x), ("C", last.id, last.x)]
    form = [
        ("Height of the bar", *(f"{key}: {name}, station {number(x)}" for key, name, x in places)),
        (f"At {up}, top of the beam {way}", "", "", ""),
        (f"At {down}", "", "", ""),
        ("Mean of the two", "", "", ""),
        ("First less second", "", "", ""),
        ("That, as drawn", *(f"{2 * line.centre(x)[upward]:.0f}" for *_, x in places)),
    ]
    leeway = 2 * (frame.spring_back_mm + _READING_MM)
    steps = [
        f"With no tow on, measure from the rig's bed up to the top of bar {tape.rod} beside three "
        "spacers. Turn the mandrel half a turn, and measure to what is now the top of the same "
        "bar at the same places. The bed must be straight: if in doubt, use a taut line.",
        f"From the means, the sag is {1 - share:.2f} × A + {share:.2f} × C − B. Expect "
        f"{number(tape.sag_mm)}. If it is over {number(most)}, the mandrel is softer than the dry "
        "run takes it to be: mix no resin, and check the spine's size, the cranks and the chuck.",
        f"Each difference should be within {leeway:.0f} of the drawn one. If not, the spine is "
        "bent, the stubs are out of line, or the bar is out of its seat.",
    ]
    verdict = "passed" if result.passed else "FAILED: see the first page"
    figures = (
        f"The dry run {verdict}. In it a bar moves {number(frame.moved_mm)} at most and cures "
        f"{number(frame.cured_mm)} out of shape, the mandrel twists {number(frame.twist_deg, 2)}°, "
        f"and the drive needs up to {number(frame.torque_nm)} N·m."
    )
    return [
        *page.heading("Tape check, before any resin is mixed", 90 * mm),
        *page.steps(steps),
        page.form(form),
        page.paragraph(" ".join([figures, *result.omissions])),
    ]
