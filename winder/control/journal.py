"""The journal in a job folder, and the records of earlier cages beside it.

`winder plan` imports this module, so it stays light.
"""

import hashlib
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from winder.control.journal_format import Details, Entry, Event, History, decode, encode
from winder.control.standing import NO_CHANGE, Change, Standing
from winder.errors import InputError, WinderError
from winder.files import read_bytes, write_files

if TYPE_CHECKING:
    from filelock import BaseFileLock

JOURNAL_NAME = "journal.jsonl"
AS_BUILT_NAMES = ("as-built.json", "as-built.txt")
RECORDS_NAME = "records"
PRACTICE_NAME = "practice"
MAX_JOURNAL_BYTES = 200_000_000
_LOCK_NAME = ".run.lock"
_PROGRAM_NAME = "program.nc"
_JOB_NAMES = ("job.json", _PROGRAM_NAME)
_GIVE_UP = "or give it up with `winder run FOLDER --abandon`"


class JournalError(WinderError):
    """The journal cannot be written. What was to be written is kept for the next try."""


def fingerprint(program: str) -> str:
    """The same for the same lines, whichever system has stored them."""
    text = "\n".join(program.removeprefix("\ufeff").splitlines())
    return hashlib.sha256(text.encode("utf-8", errors="replace")).hexdigest()[:20]


def record_folder(folder: Path, practice: bool) -> Path:
    """Practice has a folder of its own, so that it cannot pass for a real cage."""
    return folder / PRACTICE_NAME if practice else folder


def read_history(folder: Path) -> History:
    """The journal in a folder; an empty history if there is none."""
    path = folder / JOURNAL_NAME
    return decode(read_bytes(path, MAX_JOURNAL_BYTES), path) if os.path.lexists(path) else History()


def prepare_replan(folder: Path, new_files: Mapping[str, bytes]) -> None:
    """Call before writing a job's files. Raises InputError if that would harm a cage.

    The record of a cage that was wound from other files moves into `records`, with those files.
    """
    if not any(os.path.lexists(folder / name) for name in (JOURNAL_NAME, _LOCK_NAME)):
        return
    with locked(folder):
        history = read_history(folder)
        standing = history.standing
        program = new_files.get(_PROGRAM_NAME, b"").decode("utf-8", errors="replace")
        if standing.half_wound:
            if fingerprint(program) != standing.program:
                remedy = f"Plan into another folder, finish the cage with `--resume`, {_GIVE_UP}."
                raise InputError("a cage is half wound from this job", remedy, file=folder)
        elif history.entries and any(
            _content(folder / name) != new_files.get(name) for name in _JOB_NAMES
        ):
            archive(folder)


def archive(folder: Path) -> Path:
    """Move the journal and its as-built record into `records`, with a copy of the job."""
    try:
        number = 1
        while (folder / RECORDS_NAME / f"{number:03d}" / JOURNAL_NAME).exists():
            number += 1
        target = folder / RECORDS_NAME / f"{number:03d}"
        target.mkdir(parents=True, exist_ok=True)
        contents = {target / name: _content(folder / name) for name in _JOB_NAMES}
        write_files({path: data for path, data in contents.items() if data is not None})
        # The journal goes last: until then, the next try takes the same number.
        for name in (*AS_BUILT_NAMES, JOURNAL_NAME):
            if (folder / name).exists():
                (folder / name).replace(target / name)
    except OSError as error:
        raise _unwritable(folder, error) from error
    return target


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    lock = _take_lock(folder)
    try:
        yield
    finally:
        lock.release()


class Journal:
    """One cage's journal, open for appending. It keeps other runs out of the folder."""

    def __init__(
        self,
        folder: Path,
        program: str,
        *,
        resume: bool,
        practice: bool = False,
        clock: Callable[[], float] = time.time,
    ) -> None:
        """`program` is the fingerprint of the job's. Nothing changes until the first `write`."""
        self.folder = record_folder(folder, practice)
        self.practice = practice
        self.clock = clock
        self._program = program
        self._lock = _take_lock(self.folder)
        try:
            self._take_up(resume)
        except BaseException:
            self._lock.release()
            raise

    def _take_up(self, resume: bool) -> None:
        if self.practice and not resume:
            self.begin_again()
            return
        history = read_history(self.folder)
        standing, path = history.standing, self.folder / JOURNAL_NAME
        if standing.half_wound and not resume:
            remedy = f"Carry on with `--resume`, {_GIVE_UP}."
            raise InputError("a cage is half wound from this job", remedy, file=path)
        if standing.half_wound and standing.program != self._program:
            remedy = f"Restore it, or plan the same design for the same machine again, {_GIVE_UP}."
            raise InputError(
                f"{_PROGRAM_NAME} has changed under a half-wound cage", remedy, file=path
            )
        if resume and (standing.closed or not path.exists()):
            remedy = "To wind a new cage, leave out `--resume`."
            raise InputError("there is no half-wound cage to resume", remedy, file=path)
        if standing.closed or standing.program != self._program:
            self.begin_again(earlier_resin_time=standing.resin_time or standing.earlier_resin_time)
        else:
            self.entries, self.standing = list(history.entries), standing
            self.damaged_lines = history.damaged_lines
            self._unwritten, self._superseded = history.closing, False

    def begin_again(self, by_hand: str = "", earlier_resin_time: float = 0.0) -> None:
        """Start another cage's record; the first `write` puts the present one away."""
        self.entries = []
        self.standing = Standing(
            self._program, by_hand=by_hand, earlier_resin_time=earlier_resin_time
        )
        self.damaged_lines = 0
        self._unwritten, self._superseded = b"", True

    def offer_resin(self, mixed: float) -> None:
        """Tell of a batch that another job has left in the bath."""
        if mixed > self.standing.earlier_resin_time:
            self.standing = self.standing.after(Change(earlier_resin_time=mixed))

    def write(self, event: Event, change: Change = NO_CHANGE, **details: Unpack[Details]) -> None:
        """Record an event, and how it changes the standing. Do so before acting on it."""
        self.standing = self.standing.after(change)
        self.entries.append(Entry(round(self.clock(), 2), event, details, self.standing))
        self._unwritten += encode(self.entries[-1])
        # Syncing can stall the stream, and progress that a power cut loses is only wound again.
        self.flush(sync=event not in (Event.PROGRESS, Event.SPEED) and not self.practice)

    def flush(self, sync: bool = True) -> None:
        try:
            if self._superseded:
                self._put_away()
            with (self.folder / JOURNAL_NAME).open("ab", buffering=0) as file:
                while self._unwritten:
                    self._unwritten = self._unwritten[file.write(self._unwritten) :]
                if sync:
                    os.fsync(file.fileno())
        except (OSError, InputError) as error:
            reason = getattr(error, "strerror", None) or getattr(error, "problem", error)
            raise JournalError(f"the journal cannot be written ({reason})") from error

    def close(self) -> None:
        if self._unwritten and not self._superseded:
            with suppress(JournalError):  # the operator has been told
                self.flush()
        self._lock.release()

    def _put_away(self) -> None:
        if self.practice:
            for name in (*AS_BUILT_NAMES, JOURNAL_NAME):
                (self.folder / name).unlink(missing_ok=True)
        elif (self.folder / JOURNAL_NAME).exists():
            archive(self.folder)
        self._superseded = False


def _take_lock(folder: Path) -> "BaseFileLock":
    from filelock import FileLock, Timeout

    lock = FileLock(folder / _LOCK_NAME, thread_local=False)
    try:
        folder.mkdir(exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout as error:
        remedy = "Let it finish, or stop it first."
        raise InputError("another run is using this job", remedy, file=folder) from error
    except OSError as error:
        raise _unwritable(folder, error) from error
    return lock


def _content(path: Path) -> bytes | None:
    return read_bytes(path, MAX_JOURNAL_BYTES) if path.is_file() else None


def _unwritable(folder: Path, error: OSError) -> InputError:
    remedy = "Copy the job to a folder that you may write to, on a disk with room."
    return InputError(f"cannot keep a record here ({error.strerror})", remedy, file=folder)
