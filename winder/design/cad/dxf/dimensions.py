"""Whether the sizes that a drawing states are the sizes that it is drawn at. Points are in mm."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from winder.design.cad.draft import Draft, Options
from winder.design.cad.dxf.network import segments
from winder.design.cad.dxf.sheet import Line, Text
from winder.design.cad.questions import Choice, Question, ask
from winder.design.text import show
from winder.design.units import LENGTH, plain
from winder.text import counted

_MM_PER_BARE_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
_SECTION_SIZE = re.compile(
    r"(?<![\w.,])(\d{2,4}) ?(?:mm|cm|\")? ?[x×/] ?(\d{2,4})(?![\d.,]| ?[x×=/])"
)
_OF_A_BEAM = re.compile(r"beam|lintel|girder|viga|poutre|trave|balken|\b[a-z]{0,2}b-?\d")
_OVERSHOOT = 0.02  # of a dimension line that is drawn as plain lines, past its ticks


class _Stated(NamedTuple):
    text: Text
    drawn_mm: float
    readings: dict[str, float]  # in mm, by the unit that the figure is taken to be in
    rounding: float  # half of its last digit, as a share of it


def check_dimensions(
    texts: Sequence[Text], lines: Sequence[Line], beam: Draft, options: Options
) -> list[Text]:
    """Refuse a size that disagrees with the lines. Gives the texts that were so checked."""
    stated = [
        *_dimensions(texts, beam),
        *_figures_on_lines(texts, lines, beam),
        *_titles(texts, beam),
    ]
    agreeing = [_units_that_agree(size, options.tolerance) for size in stated]
    # Bare figures are all in one unit: else 300 could pass for 3000 beside a true 400.
    bare = [units for size, units in zip(stated, agreeing, strict=True) if _is_bare(size)]
    unit = max(_MM_PER_BARE_UNIT, key=lambda unit: sum(unit in units for units in bare))
    wrong = [
        size
        for size, units in zip(stated, agreeing, strict=True)
        if not units or (_is_bare(size) and unit not in units and not _is_metres(size, units))
    ]
    if wrong and options.scale is None:
        raise _which_scale(max(wrong, key=lambda size: size.drawn_mm), stated, unit, options)
    for size in wrong[:5]:
        beam.notes.append(f"The lines were taken as --scale says, though {_disagreement(size)}.")
    if checked := len(stated) - len(wrong):
        read_as = f", read as {unit}" if bare and unit != "mm" else ""
        beam.notes.append(f"The lines agree with {counted(checked, 'stated size')}{read_as}.")
    return [size.text for size in stated]


def titled_width(texts: Sequence[Text], beam: Draft, tolerance: float) -> float | None:
    """The width in a title such as "B1 200 x 400", whose other figure is the drawn depth."""
    widths = {
        round(other * mm, 1)
        for text in texts
        for pair in _section_sizes(text)
        for depth, other in (pair, pair[::-1])
        for mm in _MM_PER_BARE_UNIT.values()
        if abs(depth * mm - _deepest(beam)) <= tolerance
    }
    return widths.pop() if len(widths) == 1 else None


def _deepest(beam: Draft) -> float:
    return float(beam.depth.at(np.linspace(0, beam.length, 201)).max())


def _section_sizes(text: Text) -> list[tuple[int, int]]:
    words = plain(text.text)
    if text.ends is not None or re.search(r"col|pad|wall|plate|open|pilar|bearing", words):
        return []
    is_of_beam = _OF_A_BEAM.search(words) or re.fullmatch(r"[\d x×m()]+", words)
    return [(int(a), int(b)) for a, b in _SECTION_SIZE.findall(words)] if is_of_beam else []


def _titles(texts: Sequence[Text], beam: Draft) -> Iterator[_Stated]:
    sized = [(text, pair) for text in texts for pair in _section_sizes(text)]
    sized = [(text, pair) for text, pair in sized if _OF_A_BEAM.search(plain(text.text))]
    # Several such titles are a schedule of beams, of which this is at most one.
    for text, pair in sized if len({pair for _, pair in sized}) == 1 else ():
        readings = {
            f"{unit} {place}": size * mm
            for unit, mm in _MM_PER_BARE_UNIT.items()
            for place, size in enumerate(pair[::-1])
        }
        yield _Stated(text, _deepest(beam), readings, 0)


def _dimensions(texts: Sequence[Text], beam: Draft) -> Iterator[_Stated]:
    depth = _deepest(beam)
    for text in texts:
        if text.ends is not None:
            # A section beside the beam is often drawn larger, and dimensioned to suit.
            x, down = text.ends.T
            is_along = x.min() > -2 * depth and x.max() < beam.length + 2 * depth
            touches = x.min() < beam.length + depth / 2 and x.max() > -depth / 2
            is_near = np.ptp(x) > beam.length / 2 or (
                down.min() > -1.5 * depth and down.max() < 2.5 * depth
            )
            if is_along and touches and is_near:
                yield from _stated(text, float(np.hypot(np.ptp(x), np.ptp(down))))


def _figures_on_lines(
    texts: Sequence[Text], lines: Sequence[Line], beam: Draft
) -> Iterator[_Stated]:
    """The overall length or depth, from a dimension that is exploded into lines and a text."""
    pieces, depth = np.sort(segments(lines), axis=1), _deepest(beam)
    figures = [text for text in texts if text.ends is None and len(text.points)]
    figures = [text for text in figures if any(_stated(text, 1))]
    for axis, size, other_size in ((0, beam.length, depth), (1, depth, beam.length)):
        spans = np.abs(pieces[:, :, axis] - (0, size)).max(axis=1) < _OVERSHOOT * beam.length
        offsets = pieces[spans & (np.ptp(pieces[:, :, 1 - axis], axis=1) < 1), 0, 1 - axis]
        for offset in np.unique(offsets[(offsets < -5) | (offsets > other_size + 5)].round())[:20]:
            near = [
                (apart, index)
                for index, text in enumerate(figures)
                if abs(text.points[1, axis] - size / 2) < size / 10 + 2 * text.height
                and (apart := np.abs(text.points[:2, 1 - axis] - offset).min())
                < max(2.5 * text.height, depth / 10)
            ]
            if near:
                yield from (at for at in _stated(figures[min(near)[1]], size) if not _is_mark(at))


def _is_mark(size: _Stated) -> bool:
    """A grid line's or a bar's number."""
    return bool(re.fullmatch(r"0?\d", size.text.text.strip()))


def _stated(text: Text, drawn_mm: float) -> Iterator[_Stated]:
    words = re.sub(
        r"^(?:[a-z]+ ?=|span|length|overall)|[a-z/ ()]{4,}\.?$", "", plain(text.text)
    ).strip()
    if re.fullmatch(r"[1-9]\d{0,2}[ ,.]\d{3}", words):
        values = [float(re.sub("[ ,.]", mark, words)) for mark in ("", ".")]
        yield _Stated(
            text, drawn_mm, {"mm": values[0], "m": values[1] * 1000, "in": values[1] * 25.4}, 0
        )
    elif figure := re.fullmatch(r"\d{0,9}(?:[.,](\d{1,9}))?", words):
        if value := float(f"0{words}".replace(",", ".")):
            readings = {unit: value * mm for unit, mm in _MM_PER_BARE_UNIT.items()}
            yield _Stated(text, drawn_mm, readings, 0.5 * 0.1 ** len(figure[1] or "") / value)
    elif size := LENGTH.read_or_none(words):
        yield _Stated(text, drawn_mm, {"": size}, 0)


def _is_bare(size: _Stated) -> bool:
    return "mm" in size.readings


def _is_metres(size: _Stated, units: set[str]) -> bool:
    """Many countries write 3.00 for metres beside 40 for centimetres."""
    return "m" in units and bool(re.search("[.,]", size.text.text))


def _units_that_agree(size: _Stated, tolerance: float) -> set[str]:
    return {
        unit
        for unit, mm in size.readings.items()
        if abs(mm - size.drawn_mm) <= max(tolerance, mm * min(size.rounding, 0.05), mm / 1000)
    }


def _disagreement(size: _Stated) -> str:
    what = "a dimension" if size.text.ends is not None or _is_bare(size) else "a text"
    return f"{what} reads {show(size.text.text)} where the lines measure {size.drawn_mm:.6g} mm"


def _which_scale(worst: _Stated, stated: list[_Stated], unit: str, options: Options) -> Exception:
    figure = worst.readings.get(unit) or next(iter(worst.readings.values()))
    ratio = float(f"{figure / max(worst.drawn_mm, 1e-6):.4g}")
    scaled = [size._replace(drawn_mm=size.drawn_mm * ratio) for size in stated]
    as_drawn = Choice("1", "Full size: the lines are right")
    answers: tuple[Choice, ...] = (as_drawn,)
    remedy = "Draw the whole beam to scale; or if the lines are right, give --scale 1."
    if all(_units_that_agree(size, options.tolerance) for size in scaled):
        answers = (Choice(f"{ratio:g}", f"1:{ratio:g}: the figures are right"), as_drawn)
        remedy = f"Give --scale {ratio:g} if the figures are right, or --scale 1 if the lines are."
    question = Question("scale", "At what scale is it drawn?", answers, takes_number=True)
    return ask(question, _disagreement(worst), remedy)
