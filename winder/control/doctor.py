"""Comparing a board's settings with the machine profile. It says what to change, and no more."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from firmware_protocol.firmware import AxisQuantity, SerialFirmware
from firmware_protocol.large_angles import FULL_SPEED_TURNS, MAX_COUNTED_TURNS, MAX_STEPS
from firmware_protocol.registry import firmware_named, serial_firmware_named
from firmware_protocol.settings import AxisSettings, BoardSettings
from simulator.rig import Drive
from winder.design.machine import Machine

# What a line that the board runs unasked must not do, and the words that would.
_STARTUP_HAZARDS = {
    "selects another work offset": r"G0*5[5-9]",
    "shifts the work zero": r"G0*(10|43|52|92)(?!\d)(?<!G92(?=\.1))",
    "selects inches": r"G0*20(?!\d)",
    "may move the rig": r"G0*(28|30|38)(?!\d)|[XYZABC][-+.\d#\[]|\$(H|J|SD/|LOCALFS/)",
}
_RATE_TOLERANCE = 0.02
_STEPS_TOLERANCE = 0.001

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Finding:
    severity: Severity  # an error forbids winding
    problem: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.problem}. {self.remedy}"


def diagnose(
    board: BoardSettings, machine: Machine, last_angle: float | None = None
) -> list[Finding]:
    """Every way in which the board is not the profile's, errors first.

    `last_angle` is the largest mandrel angle, in degrees, that the job takes the board to.
    """
    findings = list(_check_firmware(board, machine))
    if findings:
        return findings  # another firmware's settings cannot be compared
    rig = machine.rig
    firmware = serial_firmware_named(rig.dialect)
    roles = ("carriage", "mandrel", "radial")
    for role, letter, drive in zip(roles, rig.letters, rig.drives, strict=False):
        if letter in board.axes:
            findings += _check_drive(firmware, role, letter, drive, board.axes[letter])
        else:
            remedy = f"Set up the firmware with that axis, or correct {role}.letter in the profile."
            problem = f"the board has no {letter} axis for the {role}"
            findings.append(Finding("error", problem, remedy))
    findings += _check_soft_limits(firmware, board, machine)
    findings += _check_switches(firmware, board, machine)
    findings += _check_startup(firmware, board)
    findings += _check_behaviour(firmware, board, machine)
    findings += _check_planner(firmware, board, machine)
    if last_angle is not None:
        findings += _check_last_angle(firmware, board, machine, last_angle)
    return sorted(findings, key=lambda finding: finding.severity)


def _check_firmware(board: BoardSettings, machine: Machine) -> Iterator[Finding]:
    wanted = machine.firmware.traits.title
    if board.dialect is None:
        remedy = "Check the port, and firmware.dialect and firmware.baud in the profile."
        yield Finding("error", f"the board does not answer as {wanted} does", remedy)
    elif board.dialect != machine.firmware.dialect:
        found = firmware_named(board.dialect).title
        problem = f"the board runs {found}, but the profile says {wanted}"
        remedy = (
            f'Plan with --machine {board.dialect}, or a profile with dialect = "{board.dialect}".'
        )
        yield Finding("error", problem, remedy)
    elif upgrade := serial_firmware_named(board.dialect).upgrade(board.version):
        yield Finding("error", f"{wanted} {board.version} is too old", f"{upgrade}.")
    elif board.invalid_configuration:
        remedy = f"{serial_firmware_named(board.dialect).mend_configuration}."
        yield Finding("error", "the board's configuration is invalid", remedy)
    elif not board.axes:
        remedy = "Let it come to rest, or reset it if no tow is attached, and try again."
        yield Finding("error", "the board did not list its settings", remedy)


def _check_drive(
    firmware: SerialFirmware, role: str, letter: str, drive: Drive, axis: AxisSettings
) -> Iterator[Finding]:
    unit = "units" if role == "mandrel" else "mm"
    rates: tuple[tuple[AxisQuantity, str, float | None, float, str], ...] = (
        ("max_speed", "top speed", axis.max_speed, drive.max_speed, f"{unit}/s"),
        ("acceleration", "acceleration", axis.acceleration, drive.acceleration, f"{unit}/s²"),
    )
    for key, name, found, wanted, per in rates:
        remedy = (
            f"{firmware.set_axis(key, letter, wanted)}, or correct {role}.{key} and plan again."
        )
        if found is None:
            yield Finding("warning", f"the board does not tell the {role}'s {name}", remedy)
            continue
        figures = f"the {role}'s {name} is {found:.5g} {per} on the board, {wanted:.5g} planned"
        if found < wanted * (1.0 - _RATE_TOLERANCE):
            yield Finding("error", f"{figures}, so the resin would wait longer", remedy)
        elif found > wanted * (1.0 + _RATE_TOLERANCE):
            yield Finding("warning", f"{figures}, so the motor may be driven too hard", remedy)
    steps, wanted = axis.steps_per_unit, drive.steps_per_unit
    if steps is not None and not math.isclose(steps, wanted, rel_tol=_STEPS_TOLERANCE):
        steps_key = "steps_per_degree" if role == "mandrel" else "steps_per_mm"
        yield Finding(
            "warning",
            f"the {role} has {steps:g} steps per unit on the board, {wanted:g} in the profile",
            f"Jog it and measure. If it moves true, correct {role}.{steps_key}. "
            f"If not: {firmware.set_axis('steps', letter, wanted)}.",
        )


def _check_soft_limits(
    firmware: SerialFirmware, board: BoardSettings, machine: Machine
) -> Iterator[Finding]:
    letter, limits_apply = machine.mandrel.letter, not firmware.run_lifts_soft_limits
    problem = f"soft limits apply to {letter}, and would stop the mandrel in mid-job"
    if limits_apply and board.axes.get(letter, AxisSettings()).soft_limits:
        yield Finding("error", problem, f"{firmware.lift_soft_limits(letter)}.")
    letter, span = machine.carriage.letter, machine.carriage.max - machine.carriage.min
    carriage = board.axes.get(letter, AxisSettings())
    if carriage.soft_limits and carriage.max_travel and carriage.max_travel < span - 0.5:
        yield Finding(
            "error" if machine.firmware.homing and limits_apply else "warning",
            f"soft limits give the carriage {carriage.max_travel:g} mm, the profile {span:g}",
            f"{firmware.set_axis('travel', letter, span)}, or correct carriage.min and max.",
        )


def _check_switches(
    firmware: SerialFirmware, board: BoardSettings, machine: Machine
) -> Iterator[Finding]:
    rig, mandrel = machine.rig, machine.mandrel.letter
    if not rig.homing or board.homing is False or set(rig.letters) - set(board.axes):
        return
    if rig.mandrel_homing and board.axes.get(mandrel, AxisSettings()).hard_limits:
        problem = f"hard limits apply to {mandrel}, so the index switch would stop the first turn"
        yield Finding("error", problem, f"{firmware.lift_hard_limits(mandrel)}.")
    if board.homing_axes is None:
        return
    # The eye goes out first, so that it clears the cage.
    wanted = rig.letters[2:] + rig.letters[0] + mandrel * rig.mandrel_homing
    remedy = firmware.set_homing_axes(wanted, board.homing_axes)
    roles = dict(zip(rig.letters, ("carriage", "mandrel", "radial axis"), strict=False))
    missing = [a for a in wanted if a not in board.homing_axes]
    if missing:
        names = " and ".join(f"the {roles[letter]} ({letter})" for letter in missing)
        other = ", or set mandrel.homing = false in the profile" if missing == [mandrel] else ""
        problem = f"the homing cycle leaves out {names}, so the zero would be wrong"
        yield Finding("error", problem, f"{remedy}{other}.")
    if extra := [letter for letter in board.homing_axes if letter not in wanted]:
        if extra == [mandrel]:
            problem = f"the homing cycle turns {mandrel}, which has no switch in the profile"
            yield Finding(
                "warning", problem, f"Set mandrel.homing = true. If it has none: {remedy}."
            )
        else:
            problem = (
                f"the homing cycle holds {' and '.join(extra)}, for which the rig has no switch"
            )
            yield Finding("error", problem, f"{remedy}.")


def _check_startup(firmware: SerialFirmware, board: BoardSettings) -> Iterator[Finding]:
    for name, line in board.startup_lines.items():
        code = re.sub(r"\([^)]*\)|\s", "", line.upper())
        for hazard, words in _STARTUP_HAZARDS.items():
            if re.search(words, code):
                problem = f"the startup line {name}={line[:40]} {hazard}"
                yield Finding("error", problem, f"{firmware.clear_startup_line(name)}.")
                break


def _check_behaviour(
    firmware: SerialFirmware, board: BoardSettings, machine: Machine
) -> Iterator[Finding]:
    if board.idle_release_s is not None and board.idle_release_s < math.inf:
        yield Finding(
            "error",
            f"the motors are released {board.idle_release_s * 1000:g} ms after they stop, "
            "so the tow could turn the mandrel in a pause",
            f"{firmware.keep_motors_on}.",
        )
    if board.reports_inches:
        remedy = f"{firmware.report_in_mm}."
        yield Finding("error", "the board reports positions in inches", remedy)
    if not board.tells_offset:
        remedy = f"{firmware.report_offset}."
        yield Finding("error", "the board's reports leave out its work offset, WCO", remedy)
    if board.homing is False and machine.firmware.homing:
        enable = firmware.enable_homing
        remedy = f"{enable} or, on a rig with no switches, set firmware.homing = false."
        yield Finding("error", "homing is off on the board, and on in the profile", remedy)
    elif board.homing and not machine.firmware.homing:
        remedy = "If the rig has switches, set firmware.homing = true."
        yield Finding("warning", "homing is on on the board, and off in the profile", remedy)


def _check_planner(
    firmware: SerialFirmware, board: BoardSettings, machine: Machine
) -> Iterator[Finding]:
    profile, slower = machine.firmware, "so winding will take longer than planned"
    wanted, rounding = profile.junction_deviation, firmware.junction_rounding
    if board.junction_deviation is not None and board.junction_deviation + rounding < wanted:
        remedy = firmware.set_junction_deviation(wanted)
        problem = (
            f"the junction deviation is {board.junction_deviation:g}, not {wanted:g}, {slower}"
        )
        yield Finding("warning", problem, f"{remedy}, or correct firmware.junction_deviation.")
    blocks = board.planner_blocks
    if blocks is not None and blocks < profile.planner_blocks:
        remedy = f"Set firmware.planner_blocks = {blocks} and plan again"
        if on_board := firmware.set_planner_blocks(profile.planner_blocks):
            remedy += f", or {on_board}"
        problem = f"the board looks {blocks} moves ahead, not {profile.planner_blocks}, {slower}"
        yield Finding("warning", problem, f"{remedy}.")
    needed = math.hypot(*(drive.acceleration for drive in machine.rig.drives))
    if board.path_acceleration is not None and board.path_acceleration < needed:
        problem = f"travel acceleration is capped at {board.path_acceleration:g}, {slower}"
        yield Finding("warning", problem, f"{firmware.set_path_acceleration(math.ceil(needed))}.")


def _check_last_angle(
    firmware: SerialFirmware, board: BoardSettings, machine: Machine, degrees: float
) -> Iterator[Finding]:
    letter, units = machine.mandrel.letter, abs(degrees) * machine.axes.units_per_degree
    per_unit = board.axes.get(letter, AxisSettings()).steps_per_unit
    turns = abs(degrees) / 360.0
    if units * (per_unit or machine.rig.mandrel.steps_per_unit) > MAX_STEPS:
        yield Finding(
            "error",
            f"the board cannot count the steps of {turns:,.0f} turns",
            "Give the mandrel's driver fewer microsteps. "
            f"{firmware.set_axis('steps', letter, MAX_STEPS // units)} or less to match.",
        )
    elif turns > MAX_COUNTED_TURNS:
        problem = f"the board cannot hold the angle of {turns:,.0f} turns closely enough"
        yield Finding("error", problem, "Wind the cage as several jobs.")
    elif turns > FULL_SPEED_TURNS:
        problem = (
            f"the board will count to {turns:,.0f} turns, and is slower beyond {FULL_SPEED_TURNS:,}"
        )
        yield Finding("warning", problem, "After an air run or another cage, home it again.")
