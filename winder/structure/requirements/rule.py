"""What is common to the requirements: a rule's wording, and finding where it governs."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np

from winder.arrays import Floats
from winder.structure.result import MOST_RATIO, Along, Notice, Requirement

_ROUNDING = 1e-9
_STRENGTHS = ("flexure", "hogging", "shear")


@dataclass(frozen=True)
class Rule:
    kind: str
    name: str
    unit: str
    equation: str
    source: str
    remedy: str
    second_hand: bool = True

    def judge(
        self,
        demand: float,
        capacity: float,
        working: list[str],
        x_mm: float | None = None,
        loads: str = "",
        along: Along | None = None,
    ) -> Requirement:
        ratio = float(ratios(np.array(demand), np.array(capacity)))
        return Requirement(
            kind=self.kind,
            name=self.name,
            source=self.source,
            second_hand=self.second_hand,
            equation=self.equation,
            working=tuple(working),
            demand=float(demand),
            capacity=float(capacity),
            unit=self.unit,
            ratio=ratio,
            passed=ratio <= 1 + _ROUNDING,
            x_mm=None if x_mm is None else float(x_mm),
            loads=loads,
            remedy=self.remedy,
            along=along,
        )

    def judge_at(
        self,
        station: int,
        x_mm: Floats,
        demand: Floats,
        capacity: Floats,
        working: list[str],
        loads: str = "",
    ) -> Requirement:
        """At one of the stations along which demand and capacity are given."""
        along = Along(tuple(demand.tolist()), tuple(capacity.tolist()))
        return self.judge(demand[station], capacity[station], working, x_mm[station], loads, along)


def ratios(demand: Floats, capacity: Floats) -> Floats:
    return np.asarray(np.clip(demand / np.maximum(capacity, 1e-12), 0, MOST_RATIO))


def worst(demand: Floats, capacity: Floats) -> int:
    """The leftmost station with the greatest ratio; where there is no capacity, most demand."""
    use = demand / np.maximum(capacity, 1e-6 * max(float(capacity.max()), 1.0))
    return int(np.argmax(use >= use.max() - _ROUNDING * abs(use.max())))


def fig(value: float | Floats) -> str:
    """Four significant figures, enough to work a step again, and never an exponent."""
    number = float(value)
    if abs(number) < 5e-6:
        return "0"
    text = f"{number:.{max(3 - floor(log10(abs(number))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def notice(broken: Requirement) -> Notice:
    place = "" if broken.x_mm is None else f" at x = {broken.x_mm:.0f}"
    loads = f", under {broken.loads}" if broken.loads else ""
    capacity = fig(broken.capacity) if broken.ratio < MOST_RATIO else "next to none"
    name = broken.name
    if broken.kind in _STRENGTHS:
        name = f"The loads are not carried in {broken.kind}"
    return Notice(
        broken.kind,
        f"{name}: {fig(broken.demand)} {broken.unit} against {capacity}{place}{loads}. "
        f"{broken.remedy}",
        broken.x_mm,
    )
