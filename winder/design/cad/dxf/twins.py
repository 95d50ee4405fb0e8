"""Two strokes that are one link: its two edges, or the two legs of a U."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from winder.arrays import Floats
from winder.design.cad.draft import Options
from winder.design.cad.dxf.stroke import Stroke
from winder.design.cad.questions import Choice, Question, ask
from winder.errors import InputError
from winder.text import counted

_THICKEST_LINK_MM = 20.0  # two lines nearer than this all the way are one link's two edges
_WIDEST_STRIP_MM = 40.0  # or than this, if they are joined at their ends
_CORNER_MM = 45.0  # the most from a leg's end to the level part that a bend joins it to
_U_SHAPES = Question(
    "u_shapes",
    "How many links is each U or rectangle?",
    (Choice("one", "One, at its middle, drawn face on"), Choice("two", "Two, one at each leg")),
)


def one_for_two_edges(strokes: list[Stroke], options: Options, notes: list[str]) -> list[Stroke]:
    """One stroke down the middle of each link that is drawn with its width."""
    strokes = sorted(strokes, key=lambda stroke: stroke.middle)
    stations = np.array([_across(stroke) for stroke in strokes]).reshape(-1, 2)
    middles = np.array([stroke.middle for stroke in strokes])
    twins: dict[int, int] = {}
    widths, repeats, seconds = [], set(), set()
    for index, stroke in enumerate(strokes):
        for other in range(index + 1, np.searchsorted(middles, stroke.middle + _WIDEST_STRIP_MM)):
            apart = np.abs(stations[other] - stations[index]).max()
            most = _WIDEST_STRIP_MM if strokes[other].chain == stroke.chain else _THICKEST_LINK_MM
            if index in repeats or other in repeats or apart > most + 0.01:
                continue
            if apart <= options.tolerance:
                repeats.add(other)
            elif np.ptp(stations[other] - stations[index]) <= options.tolerance:
                if index in twins or index in seconds:
                    raise _may_be_edges(stroke)
                twins[index] = other
                seconds.add(other)
                widths.append(apart)
    if not twins:
        return strokes
    single = sorted(set(range(len(strokes))) - {*twins, *twins.values(), *repeats})
    loose = [at for at, other in twins.items() if strokes[at].chain != strokes[other].chain]
    if loose and len(single) > len(twins) / 4:
        raise _may_be_edges(strokes[loose[0]])
    notes.append(
        f"{counted(len(twins), 'pair')} of lines up to {max(widths):.0f} mm apart: each was taken "
        "for the two edges of one link, at its middle."
    )
    return [strokes[at] for at in single] + [
        _between(strokes[a], strokes[b]) for a, b in twins.items()
    ]


def _may_be_edges(stroke: Stroke) -> InputError:
    problem = (
        f"lines at station {stroke.middle:.0f} are within {_THICKEST_LINK_MM:g} mm of each other, "
        "and may be the edges of one link"
    )
    remedy = "Draw each link as one line. Add links this close to the design by hand."
    return InputError(problem, remedy)


def _across(stroke: Stroke) -> Floats:
    """The stations of its straight part's line, at the depths of its ends."""
    (x, top), (other_x, bottom) = stroke.body
    return np.asarray(x + (stroke.points[[0, -1], 1] - top) * (other_x - x) / (bottom - top))


def _between(one: Stroke, other: Stroke) -> Stroke:
    depths = (one.points[[0, -1], 1] + other.points[[0, -1], 1]) / 2
    return replace(one, points=np.column_stack([(_across(one) + _across(other)) / 2, depths]))


def one_for_each_u(
    strokes: list[Stroke], bridges: list[Floats], options: Options, notes: list[str]
) -> list[Stroke]:
    """`bridges` are the level parts of lines. A U is one whose ends go into two upright strokes."""
    legs = [stroke for stroke in strokes if stroke.is_upright]
    ends = np.array([np.column_stack([_across(leg), leg.points[[0, -1], 1]]) for leg in legs])
    sides: dict[tuple[int, int], set[int]] = defaultdict(set)
    for points in bridges if legs else ():
        apart = [np.linalg.norm(ends - points[end], axis=2) for end in (0, -1)]
        (first, row), (last, other_row) = (divmod(int(at.argmin()), 2) for at in apart)
        gaps = [at.min() for at in apart]
        # A hook starts at one leg and stops short of the next; a U is as near to both.
        if first != last and row == other_row and max(gaps) < min(_CORNER_MM, min(gaps) + 5):
            sides[min(first, last), max(first, last)].add(row)
    # A tow's path goes along the top and the bottom by turns, from each link to the next.
    turns = Counter((leg, row) for pair, rows in sides.items() for leg in pair for row in rows)
    is_path = len(sides) > 1 and max(turns.values()) == 1
    is_path = is_path and len({leg for pair in sides for leg in pair}) < 2 * len(sides)
    if not sides or is_path or options.u_shapes == "two":
        return strokes
    if options.u_shapes is None:
        left, right = sorted(
            legs[leg].middle for leg in min(sides, key=lambda at: legs[at[0]].middle)
        )
        problem = (
            f"the lines at stations {left:.0f} and {right:.0f} are joined in a U or a rectangle, "
            "which may be one stirrup drawn face on"
        )
        remedy = "Give --u-shapes one to take each for one link at its middle, or --u-shapes two."
        raise ask(_U_SHAPES, problem, remedy)
    notes.append(f"{counted(len(sides), 'U')} or the like: each is one link (--u-shapes).")
    # Neighbours that touch have two legs in one place.
    stations = np.array([legs[leg].middle for pair in sides for leg in pair])
    joined = {leg for leg in legs if np.abs(stations - leg.middle).min() <= options.tolerance}
    return [at for at in strokes if at not in joined] + [
        _between(legs[a], legs[b]) for a, b in sides
    ]
