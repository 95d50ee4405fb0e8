"""Find the mandrel that passes with the least hand work, and then the least weight."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import count

from simulator.frame.results import Fault
from winder.mandrel import catalogue as stock
from winder.mandrel.assembly import Seats
from winder.mandrel.catalogue import Board, Section
from winder.mandrel.estimate import Estimate
from winder.mandrel.outlines import NoRoomError
from winder.mandrel.site import Task
from winder.mandrel.tendons import needs_holding, possible_tendons
from winder.mandrel.trial import LEAST_ROOM_MM, MARGIN, Layout, Scheme, Trial, try_out

CLOSENESS = (1.0, 1.4, 2.0)
_MOST_TRIALS = 10  # of one scheme
_FURTHEST = 3.0  # times as stiff, that the next spine may be
_STILL_MM = 1.0
_WORTH = 0.97  # of the last ratio, under which stronger boards have helped
_LANDING_SHARE = 0.2  # of a bar's movement, that usually shows in a corner's landing
_WORKING_BOARD_MM = 12.0  # a thinner one that holds bars along their length only bends


def best_trial(task: Task) -> Trial:
    """The first that passes, or else the nearest miss. NoRoomError if none can even be built."""
    layout_of = cache(partial(Layout, task))
    spacers = len(layout_of(Scheme("slide"), *_first_boards(task, "slide")).places)
    order = count()
    queue = [
        (_hand_work(task, each, spacers), next(order), each, math.inf) for each in _schemes(task)
    ]
    heapq.heapify(queue)
    misses: list[Trial] = []
    faults: list[NoRoomError] = []
    while queue:
        _, _, scheme, before = heapq.heappop(queue)
        try:
            trial = _lightest(layout_of(scheme, *_first_boards(task, scheme.seats)))
        except NoRoomError as error:
            faults.append(error)
            continue
        if trial.passes:
            return trial
        misses.append(trial)
        closer = [each for each in CLOSENESS if each > scheme.closeness]
        if closer and trial.ratio <= 0.9 * before and _is_local(trial):
            scheme = replace(scheme, closeness=closer[0])
            work = _hand_work(task, scheme, round(spacers * closer[0]))
            heapq.heappush(queue, (work, next(order), scheme, trial.ratio))
    if not misses:
        raise faults[0]
    return _nearest_miss(misses)


def _nearest_miss(misses: list[Trial]) -> Trial:
    """Laying the legs only adds to the figures, so it is done for the best until that stays so."""
    while True:
        kind, least = min(map(_distance, misses))
        best = next(trial for trial in misses if _distance(trial) <= (kind, 1.1 * least))
        if best.faults or best.run.is_laid:
            return best
        misses[misses.index(best)] = try_out(best.layout, best.section, thorough=True)


def _schemes(task: Task) -> Iterator[Scheme]:
    winding, tendons = task.site.winding, possible_tendons(task.site)
    strings = [tendons] if tendons and needs_holding(task) else dict.fromkeys([(), tendons])
    ways: list[Seats] = ["slide", "tied", "clamped"] if winding.clamps else ["slide"]
    for seats in ways:
        for strung in strings:
            for keyed in (False, True) if winding.shaft_diameter else (True,):
                yield Scheme(seats, 1.0, strung, keyed)


def _hand_work(task: Task, scheme: Scheme, spacers: int) -> int:
    """About how many parts it has that another scheme may not."""
    bars, key_pin = len(task.site.lines), bool(scheme.keyed and task.site.winding.shaft_diameter)
    each = 3 + key_pin + bars * (3 if scheme.seats == "clamped" else 1)
    return spacers * each + 2 * bars * (scheme.seats == "tied") + len(scheme.tendons)


def _is_local(trial: Trial) -> bool:
    """Whether closer spacers could help: they only add to the sag of bars that slide."""
    limit = trial.layout.task.site.winding.shape_limit
    return trial.layout.scheme.seats == "clamped" or trial.run.sag_mm < limit


def _boards(task: Task) -> tuple[Sequence[Board], Sequence[Board]]:
    """For the inner spacers and for the end plates, the weakest first."""
    if given := task.site.winding.spacer_thickness:
        return [stock.plywood(given)], [stock.plywood(given), stock.steel_plate(given)]
    return stock.INNER_BOARDS, stock.END_BOARDS


def _first_boards(task: Task, seats: Seats) -> tuple[Board, Board]:
    inner, end = _boards(task)
    corners, site = task.passes.x, task.site
    bare_mm = min(corners.min(), site.length_mm - corners.max()) - site.winding.tow.width / 2
    working = stock.plywood(_WORKING_BOARD_MM)
    return (
        working if seats == "clamped" and working in inner else inner[0],
        working if bare_mm >= working.thickness and working in end else end[0],
    )


def _lightest(layout: Layout) -> Trial:
    """The lightest of one scheme that passes, or else its nearest miss."""
    task = layout.task
    spines = _Spines(task, layout.scheme)
    trials: list[Trial] = []
    boards_help = True
    while len(trials) < _MOST_TRIALS:
        section, is_stiffest = spines.next(layout)
        if any(trial.layout is layout and trial.section == section for trial in trials):
            break
        if any(trial.passes and _kg_mm(trial.section) <= _kg_mm(section) for trial in trials):
            break
        try:
            trials.append(trial := try_out(layout, section))
        except NoRoomError:
            if section:
                spines.too_large_mm = section.size
                continue
            if trials:
                break
            raise
        if len(trials) > 1 and _is_no_gain(*trials[-2:]):
            if is_stiffest:
                break
            boards_help, trial = False, trials[-2]
            layout = trial.layout
        too_soft = trial.stiffness_ratio > 1
        in_boards = too_soft and boards_help and _spine_is_still(trial)
        boards = _stronger_boards(trial, too_soft and is_stiffest and boards_help, in_boards)
        is_changed = boards != (layout.inner_board, layout.end_board)
        if not (in_boards and is_changed):
            spines.learn(trial)
        if is_changed:
            if any(each.passes for each in trials):
                break
            layout = Layout(task, layout.scheme, *boards)
    if passing := [trial for trial in trials if trial.passes]:
        return min(passing, key=lambda trial: trial.run.mass_kg)
    return min(trials, key=_distance)


def _distance(trial: Trial) -> tuple[int, float]:
    """From passing. One with a fault while still bare is furthest: it may have more."""
    return (2 - trial.run.is_laid if trial.faults else 0), trial.ratio


def _is_no_gain(before: Trial, after: Trial) -> bool:
    """Whether stronger boards have left the same spine as far from passing."""
    same = before.section == after.section and before.run.is_laid == after.run.is_laid
    return same and after.ratio > max(1.0, _WORTH * before.ratio) and not _board_faults(after)


def _spine_is_still(trial: Trial) -> bool:
    """Whether it bends so little that what else gives must be the boards."""
    return trial.section is None or Estimate(trial.layout).moves_mm(trial.section) < _STILL_MM


def _board_faults(trial: Trial) -> list[Fault]:
    return [fault for fault in trial.faults if fault.cause in ("board", "bearing", "outward")]


def _kg_mm(section: Section | None) -> float:
    return section.kg_mm if section else 0.0


class _Spines:
    """Proposes the next spine, from the formulae as the last trial has scaled them."""

    def __init__(self, task: Task, scheme: Scheme) -> None:
        winding = task.site.winding
        given = winding.shaft_diameter
        self._sections = sorted(
            stock.round_sections(given) if given else stock.SQUARE_TUBES, key=_kg_mm
        )
        self.too_large_mm = math.inf
        room = max(float(task.room_mm.min()), LEAST_ROOM_MM)
        self._ratio_per_mm = max(1 / (MARGIN * winding.shape_limit), _LANDING_SHARE / room)
        if scheme.seats != "slide":
            self._ratio_per_mm = math.inf  # the formulae know no truss, so begin with the stiffest

    def next(self, layout: Layout) -> tuple[Section | None, bool]:
        """The lightest that promises to pass, or else the stiffest; and whether it is that."""
        moves_mm = Estimate(layout).moves_mm

        def fits(section: Section) -> bool:
            return section.size < self.too_large_mm and layout.room.place(section) is not None

        for section in self._sections:
            if moves_mm(section) * self._ratio_per_mm <= 1 and fits(section):
                return section, False
        return next(filter(fits, sorted(self._sections, key=moves_mm)), None), True

    def learn(self, trial: Trial) -> None:
        if trial.section:
            causes = "spine", "buckling", "station"  # a larger spine takes stouter pins
            ratios = [
                min(fault.ratio, _FURTHEST) for fault in trial.faults if fault.cause in causes
            ]
            ratio = max([min(trial.stiffness_ratio, _FURTHEST), *ratios])
            self._ratio_per_mm = ratio / Estimate(trial.layout).moves_mm(trial.section)


def _stronger_boards(trial: Trial, too_soft: bool, boards_give: bool) -> tuple[Board, Board]:
    """The boards to try next; the same ones if no others could help.

    It is `too_soft` if it is so with the stiffest spine.
    """
    layout = trial.layout
    seats = layout.scheme.seats
    more = [
        1.5 if (too_soft or boards_give) and seats == "clamped" else 1.0,
        1.5 if boards_give or (too_soft and seats != "slide") else 1.0,
    ]  # times the moment that the inner spacers and the end plates take
    if too_soft and more == [1.0, 1.0]:
        return layout.inner_board, layout.end_board
    ends = layout.places[0][0], layout.places[-1][0]
    for fault in _board_faults(trial):
        at_end = fault.plate in ends
        more[at_end] = max(more[at_end], fault.ratio)
    inner, end = (
        next((each for each in boards if each.resistance >= times * now.resistance), boards[-1])
        for boards, times, now in zip(
            _boards(layout.task), more, (layout.inner_board, layout.end_board), strict=True
        )
    )
    return inner, end
