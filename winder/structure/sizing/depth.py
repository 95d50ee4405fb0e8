"""The least depth profiles that meet every requirement."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import ceil, inf, log

import numpy as np

from winder.design.schema import Design
from winder.errors import InputError, WinderError
from winder.structure.requirements.rule import notice
from winder.structure.result import Requirement
from winder.structure.sizing.demand import FAILURES, what_comes_first
from winder.structure.sizing.shape import Room, Shape, concrete_m3, with_depth
from winder.structure.sizing.trial import Trial, try_outline
from winder.structure.span import Span

_MOST_DEPTH_PER_SPAN = 0.4  # beyond this it is no beam, and none of the models applies
_USUAL_DEPTH_PER_SPAN = 1 / 12
_END_DEPTHS = 10
_DEEPER_ENDS = (1.1, 1.25, 1.5)  # of the least level depth


class DepthSearch:
    """Among the profiles of one design, whose own depth is ignored."""

    def __init__(self, design: Design) -> None:
        self._design, self._room = design, Room.of(design)
        self._trials: dict[Shape, Trial | None] = {}
        (left, right), self._least = self._room.supports, int(self._room.least_depth_mm)
        longest = max(right - left, 2 * left, 2 * (design.beam.length - right))
        self._middle = (left + right) / 2
        self._most = max(self._least, int(_MOST_DEPTH_PER_SPAN * longest))
        self._guess = int(_USUAL_DEPTH_PER_SPAN * longest)

    def level(self) -> Trial | None:
        """The shallowest level beam with the strength and stiffness; it may break other rules."""
        depth = self._level_depth()
        return None if depth is None else self._trial(self._level(depth))

    def outlines(self) -> list[Design]:
        """Each profile that works, the best first. Raises WinderError, with what to change.

        The best has the least concrete of those in which flexure can come first.
        """
        if (level := self._level_depth()) is None:
            deepest = self._trial(self._level(self._most))
            # So deep a beam has too few bars whatever the brief: that says nothing of it.
            rules = deepest.requirements if deepest else ()
            rules = tuple(rule for rule in rules if rule.kind != "minimum_bars")
            deepest = deepest and replace(deepest, requirements=rules)
            raise refusal(f"No depth up to {self._most} mm will do.", deepest, self._design)
        flat = self._trial(self._level(level))
        assert flat
        peak, count = _peak_station(flat.span), _END_DEPTHS // (2 if self._design.links else 1)
        end_depths = range(self._least, level, 5 * ceil((level - self._least + 1) / count / 5))
        shapes = [self._level(level)]
        for x in {self._middle, peak}:
            guess = level
            for end in reversed(end_depths):
                for shape in self._least_shape(Shape(end, guess, end, x)):
                    shapes.append(shape)
                    guess = int(shape.deepest_mm)
        shapes = self._ranked(shapes)
        for end in (min(round(share * level), self._most) for share in _DEEPER_ENDS):
            shapes = shapes or self._ranked([*self._least_shape(self._level(end))])
        if not shapes:
            raise refusal("No depth will do.", flat, self._design)
        if peak != self._middle:
            far_end, best = "right_mm" if peak < self._middle else "left_mm", shapes[0]
            shallower = [replace(best, **{far_end: d}) for d in end_depths if d < best.left_mm]
            shapes = self._ranked(shapes + shallower)
        return [trial.design for shape in shapes if (trial := self._trial(shape))]

    def _level(self, depth: int) -> Shape:
        return Shape(depth, depth, depth, self._middle)

    def _level_depth(self) -> int | None:
        def use(depth: int) -> float:
            trial = self._trial(self._level(depth))
            return trial.depth_use if trial else inf

        return _least(use, self._least, self._most, self._guess)

    def _trial(self, shape: Shape) -> Trial | None:
        if shape not in self._trials:
            profile = self._room.profile(shape)
            try:
                trial = try_outline(with_depth(self._design, profile)) if profile else None
            except InputError:  # at this depth the given links run off the bars
                trial = None
            self._trials[shape] = trial
        return self._trials[shape]

    def _least_shape(self, start: Shape) -> Iterator[Shape]:
        """The shallowest shape with `start`'s ends that is strong, stiff and anchored, if any."""

        def at(depth: int) -> Shape:
            return replace(start, deepest_mm=depth)

        def use(depth: int) -> float:
            trial = self._trial(at(depth))
            return max(trial.depth_use, trial.anchorage_use) if trial else inf

        low = int(start.left_mm)
        high = self._room.deepest_mm(start, min(self._most, 2 * int(start.deepest_mm)))
        if (depth := _least(use, low, high, int(start.deepest_mm))) is not None:
            yield at(depth)

    def _ranked(self, shapes: list[Shape]) -> list[Shape]:
        def rank(shape: Shape) -> tuple[int, float]:
            trial = self._trial(shape)
            assert trial
            waived = self._design.links or trial.span.loading.flexure_first is False
            first = 0 if waived else FAILURES.index(what_comes_first(trial.span))
            return first, concrete_m3(trial.design)

        working = (shape for shape in shapes if (trial := self._trial(shape)) and trial.works)
        return sorted(dict.fromkeys(working), key=rank)


def refusal(opening: str, trial: Trial | None, design: Design) -> WinderError:
    """What to change, from what the nearest miss breaks."""
    reasons = reasons_for(trial.broken if trial else ())
    links = " Or leave the links open." * bool(design.links)
    return WinderError(f"{opening}{reasons or ' Add bars, or widen the web.'}{links}")


def reasons_for(broken: tuple[Requirement, ...]) -> str:
    return "".join(f"\n  - {notice(requirement).message}" for requirement in broken)


def _least(use: Callable[[int], float], low: int, high: int, guess: int) -> int | None:
    """The least whole depth from `low` to `high` at which `use`, a falling ratio, is 1 or less."""
    failed, passed, depth = low - 1, high + 1, guess
    tried: list[tuple[float, float]] = []
    while passed - failed > 1:
        depth = min(max(depth, failed + 1), passed - 1)
        ratio = use(depth)
        failed, passed = (failed, depth) if ratio <= 1 else (depth, passed)
        tried.append((log(depth), log(min(max(ratio, 1e-3), 1e3))))
        # The ratio goes as some power of the depth: take that from the last two tries.
        (before, was), (now, is_now) = tried[-2:] if len(tried) > 1 else (tried[0], tried[0])
        power = (was - is_now) / (now - before) if now != before else 2.0
        depth = ceil(np.exp(now + np.clip(is_now / max(power, 0.05), -1, 1)))
        if len(tried) > 6 or ratio == inf:
            depth = (failed + passed) // 2
    return passed if passed <= high else None


def _peak_station(span: Span) -> float:
    """Where to put the deepest point: under the greatest moment, within the middle half."""
    moment, middle = span.loads.shape.moment_nmm, float(np.mean(span.loading.supports))
    if moment.max() <= 0:
        return middle
    offset = span.x_mm[moment >= 0.99 * moment.max()].mean() - middle
    if abs(offset) < 0.03 * span.length_mm:
        return middle
    return float(np.round(middle + np.clip(offset, -span.length_mm / 4, span.length_mm / 4)))
