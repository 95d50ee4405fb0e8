"""The as-built record: what is on a cage, worked out from its journal."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

from winder.control.course import Course
from winder.control.journal import (
    AS_BUILT_NAMES,
    Journal,
    JournalError,
    archive,
    locked,
    read_history,
)
from winder.control.journal_format import Entry, Event
from winder.control.standing import Change, Stage
from winder.errors import InputError
from winder.files import write_files
from winder.job.folder import load_job
from winder.job.source import design_fingerprint

AS_BUILT_FORMAT = 1
_SHEET_DIGITS = 8
_HALTS = (Event.PAUSE, Event.STOP, Event.STANDSTILL, Event.FAULT, Event.TOW_BROKE)
_STARTS = (Event.RESUME, Event.ANCHORED, Event.FINISHED, Event.ABANDONED)


def close_record(journal: Journal, course: Course, stage: Stage) -> None:
    """Write the record and then end the journal, so that a kill between leaves it to resume."""
    write_record(journal, course, stage)
    if not journal.standing.closed:
        journal.write(Event(stage.value), Change(stage=stage))


def write_record(journal: Journal, course: Course, stage: Stage) -> None:
    record = as_built(journal, course, stage)
    texts = (json.dumps(record, indent=1) + "\n", as_text(record))
    files = {
        journal.folder / name: text.encode()
        for name, text in zip(AS_BUILT_NAMES, texts, strict=True)
    }
    try:
        write_files(files)
    except InputError as error:
        raise JournalError(f"the as-built record is not saved: {error.problem}") from error


def abandon(folder: Path) -> Path:
    """Give up a folder's half-wound cage. Returns the folder that its record has moved to."""
    try:
        if not read_history(folder).standing.half_wound:
            raise LookupError
        course = Course(load_job(folder))
        journal = Journal(folder, course.fingerprint, resume=True)
    except LookupError:
        raise InputError(
            "no cage is half wound here", "Nothing was changed.", file=folder
        ) from None
    except InputError as error:
        if error.key == "format":
            raise
        # With the journal unreadable or the job changed, the journal is all the record there is.
    else:
        try:
            close_record(journal, course, Stage.ABANDONED)
        finally:
            journal.close()
    with locked(folder):
        return archive(folder)


def as_built(journal: Journal, course: Course, stage: Stage) -> dict[str, Any]:
    entries = journal.entries
    now = next((entry.time for entry in entries if entry.standing.closed), journal.clock())
    links = _links(course, entries, journal.standing.good)
    anchored = [entry.time for entry in entries if entry.event == Event.ANCHORED]
    moved = [
        after
        for before, after in pairwise(entries)
        if after.standing.at > before.standing.at
        and after.event not in (Event.ANCHOR, Event.CONNECTED)
    ]
    oldest_s = max(
        (e.time - e.standing.resin_time for e in moved if e.standing.resin_time), default=0
    )
    batches = [entry for entry in entries if entry.event == Event.RESIN_MIXED]
    checks = [entry.details for entry in entries if entry.event == Event.CHECKLIST]
    boards = [entry.details for entry in entries if entry.event == Event.CONNECTED]
    return {
        "format": AS_BUILT_FORMAT,
        "name": course.manifest.name,
        "design": _design(course),
        "program": course.fingerprint,
        "practice": journal.practice,
        "outcome": stage.value,
        "complete": all(link["layers"] >= link["designed_layers"] for link in links),
        "port": boards[-1].get("port") if boards else None,
        "firmware": boards[-1].get("firmware") if boards else None,
        "started": _stamp(min(anchored, default=now)),
        "ended": _stamp(now),
        "seconds": round(now - min(anchored, default=now)),
        "resin_mixed": [_stamp(batch.standing.resin_time) for batch in batches],
        "resin_reused": any(batch.details.get("reused") for batch in batches),
        "past_pot_life_s": round(max(oldest_s - course.manifest.quantities.pot_life_s, 0)),
        "damaged_journal_lines": journal.damaged_lines,
        "links": links,
        "splices": [
            {"time": _stamp(entry.time), **_corner(course, entry.standing.good)}
            for entry in entries
            if entry.event == Event.SPLICE and entry.standing.good < course.end
        ],
        "pauses": _pauses(course, entries, now),
        "faults": [
            {"time": _stamp(entry.time), **entry.details}
            for entry in entries
            if entry.event == Event.FAULT
        ],
        "unwatched": _unwatched(course, entries),
        "senders_killed": [
            {"time": _stamp(before.time), **_corner(course, before.standing.at)}
            for before, after in pairwise(entries)
            if after.event == Event.CONNECTED and _in_mid_stream(before)
        ],
        "speed_changes": [
            {"time": _stamp(entry.time), **entry.details, **_corner(course, entry.standing.at)}
            for entry in entries
            if entry.event == Event.SPEED
        ],
        "checklist": dict(checks[-1]) if checks else None,
        "gel_turning": _gel_turning(entries),
    }


def _design(course: Course) -> str:
    """As the job sheet prints it."""
    manifest = course.manifest
    whole = manifest.source.fingerprint if manifest.source else design_fingerprint(manifest.design)
    return whole[:_SHEET_DIGITS]


def _in_mid_stream(entry: Entry) -> bool:
    """A sender that ends in good order, or by a fault, writes one more entry after such a one."""
    standing = entry.standing
    streaming = standing.stage is Stage.ATTACHED and standing.limit > standing.at
    return streaming and entry.event not in (Event.FAULT, Event.CONNECTED)


def _unwatched(course: Course, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """The legs that the board wound with no sender listening, and that count as layers."""
    found = []
    for before, after in pairwise(entries):
        first, last = (course.corner_before(entry.standing.at) for entry in (before, after))
        if last > first and (after.event == Event.CONNECTED or after.details.get("slept")):
            links = (course.corner(index).link for index in range(first + 1, last + 1))
            found.append(
                {
                    "time": _stamp(before.time),
                    "legs": last - first,
                    "links": [link for link in dict.fromkeys(links) if link],
                    **_corner(course, before.standing.at),
                }
            )
    return found


def _gel_turning(entries: Sequence[Entry]) -> list[dict[str, Any]]:
    return [
        {
            "time": _stamp(entry.time),
            "seconds": round(after.time - entry.time) if after and _ends_gel(after) else None,
        }
        for entry, after in zip(entries, [*entries[1:], None], strict=False)
        if entry.event == Event.GEL
    ]


def _ends_gel(entry: Entry) -> bool:
    return entry.event in (Event.GEL_ENDED, Event.FAULT)


def _links(course: Course, entries: Sequence[Entry], good: float) -> list[dict[str, Any]]:
    """A link has as many layers as the thinnest of its legs is certain to have."""
    route, places = course.manifest.route, course.corner_places
    ends = [entry.standing for entry in entries if entry.event in (Event.CUT, Event.SPLICE)]
    ends += [entry.standing for entry in entries[-1:] if entry.standing.tow_on]
    legs: dict[str | None, Counter[tuple[str, float, str, float]]] = {}
    extra: Counter[str | None] = Counter()
    uncertain: Counter[str | None] = Counter()
    for index, (before, corner) in enumerate(pairwise(route), start=1):
        if corner.kind == "anchor":
            continue
        laid = places[index] <= good
        if corner.kind == "layer":
            leg = (before.bar, before.x, corner.bar, corner.x)
            legs.setdefault(corner.link, Counter())[leg] += laid
        passes = [
            end for end in ends if end.start <= places[index - 1] and places[index] <= end.limit
        ]
        certain = sum(places[index] <= end.good for end in passes)
        extra[corner.link] += max(len(passes) - laid, 0)
        uncertain[corner.link] += len(passes) - certain
    return [
        {
            "id": link.id,
            "designed_layers": link.layers,
            "layers": min(legs.get(link.id, Counter()).values(), default=0),
            "extra_legs": extra[link.id],
            "of_which_uncertain": uncertain[link.id],
        }
        for link in course.manifest.links
    ]


def _pauses(course: Course, entries: Sequence[Entry], now: float) -> list[dict[str, Any]]:
    pauses, began = [], None
    for entry, before in zip(entries, [None, *entries], strict=False):
        # A run that was killed wrote nothing: it stood from its last entry.
        killed = entry.event == Event.CONNECTED and before is not None and before.standing.tow_on
        if began is None and entry.standing.tow_on and (killed or entry.event in _HALTS):
            began = (
                (before.time, "sender ended") if killed and before else (entry.time, entry.event)
            )
            pauses.append(
                {"time": _stamp(began[0]), "cause": began[1], **_corner(course, entry.standing.at)}
            )
        if began is not None:
            ended = entry.event in _STARTS
            pauses[-1]["seconds"] = round((entry.time if ended else now) - began[0])
            began = None if ended else began
    return pauses


def _corner(course: Course, place: float) -> dict[str, Any]:
    corner = course.corner(max(course.corner_before(place), 0))
    return {"bar": corner.bar, "x": corner.x, "link": corner.link, "layer": corner.layer}


def _stamp(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).isoformat(timespec="seconds")


def summary(record: dict[str, Any]) -> list[str]:
    """The verdict, in a few lines."""
    links = record["links"]
    short = [link["id"] for link in links if link["layers"] < link["designed_layers"]]
    lines = ["PRACTICE on the virtual rig: no cage was wound."] if record["practice"] else []
    lines.append(
        f"SHORT OF LAYERS: {', '.join(short)}."
        if short
        else f"All {len(links)} links have their designed layers."
        if len(links) > 1
        else "The link has its designed layers."
    )
    extra = sum(link["extra_legs"] for link in links)
    lines.append(
        f"Splices: {len(record['splices'])}. Extra legs: {extra}. Pauses: {len(record['pauses'])}. "
        f"Faults: {len(record['faults'])}. Time: {record['seconds'] / 60:.1f} min."
    )
    if legs := sum(spell["legs"] for spell in record.get("unwatched", ())):
        unseen = dict.fromkeys(link for spell in record["unwatched"] for link in spell["links"])
        lines.append(
            f"Legs wound with no sender listening: {legs}. They are counted from where the rig "
            f"stopped, so look at {', '.join(unseen) or 'them'} before you trust them."
        )
    elif record.get("senders_killed"):
        lines.append("The sender was killed, and the rig ran on unwatched: look at the cage.")
    if (checks := record.get("checklist")) and checks["skipped"]:
        lines.append(f"Checklist: {len(checks['skipped'])} of {checks['items']} items skipped.")
    if record["past_pot_life_s"]:
        minutes = record["past_pot_life_s"] / 60
        lines.append(f"WARNING: tow was laid up to {minutes:.1f} min past the resin's pot life.")
    if record["damaged_journal_lines"]:
        lines.append("The journal was damaged: splices, pauses and faults may be missing here.")
    return lines


def as_text(record: dict[str, Any]) -> str:
    lines = [f"As built: {record['name']} ({record['outcome']})", *summary(record), ""]
    lines += [
        f"From {record['started']} to {record['ended']}",
        f"Job sheet: design {record['design']} · program {record['program'][:_SHEET_DIGITS]}",
        f"Program {record['program']}, on {record['firmware']} at {record['port']}",
        *(f"Resin mixed {time}" for time in record["resin_mixed"]),
        "",
        "Link        Designed  Layers  Extra legs  Of which uncertain",
    ]
    lines += [
        "{id:<12}{designed_layers:>8}{layers:>8}{extra_legs:>12}{of_which_uncertain:>20}".format(
            **link
        )
        for link in record["links"]
    ]
    events = [
        f"{s['time']}  splice after {s['bar']} at x = {s['x']:.1f}" for s in record["splices"]
    ]
    events += [f"{p['time']}  stood for {p['seconds']} s ({p['cause']})" for p in record["pauses"]]
    events += [f"{fault['time']}  fault: {fault.get('problem')}" for fault in record["faults"]]
    events += [f"{kill['time']}  the sender was killed" for kill in record["senders_killed"]]
    events += [
        f"{spell['time']}  unwatched legs: {spell['legs']} ({', '.join(spell['links'])})"
        for spell in record["unwatched"]
    ]
    events += [
        f"{change['time']}  speed {change.get('percent')}%, by the {change.get('by', 'operator')}"
        for change in record["speed_changes"]
    ]
    events += [
        f"{spell['time']}  turned to gel"
        + ("" if spell["seconds"] is None else f" for {spell['seconds']} s")
        for spell in record["gel_turning"]
    ]
    if record["checklist"] and record["checklist"]["skipped"]:
        lines += ["", f"Skipped in the checklist: {'; '.join(record['checklist']['skipped'])}"]
    lines += ["", *sorted(events)] if events else []
    return "".join(printable(line) + "\n" for line in lines)


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)
