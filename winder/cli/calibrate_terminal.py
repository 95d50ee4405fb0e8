"""The terminal's view of a calibration."""

import sys
import textwrap
from pathlib import Path

import typer

from winder.calibration.fit import Contradiction
from winder.calibration.folder import (
    JOB_NAMES,
    CalibrationFolder,
    is_prepared,
    is_prepared_for,
    open_folder,
)
from winder.calibration.practice import HiddenErrors, virtual_readings
from winder.calibration.readings import Question, Stage, read_readings
from winder.calibration.result import Calibration, calibrate, fit_corners
from winder.cli.run_keys import has_keyboard
from winder.control.journal import read_history
from winder.design.machine import DEFAULT_MACHINE, machine_file
from winder.errors import InputError, WinderError
from winder.text import one_line
from winder.views.calibration.pack import prepare_with_pack

_COLUMNS = 96


def ready_folder(path: Path, machine: str | None, must_exist: bool) -> CalibrationFolder:
    profile = machine_file(machine or DEFAULT_MACHINE)
    if is_prepared_for(path, profile) if machine else is_prepared(path):
        return open_folder(path)
    if must_exist:
        problem = f"no test piece has been planned here{' for this machine' if machine else ''}"
        remedy = "Give the folder in which `winder calibrate` planned the piece that you wound."
        raise InputError(problem, remedy, file=path)
    folder = prepare_with_pack(path, profile)
    _say(f"The test piece is planned for {folder.machine.name}, in {path / JOB_NAMES[0]}")
    return folder


def say_how_to_go_on(folder: CalibrationFolder) -> None:
    for number, stage in enumerate(folder.stages, start=1):
        _say(f"{number}. {stage.title}", bold=True)
        wind = f"Wind {folder.path / stage.job}." if stage.job else ""
        _explain(f"{stage.before} {wind} {stage.after}")
    _say(f"The job sheet is {folder.path / JOB_NAMES[0] / 'job-sheet.pdf'}")
    _say(f"Next: winder calibrate {folder.path} --port PORT")
    _say(f"Or wind the jobs yourself, fill in {folder.readings_file}, and give it to --readings.")


def conclude_from_file(folder: CalibrationFolder, file: Path, output: Path | None) -> None:
    readings = read_readings(file, folder.stages)
    try:
        calibration = calibrate(folder.model, folder.machine, readings)
    except InputError as error:
        raise error.in_file(file) from error
    except Contradiction as error:
        raise Contradiction(f"{file}: {error} No profile was written.") from error
    _report(calibration, folder.write_profile(calibration, False, output))


class Interview:
    """Leads through the stages. On a real rig each answer is kept as soon as it is given."""

    def __init__(
        self,
        folder: CalibrationFolder,
        port: str | None,
        yes: bool,
        hidden: HiddenErrors | None,
        seed: int,
    ) -> None:
        self._folder, self._port, self._yes, self._hidden = folder, port, yes, hidden
        self._readings = dict(
            virtual_readings(folder.model, hidden, seed) if hidden else folder.readings()
        )

    def run(self, output: Path | None) -> None:
        folder = self._folder
        first, *rest = folder.stages
        try:
            self._lead(first)
            self._check_corners(first)
            for stage in rest:
                self._lead(stage)
            calibration = calibrate(folder.model, folder.machine, self._readings)
        except Contradiction as error:
            raise Contradiction(f"{error} No profile was written.{self._how_to_go_on()}") from error
        except (EOFError, KeyboardInterrupt) as error:
            _say("")
            raise WinderError(f"the readings were not finished.{self._how_to_go_on()}") from error
        _report(calibration, folder.write_profile(calibration, bool(self._hidden), output))
        if self._hidden:
            _explain(f"This was practice. The virtual rig had {self._hidden}.")

    def _lead(self, stage: Stage) -> None:
        _say(f"\n{stage.title}", bold=True)
        if stage.job and self._port:
            _explain(stage.before)
            if not self._wind(self._folder.path / stage.job, self._port):
                _say("It is not wound again.")
        elif not stage.job:
            _explain(stage.before)
        _explain(stage.after)
        self._ask_all(stage)

    def _wind(self, job: Path, port: str) -> bool:
        from winder.cli.run_terminal import wind

        if not self._yes:
            while (answer := _line("Enter: wind it | skip > ").lower()) not in ("", "skip"):
                if not has_keyboard():
                    raise InputError(
                        "the answers are out of step", "Give an empty line, or `skip`.", key="stdin"
                    )
            if answer:
                return False
        resume = not self._hidden and read_history(job).standing.half_wound
        wind(job, port, yes=self._yes, resume=resume)
        return True

    def _check_corners(self, stage: Stage) -> None:
        """At once, while the tow is still on the piece to be measured again."""
        while True:
            try:
                fit_corners(self._folder.model, self._folder.machine, self._readings)
                return
            except (Contradiction, InputError) as error:
                if self._yes or not has_keyboard():
                    raise
                _explain(f"But {error}")
                if _line("Enter: go through them again | q: leave > "):
                    raise
                self._ask_all(stage)

    def _ask_all(self, stage: Stage) -> None:
        if not self._yes:
            offered = any(question.key in self._readings for question in stage.questions)
            _say("Enter takes what is in brackets, and - skips." if offered else "Enter skips.")
        for question in stage.questions:
            self._readings[question.key] = self._answer(question)
            self._readings = {key: values for key, values in self._readings.items() if values}
            if not self._hidden:
                self._folder.keep(self._readings)

    def _answer(self, question: Question) -> tuple[float, ...]:
        offered = self._readings.get(question.key, ())
        shown = " ".join(f"{value:g}" for value in offered)
        prompt = f"  {question.label} ({question.unit}){f' [{shown}]' if shown else ''}: "
        if self._yes:
            _say(prompt + shown)
            return offered
        while True:
            line = _line(prompt)
            try:
                return question.parse(line) if line else offered
            except InputError as error:
                if not has_keyboard():  # the answers that follow were meant for other questions
                    raise
                _explain(f"{error.problem}. {error.remedy}")

    def _how_to_go_on(self) -> str:
        if self._hidden:
            return ""
        folder = self._folder
        how = f"--port {self._port}" if self._port else "--wound"
        return (
            f" The readings are kept in {folder.readings_file}. Go on with "
            f"`winder calibrate {folder.path} {how}`."
        )


def _report(calibration: Calibration, file: Path) -> None:
    _say("\nThe result", bold=True)
    for value in calibration.values:
        _say(f"  {value.key:<27}{value.value:>8g}  {value.mark}")
    _say("  All else is as it was.")
    for note in calibration.notes:
        _explain(note)
    for warning in calibration.warnings:
        _explain(f"warning: {warning}")
    _say(f"Wrote {file}")
    _say(f"Next: winder plan DESIGN --machine {file} -o JOB")


def _line(prompt: str) -> str:
    typer.echo(prompt, nl=False)
    try:
        line = sys.stdin.readline() if sys.stdin else ""
    except (OSError, ValueError):
        line = ""
    if not line:
        raise EOFError
    if not has_keyboard():
        _say(line.strip())
    return line.strip()


def _explain(text: str) -> None:
    for line in textwrap.wrap(
        one_line(text), _COLUMNS, break_long_words=False, break_on_hyphens=False
    ):
        typer.echo(line)


def _say(text: str, bold: bool = False) -> None:
    typer.secho(
        "".join(c if c.isprintable() or (bold and c == "\n") else " " for c in text),
        bold=bold or None,
    )
