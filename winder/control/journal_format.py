"""The journal's bytes: a line of JSON for each event, with a checksum.

Every line carries the whole standing of the cage, so the last good line is all that a recovery
needs, and damage further up costs only history.
"""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, Literal, TypedDict

from winder.control.standing import Stage, Standing
from winder.errors import InputError

JOURNAL_FORMAT = 1
_TORN = b"<torn>"  # closes a line that a kill cut short, so that it does not look like damage


class Event(StrEnum):
    """The values are stored in journals, so they never change."""

    CONNECTED = "connected"
    HOMING = "homing"
    ZERO_SET = "zero set"
    ZERO_ACCEPTED = "zero accepted"
    AIR_RUN = "air run"  # run to its end
    RESIN_MIXED = "resin mixed"
    CHECKLIST = "checklist"  # how it stood when the rig first went to an anchor
    BACK_TO_ZERO = "back to zero"  # from an anchor at which no tow was left tied
    ANCHOR = "anchor"  # the operator is about to be asked to tie the tow
    ANCHORED = "anchored"
    PROGRESS = "progress"
    STANDSTILL = "standstill"  # that nobody asked for; the board has been emptied
    SPEED = "speed"
    PAUSE = "pause"
    RESUME = "resume"
    STOP = "stop"
    ARRIVED = "arrived"  # at the end of a stretch
    PLANNED_STOP = "planned stop"  # the operator has seen to it
    TOW_BROKE = "tow broke"
    SPOILED = "spoiled"
    SPLICE = "splice"
    CUT = "cut"
    FAULT = "fault"
    FINISHED = "finished"
    ABANDONED = "abandoned"
    GEL = "gel"  # the finished cage is about to be turned
    GEL_ENDED = "gel ended"


class Details(TypedDict, total=False):
    """What an event may tell beside the standing, for the record alone."""

    port: str  # CONNECTED
    firmware: str
    axes: Sequence[str]  # ZERO_SET
    bar: str  # ANCHOR
    x: float
    percent: int  # SPEED
    by: Literal["operator", "rig"]  # SPEED, PAUSE and RESUME
    kind: str  # FAULT
    problem: str  # FAULT, STANDSTILL and GEL_ENDED
    slept: bool  # STANDSTILL
    reused: bool  # RESIN_MIXED: it is the last cage's batch
    items: int  # CHECKLIST
    skipped: Sequence[str]


@dataclass(frozen=True)
class Entry:
    time: float  # seconds since 1970
    event: str  # an Event, unless another version has written it
    details: Mapping[str, Any]
    standing: Standing


@dataclass(frozen=True)
class History:
    entries: tuple[Entry, ...] = ()
    damaged_lines: int = 0
    end_damaged: bool = False  # something happened after the last entry, and we cannot say what
    closing: bytes = b""  # to write before the next entry

    @property
    def standing(self) -> Standing:
        standing = self.entries[-1].standing if self.entries else Standing()
        if self.end_damaged and not standing.closed:
            return replace(standing, stage=Stage.SPOILED, lost=True)
        return standing


def encode(entry: Entry) -> bytes:
    body = {"format": JOURNAL_FORMAT, **vars(entry), "standing": vars(entry.standing)}
    return json.dumps({**body, "check": _checksum(body)}, separators=(",", ":")).encode() + b"\n"


def decode(data: bytes, file: Path) -> History:
    """Read what can be read. Raises InputError for a newer format, or if nothing can be."""
    *lines, tail = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r", b"\n").split(b"\n")
    entries: list[Entry] = []
    damaged, end_damaged = 0, False
    for line in filter(bytes.strip, lines):
        if entry := _read_line(line, file):
            entries.append(entry)
            end_damaged = False
        elif not line.rstrip().endswith(_TORN):
            damaged += 1
            end_damaged = True
    closing = b""
    if tail and (entry := _read_line(tail, file)):
        entries.append(entry)
        end_damaged, closing = False, b"\n"
    elif _is_torn(tail, first=not entries):
        closing = _TORN + b"\n"
    elif tail.strip():
        damaged, end_damaged, closing = damaged + 1, True, b"\n"
    if damaged and not entries:
        remedy = "Restore it from a copy, or give up its cage with `winder run FOLDER --abandon`."
        raise InputError("no line of this journal can be read", remedy, file=file)
    return History(tuple(entries), damaged, end_damaged, closing)


def _is_torn(tail: bytes, first: bool) -> bool:
    """Whether an unfinished last line is a write that a kill or a power cut left undone.

    It may hold anything, as a disk need not have been given the bytes. But if it goes on past an
    entry's end, that entry was once whole, and may have been acted on.
    """
    text = tail.rstrip(_TORN)  # any of its letters: the marker may have been cut short in turn
    if first and not b'{"format":'.startswith(text[:10]):
        return False
    return bool(text.strip()) and len(text.partition(b'"check":"')[2]) < len('12345678"}x')


def _checksum(body: Mapping[str, Any]) -> str:
    return f"{zlib.crc32(json.dumps(body, sort_keys=True).encode()):08x}"


def _read_line(line: bytes, file: Path) -> Entry | None:
    try:
        body = json.loads(line.decode("utf-8"))
        check = body.pop("check", None)
        if check not in (None, _checksum(body)):
            return None
        if type(body["format"]) is int and body["format"] > JOURNAL_FORMAT:
            problem = f"format {body['format']} is newer than this version reads"
            raise InputError(problem, "Upgrade Winder.", file=file, key="format")
        standing = Standing.from_json(body["standing"])
        entry = Entry(float(body["time"]), str(body["event"]), dict(body["details"]), standing)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None
    return entry if check else None
