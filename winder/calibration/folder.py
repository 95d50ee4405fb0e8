"""A calibration's folder: the profile that it starts from, its two jobs, and its readings."""

import os
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

from winder import limits
from winder.calibration.fit import PieceModel
from winder.calibration.piece import plan_piece
from winder.calibration.profile import profile_text
from winder.calibration.readings import (
    JobName,
    Readings,
    Stage,
    read_readings,
    readings_text,
    stages,
)
from winder.calibration.result import Calibration
from winder.control.journal import prepare_replan
from winder.design.machine import Machine, load_machine
from winder.design.text import decode
from winder.errors import InputError
from winder.files import read_bytes, write_files
from winder.job.folder import job_files, load_job
from winder.job.records import Job

START_NAME = "start.toml"
READINGS_NAME = "readings.toml"
JOB_NAMES: tuple[JobName, JobName] = ("test-piece", "loaded-turns")


@dataclass(frozen=True)
class CalibrationFolder:
    path: Path
    machine: Machine
    source: str  # the text of its profile
    piece: Job

    @cached_property
    def model(self) -> PieceModel:
        return PieceModel(self.piece)

    @property
    def stages(self) -> tuple[Stage, ...]:
        return stages(self.model.marks)

    @property
    def readings_file(self) -> Path:
        return self.path / READINGS_NAME

    def readings(self) -> Readings:
        return read_readings(self.readings_file, self.stages) if self.readings_file.exists() else {}

    def keep(self, readings: Readings) -> None:
        write_files({self.readings_file: readings_text(readings, self.stages).encode()})

    def write_profile(
        self, calibration: Calibration, practice: bool, file: Path | None = None
    ) -> Path:
        """Never over another file: with no `file`, under the first name that is free here."""
        file = file or _free_name(self.path, "practice" if practice else "calibrated")
        require_new(file)
        write_files({file: profile_text(self.machine, self.source, calibration, practice).encode()})
        return file


def is_prepared(path: Path) -> bool:
    return os.path.lexists(path / START_NAME)


def is_prepared_for(path: Path, profile: Path) -> bool:
    return is_prepared(path) and _content(path / START_NAME) == _content(profile)


def open_folder(path: Path) -> CalibrationFolder:
    """The piece is read, never planned again: the readings are of the program that was wound."""
    start = path / START_NAME
    machine, (source, _) = load_machine(start), decode(_content(start), start)
    return CalibrationFolder(path, machine, source, load_job(path / JOB_NAMES[0]))


def prepare_folder(path: Path, profile: Path) -> CalibrationFolder:
    """Plan both jobs for this profile. Readings of an earlier piece are kept under another name."""
    machine = load_machine(profile)
    try:
        jobs = plan_piece(machine)
    except InputError as error:
        raise error.in_file(profile) from error
    files = {path / START_NAME: _content(profile)}
    for name, job in zip(JOB_NAMES, jobs, strict=True):
        contents = job_files(job)
        prepare_replan(path / name, contents)
        files |= {path / name / file: data for file, data in contents.items()}
    blank = readings_text({}, stages(PieceModel(jobs[0]).marks)).encode()
    kept = path / READINGS_NAME
    if os.path.lexists(kept) and _content(kept) != blank:
        files[_free_name(path, "earlier-readings")] = _content(kept)
    write_files(files | {kept: blank})
    return open_folder(path)


def require_new(file: Path) -> None:
    if os.path.lexists(file):
        raise InputError(
            "this file is there already", "Give the new profile a new name.", file=file
        )


def _free_name(folder: Path, stem: str) -> Path:
    names = (folder / (f"{stem}-{n}.toml" if n > 1 else f"{stem}.toml") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _content(file: Path) -> bytes:
    return read_bytes(file, limits.MAX_TOML_BYTES)
