"""`winder simulate`: the dry run."""

import json
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from simulator.frame.results import FrameRun
    from simulator.tow.results import BandFigures, Finding
    from simulator.tow.target import Leg
    from winder.job.records import Manifest
    from winder.proof.result import DryRun

REPORT_FORMAT = 1
_FINDINGS_SHOWN = 12


def command(
    folder: Annotated[Path, typer.Argument(help="A job folder that `winder plan` wrote.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    angle_error: Annotated[
        float, typer.Option(help="Degrees by which the mandrel's zero may be off, either way.")
    ] = 0.0,
    bar_error: Annotated[
        float, typer.Option(help="mm by which the bars' radii may be off, either way.")
    ] = 0.0,
    carriage_error: Annotated[
        float, typer.Option(help="mm by which the carriage's zero may be off, either way.")
    ] = 0.0,
) -> None:
    """Wind a job in simulation; exit 1 if the wound cage is not the designed one."""
    from simulator.tow.results import FindingKind
    from winder.errors import InputError
    from winder.job.folder import PROGRAM_NAME, load_job
    from winder.job.source import stale_notice
    from winder.proof.dry_run import dry_run

    job = load_job(folder)
    try:
        result = dry_run(job, angle_error, bar_error, carriage_error)
    except InputError as error:
        if not error.file:
            raise
        file = folder / error.file
        raise InputError(error.problem, error.remedy, file=file, key=error.key) from error
    for finding in result.findings:
        if finding.kind is FindingKind.UNREADABLE:
            file, key = folder / PROGRAM_NAME, f"line {finding.line}"
            raise InputError(finding.problem, finding.remedy, file=file, key=key)
    if as_json:
        typer.echo(json.dumps(_report(result), indent=1))
    else:
        typer.echo("\n".join([*_figures(result, job.manifest), "", *_verdict(result)]))
    structure = job.manifest.structure
    failure = structure.summary if structure and not structure.passed else None
    for doubt in filter(None, [failure, stale_notice(job.manifest, folder)]):
        typer.echo(f"warning: {doubt}", err=True)
    raise typer.Exit(0 if result.passed else 1)


def _figures(result: "DryRun", manifest: "Manifest") -> list[str]:
    from simulator.tow.target import PLACEMENT_LIMIT_MM

    tally, machine = result.tally, manifest.machine
    minutes, seconds = divmod(round(result.seconds), 60)
    whole = sum(link.complete for link in tally.links)
    payout_limit = machine.tow.max_payout_speed
    pieces = f"{tally.tows} piece{'s' * (tally.tows != 1)}"
    rows = {
        "Links": f"{whole} of {len(tally.links)} have all their layers",
        "Legs": f"{tally.missing} missing, {tally.stray} stray",
        "Placement": f"{result.placement_mm:.2f} mm; {result.built_up_placement_mm:.2f} mm with "
        f"build-up (limit {PLACEMENT_LIMIT_MM:g})",
    }
    if result.angle_error_deg or result.bar_error_mm or result.carriage_error_mm:
        rows["Worst case"] = (
            f"{result.worst_placement_mm:.2f} mm with build-up, the zero "
            f"±{result.angle_error_deg:g}° and the bars ±{result.bar_error_mm:g} mm off"
        )
        if result.carriage_error_mm:
            rows["Worst case"] += f", and the carriage ±{result.carriage_error_mm:g} mm"
    if result.band:
        rows |= _band_rows(result.band)
    if result.frame:
        rows |= _frame_rows(result.frame, manifest)
    rows |= {
        "Slack": f"{result.slack_mm:.0f} mm (take-up {machine.tow.take_up:g})",
        "Payout": f"up to {result.payout_mm_s:.0f} mm/s"
        + (f" (limit {payout_limit:g})" if payout_limit else ""),
        "Eye clearance": f"{result.eye_clearance_mm:.1f} mm",
        "Carriage": "{:.0f} to {:.0f} mm".format(*result.carriage_range_mm)
        + f" (travel {machine.carriage.min:g} to {machine.carriage.max:g})",
        "Tow": f"{result.tow_length_mm / 1000:.1f} m in {pieces}",
        "Time": f"{minutes} min {seconds} s",
    }
    return [f"{name:<15}{text}" for name, text in rows.items()]


def _band_rows(band: "BandFigures") -> dict[str, str]:
    from simulator.tow.target import ONTO_STOP_LIMIT_MM, UNSLID_LIMIT_MM

    rows = {
        "Sliding": f"up to {band.slide_mm:.1f} mm at a friction of {min(band.frictions):g} to "
        f"{max(band.frictions):g}; {band.unslid_placement_mm:.1f} mm off if it sticks "
        f"(limit {UNSLID_LIMIT_MM:g})"
    }
    if band.stop_headroom_mm is not None:
        rows["Stops"] = (
            f"landed on by {band.onto_stop_mm:.1f} mm (limit {ONTO_STOP_LIMIT_MM:g}); "
            f"{band.stop_headroom_mm:.1f} mm above the tow"
        )
    return rows


def _frame_rows(frame: "FrameRun", manifest: "Manifest") -> dict[str, str]:
    limit = f"(limit {manifest.design.winding.shape_limit:g})"
    most, tape = manifest.machine.mandrel.max_torque, frame.tape
    return {
        "Bars move": f"{frame.moved_mm:.1f} mm {limit}: sag {frame.sag_mm:.1f}, spring-back "
        f"{frame.spring_back_mm:.1f}, the tow's pull {frame.pull_mm:.1f}; twist "
        f"{frame.twist_deg:.1f}°",
        "Landings move": f"{frame.worst_landing_mm:.2f} mm with the bars, which placement includes",
        "Cured": f"{frame.cured_mm:.1f} mm out of shape {limit}; legs slack by up to "
        f"{frame.slack_leg_mm:.2f} mm",
        "Mandrel": f"{frame.mass_kg:.1f} kg; up to {frame.torque_nm:.1f} N·m to turn"
        + (f" (limit {most:g})" if most else ""),
        "Tape check": f"bare and at {tape.mandrel_deg:g}°, {tape.rod} sags {tape.sag_mm:.1f} mm "
        f"at {tape.plate} (x={tape.x:g})",
    }


def _verdict(result: "DryRun") -> list[str]:
    omissions = [
        textwrap.fill(sentence, 100, initial_indent="- ", subsequent_indent="  ")
        for sentence in result.omissions
    ]
    if result.passed:
        passed = "PASSED: the wound cage is the designed one."
        return [passed, "What this verdict does not cover:", *omissions]
    # The first of each kind is shown, however many of another kind come before it.
    firsts = {finding.kind: finding for finding in reversed(result.findings)}.values()
    shown = {*firsts, *result.findings[:_FINDINGS_SHOWN]}
    lines = [str(finding) for finding in result.findings if finding in shown]
    if hidden := len(result.findings) - len(lines):
        lines.append(f"... and {hidden} more, which --json lists.")
    links = dict.fromkeys(finding.link for finding in result.findings if finding.link)
    named = f" Links at fault: {', '.join(links)}." if links else ""
    notice = [] if result.mandrel_proved else omissions[:1]
    return [*lines, *notice, "", f"FAILED: do not wind this job.{named}"]


def _report(result: "DryRun") -> dict[str, Any]:
    tally = result.tally
    figures = {
        "placement_mm": result.placement_mm,
        "built_up_placement_mm": result.built_up_placement_mm,
        "worst_placement_mm": result.worst_placement_mm,
        "angle_error_deg": result.angle_error_deg,
        "bar_error_mm": result.bar_error_mm,
        "carriage_error_mm": result.carriage_error_mm,
        "slack_mm": result.slack_mm,
        "payout_mm_s": result.payout_mm_s,
        "eye_clearance_mm": result.eye_clearance_mm,
        "carriage_min_mm": result.carriage_range_mm[0],
        "carriage_max_mm": result.carriage_range_mm[1],
        "tow_length_mm": result.tow_length_mm,
        "seconds": result.seconds,
    }
    return {
        "format": REPORT_FORMAT,
        "passed": result.passed,
        "missing": tally.missing,
        "stray": tally.stray,
        "tows": tally.tows,
        **{key: round(value, 3) for key, value in figures.items()},
        "band": _band(result.band) if result.band else None,
        "mandrel_proved": result.mandrel_proved,
        "frame": _frame(result.frame) if result.frame else None,
        "omissions": list(result.omissions),
        "findings": [_finding(finding) for finding in result.findings],
        "links": [
            {
                "id": link.id,
                "layers": link.designed,
                "placement_mm": round(link.error_mm, 3),
                "legs": [
                    {**_leg(leg), "laid": laid}
                    for leg, laid in zip(link.legs, link.laid, strict=True)
                ],
            }
            for link in tally.links
        ],
    }


def _band(band: "BandFigures") -> dict[str, Any]:
    keys = "eye_play_mm", "slide_mm", "unslid_placement_mm", "onto_stop_mm", "stop_headroom_mm"
    return {"frictions": list(band.frictions), **_rounded(band, *keys)}


def _frame(frame: "FrameRun") -> dict[str, Any]:
    tape = frame.tape
    return {
        **_rounded(frame, "mass_kg", "torque_nm", "sag_mm", "spring_back_mm", "pull_mm"),
        **_rounded(frame, "moved_mm", "twist_deg", "cured_mm", "slack_leg_mm", "worst_landing_mm"),
        "tape": {"bar": tape.rod, "spacer": tape.plate, **_rounded(tape, "x", "sag_mm")},
    }


def _rounded(figures: object, *keys: str) -> dict[str, float | None]:
    values = {key: getattr(figures, key) for key in keys}
    return {key: None if value is None else round(value, 3) for key, value in values.items()}


def _finding(finding: "Finding") -> dict[str, Any]:
    return {
        "kind": finding.kind.value,
        "link": finding.link,
        "leg": _leg(finding.leg) if finding.leg else None,
        "line": finding.line,
        "seconds": round(finding.seconds, 3),
        "problem": finding.problem,
        "remedy": finding.remedy,
    }


def _leg(leg: "Leg") -> dict[str, Any]:
    ends = zip(("from", "to"), leg, strict=True)
    return {key: {"bar": place.bar, "x": round(place.x, 3)} for key, place in ends}
