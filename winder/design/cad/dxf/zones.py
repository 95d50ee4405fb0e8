"""The links that notes call for, against the links that are drawn. Points are in mm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from winder import limits
from winder.arrays import Bools, Floats
from winder.design.cad.draft import Draft, Options
from winder.design.cad.dxf.callouts import Callout
from winder.design.cad.dxf.sheet import Line, Text
from winder.design.cad.dxf.stroke import place, reach_mm
from winder.design.cad.questions import Choice, Question, Unanswered, ask
from winder.design.link_notes import TWO_LEGS
from winder.design.links import ListedLink
from winder.design.text import show
from winder.errors import InputError
from winder.text import counted

_NOTES = Question(
    "notes",
    "Are the links just those that are drawn?",
    (Choice("ignore", "Yes: take them as drawn, whatever the notes say"),),
)
_REMEDY = (
    "Draw every link; or draw a level line from each run's first link to its last, beside its "
    'note; or import with --links none and write pattern = "zones". If the lines are right, give '
    "--notes ignore."
)
_EVENED_OUT = 0.9  # links may be this share of their noted spacing apart, to come out even
_SUPPORT_MM = 400.0  # at an end, which may have no links
_SHORTEST_RANGE_MM = 40.0


@dataclass(frozen=True)
class Range:
    """A level line or a dimension, which may mark where a link repeats."""

    start: float
    end: float
    depth: float
    is_mid_depth: bool
    layer: str = ""


def ranges_of(
    lines: Sequence[Line], texts: Sequence[Text], beam: Draft, inset: float
) -> list[Range]:
    level = [(line.points, line.layer) for line in lines if not line.is_axis and not line.is_hatch]
    level += [(text.ends, "") for text in texts if text.ends is not None]
    found = []
    for points, layer in level:
        (start, high), (end, low) = points.min(axis=0), points.max(axis=0)
        if (
            low - high < 1
            and end - start > _SHORTEST_RANGE_MM
            and start > 1
            and end < beam.length - 1
        ):
            depths = beam.depth.at([start, end])
            is_mid_depth = (np.minimum(high, depths - high) > reach_mm(depths, inset)).all()
            if -3 * depths.max() < high < 4 * depths.max():
                found.append(Range(start, end, high, bool(is_mid_depth and layer), layer))
    return found


def follow_notes(
    callouts: Sequence[Callout], ranges: Sequence[Range], beam: Draft, options: Options
) -> None:
    """Check the beam's links against the notes, and fill in those that the notes make certain."""
    for callout in callouts:
        if callout.legs:
            problem = f"the note {_quoted([callout])} asks for links with {callout.legs} legs"
            raise InputError(problem, f"{TWO_LEGS} To import it with two, give --notes ignore.")
    for callout in callouts:
        if callout.doubt:
            raise _refusal(f"the note {_quoted([callout])} {callout.doubt}")
    if not callouts:
        return
    zones = {at: zone for at in callouts if (zone := _zone(at, ranges, beam, options)) is not None}
    tops = np.array([link.top for link in beam.links])
    is_drawn = all(_is_among(zone, tops, options.tolerance).all() for zone in zones.values())
    if not (problem := _disagreement(callouts, beam.links, beam, options)) and is_drawn:
        beam.notes.append(f"The links that are drawn agree with {_quoted(callouts)}.")
        return
    problem = problem or f"links are missing from the range of {_quoted(list(zones))}"
    if not zones or any(link.top != link.bottom for link in beam.links):
        raise _refusal(problem)
    links = _filled(beam.links, list(zones.values()), options.tolerance)
    if _disagreement(callouts, links, beam, options):
        raise _refusal(problem)
    for callout, zone in zones.items():
        beam.notes.append(
            f"{_quoted([callout])} was read as {counted(len(zone), 'link')} from {zone[0]:.6g} to "
            f"{zone[-1]:.6g}, the ends of its range line."
        )
    stations = np.array([link.top for link in links])
    if moved := np.count_nonzero(~_is_among(tops, stations, options.tolerance)):
        beam.notes.append(
            f"Those replace {counted(int(moved), 'typical link')} drawn between them."
        )
    beam.links = links


def refuse_open_ranges(ranges: Sequence[Range], layers: set[str], beam: Draft) -> None:
    """Detailers draw one link, and a line across it over the stretch where it repeats."""
    stations = np.unique([(link.top + link.bottom) / 2 for link in beam.links])
    for at in ranges:
        within = stations[(stations > at.start - 5) & (stations < at.end + 5)]
        if at.is_mid_depth and len(within):
            gaps = np.diff([at.start, *within, at.end])
            is_filled = len(within) > 1 and gaps.max() < 2 * np.median(np.diff(within))
            is_side_bar = at.end - at.start > 0.9 * beam.length and len(within) > 3
            if not is_filled and not is_side_bar and (at.layer in layers or len(within) <= 3):
                where = place(np.array([at.start, at.depth]))
                raise _refusal(f"the level line at {where} may stand for a run of links")


def _refusal(problem: str) -> Unanswered:
    return ask(_NOTES, problem, _REMEDY)


def _quoted(callouts: Sequence[Callout]) -> str:
    texts = list(dict.fromkeys(" ".join(callout.source.text.split()) for callout in callouts))
    return ", ".join(map(show, texts[:6])) + ", ..." * (len(texts) > 6)


def _is_among(stations: Floats, others: Floats, tolerance: float) -> Bools:
    return np.asarray((np.abs(stations[:, None] - others) <= tolerance).any(axis=1))


def _zone(
    callout: Callout, ranges: Sequence[Range], beam: Draft, options: Options
) -> Floats | None:
    """The stations of a note's links, if a range at the note holds exactly those."""
    source, tops = callout.source, np.array([link.top for link in beam.links])
    if not len(source.points) or not callout.spacings:
        return None
    if source.ends is not None:
        start, end = np.sort(source.ends[:, 0])
        ranges = (
            [Range(start, end, source.ends[0, 1], True)]
            if start > 1 and end < beam.length - 1
            else []
        )
    x, depth = source.anchors[0]
    fits = []
    for at in (at for at in ranges if at.start - 5 <= x <= at.end + 5):
        for spacing in callout.spacings[: None if callout.count else 1]:
            gaps = round((at.end - at.start) / spacing)
            if (
                abs(at.end - at.start - gaps * spacing) > options.tolerance
                or not 0 < gaps < limits.MAX_LINKS
            ):
                continue
            stations = np.linspace(at.start, at.end, gaps + 1)
            if callout.count is None:
                drawn = tops[(tops > at.start - 5) & (tops < at.end + 5)]
                is_sure = len(drawn) > 0 and all(_is_among(drawn, stations, options.tolerance))
                is_sure = is_sure and (at.is_mid_depth or abs(at.depth - depth) < 3 * source.height)
            else:
                is_sure = gaps + 1 in _link_counts(callout)
            if is_sure:
                fits.append((abs(at.depth - depth), stations))
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _link_counts(callout: Callout) -> set[int]:
    count = callout.count or 0
    return {count + 1} if callout.counts_gaps else {count, count + callout.may_count_gaps}


def _filled(drawn: list[ListedLink], zones: list[Floats], tolerance: float) -> list[ListedLink]:
    links = list(drawn)
    for zone in zones:
        typical = [
            link for link in links if zone[0] - tolerance <= link.top <= zone[-1] + tolerance
        ]
        layers = max((link.layers or 0 for link in typical), default=0) or None
        links = [link for link in links if link not in typical]
        links += [ListedLink(top=x, bottom=x, layers=layers) for x in zone.round(2).tolist()]
        if len(links) > limits.MAX_LINKS:
            raise InputError(f"the notes call for over {limits.MAX_LINKS} links", "Check them.")
    return sorted(links, key=lambda link: link.top)


def _disagreement(
    callouts: Sequence[Callout], links: list[ListedLink], beam: Draft, options: Options
) -> str:
    """How the links fall short of the notes; empty if they do not."""
    upright = [link.top for link in links if link.top == link.bottom]
    stations = np.unique(upright if len(upright) > 1 else [link.top for link in links])
    drawn = f"{counted(len(links), 'link')} {'is' if len(links) == 1 else 'are'} drawn"
    runs = {at: list(_runs(stations, at.spacings, options.tolerance)) for at in callouts}
    for callout in callouts:
        if callout.spacings and not runs[callout] and callout.count != 1:
            return f"{drawn}, and none at the spacing in the note {_quoted([callout])}"
    numbered = _numbered(callouts, beam)
    total = sum((callout.count or 0) * callout.times for callout in numbered)
    is_exact = {total, total + all(at.may_count_gaps for at in numbered)} & {
        len(stations),
        len(links),
    }
    counted_spacings = {callout.spacings for callout in numbered}
    is_all_counted = all(
        at.spacings in counted_spacings or () in counted_spacings for at in callouts
    )
    if numbered and is_exact and is_all_counted:
        return ""
    for callout in numbered:
        # Where runs meet, a link at the joint is in step with both.
        spare = 2 if len(callouts) > 1 else callout.times - 1 + callout.may_count_gaps
        count = callout.count or 0
        is_run = count == 1 or any(count <= size <= count + spare for _, size in runs[callout])
        if not is_run or total > len(links) + len(numbered) - 1:
            notes = "the note {} calls" if len(numbered) == 1 else "the notes {} call"
            return f"{drawn}, but {notes.format(_quoted(numbered))} for {total}"
    widest = max((spacing for at in callouts for spacing, _ in runs[at]), default=0)
    gaps = np.diff([0, *stations, beam.length])
    allowed = np.full(len(gaps), 1.5 * widest)
    allowed[[0, -1]] = widest + _SUPPORT_MM
    if (gaps > allowed).any():
        at = int((gaps - allowed).argmax())
        edges = [0, *stations, beam.length][at : at + 2]
        return (
            f"{drawn}, with none from station {edges[0]:.0f} to {edges[1]:.0f}, so they may be "
            f"typical ones for {_quoted(callouts)}"
        )
    return ""


def _numbered(callouts: Sequence[Callout], beam: Draft) -> list[Callout]:
    """The notes with counts; but one beside the beam, as at a section, only repeats one on it."""
    numbered = [callout for callout in callouts if callout.count]
    on_beam = [
        at
        for at in numbered
        if len(at.source.points) and 0 <= at.source.anchors[0, 0] <= beam.length
    ]
    known = {(at.count, at.spacings) for at in on_beam}
    beside = {
        (at.count, at.spacings): at for at in numbered if (at.count, at.spacings) not in known
    }
    return on_beam + list(beside.values())


def _runs(
    stations: Floats, spacings: Sequence[float], tolerance: float
) -> Iterator[tuple[float, int]]:
    """Each run of links at one of the spacings: that spacing, and how many links it has."""
    gaps = np.diff(stations)
    for spacing in spacings:
        for is_run, group in groupby(
            (gaps >= _EVENED_OUT * spacing) & (gaps <= spacing + tolerance)
        ):
            if is_run:
                yield spacing, len(list(group)) + 1
