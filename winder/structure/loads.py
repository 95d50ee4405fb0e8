"""Shear and moment along a beam on two supports, for every pattern of its live load.

Shear is positive beside the left support, inside the span, and sagging is positive. At any one
station, a unit load changes the sign of its effect only as it passes a support or that station.
So live load is kept in four parts, and the worst pattern is the sum of those that do harm.
"""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.design.loading import Loading
from winder.structure.equations.stiffness import running_integral
from winder.structure.equations.values import Values

RELIEVING_DEAD_FACTOR = 0.9
_PARTS = (
    "the left overhang",
    "the span to the left",
    "the span to the right",
    "the right overhang",
)


@dataclass(frozen=True)
class Actions:
    """What one set of loads does at each station."""

    name: str
    shear_n: Floats
    moment_nmm: Floats
    total_n: float  # without the own weight of an overhang that carries nothing else

    def at_total(self, total_n: float) -> "Actions":
        """The same loads, scaled to this total."""
        scale = total_n / self.total_n
        return Actions(self.name, self.shear_n * scale, self.moment_nmm * scale, total_n)


@dataclass(frozen=True)
class Effects:
    """Of one kind of load, on the left overhang, the span to the left of each station, the span
    to its right, and the right overhang."""

    shear_n: Floats  # [part, station]
    moment_nmm: Floats
    reaction_n: Floats  # [left overhang, span or right overhang; support]
    total_n: float


@dataclass(frozen=True)
class Combination:
    name: str
    dead: Effects
    live: Effects
    dead_factor: float
    live_factor: float

    @property
    def total_n(self) -> float:
        return self.dead_factor * self.dead.total_n + self.live_factor * self.live.total_n

    @property
    def whole(self) -> Actions:
        """With all the live load on."""
        return self.loaded((True,) * 4)

    @property
    def reaction_n(self) -> Floats:
        """The most at each support."""
        live = np.maximum(self.live.reaction_n, 0).sum(axis=0)
        return np.asarray(self.dead_factor * self.dead.reaction_n.sum(0) + self.live_factor * live)

    def loaded(self, parts: tuple[bool, ...]) -> Actions:
        """With live load on these parts alone."""
        dead, live = self.dead_factor, self.live_factor * np.array(parts)
        return Actions(
            self.name,
            dead * self.dead.shear_n.sum(axis=0) + live @ self.live.shear_n,
            dead * self.dead.moment_nmm.sum(axis=0) + live @ self.live.moment_nmm,
            self.total_n,
        )

    def most(self, per_shear: Values, per_moment: Values) -> Floats:
        """The most that any pattern makes of per_shear·V + per_moment·M, at each station."""
        dead = per_shear * self.dead.shear_n.sum(0) + per_moment * self.dead.moment_nmm.sum(0)
        live = per_shear * self.live.shear_n + per_moment * self.live.moment_nmm
        return np.asarray(self.dead_factor * dead + self.live_factor * np.maximum(live, 0).sum(0))

    def worst_at(self, station: int, per_shear: float, per_moment: float) -> Actions:
        """The pattern that gives `most` at one station, by name. Read it at that station only."""
        shear, moment = self.live.shear_n[:, station], self.live.moment_nmm[:, station]
        harm = per_shear * shear + per_moment * moment
        acts = (np.abs(shear) > 1e-6) & (self.live_factor > 0)
        actions, name = self.loaded(tuple(harm >= 0)), self.name
        if (acts & (harm < 0)).any():
            parts = [part for part, on in zip(_PARTS, acts & (harm >= 0), strict=True) if on]
            words = " and ".join(parts).replace(" to the left and the span to the right", "")
            name += f", live load on {words} only" if parts else ", live load off"
        return Actions(name, actions.shear_n, actions.moment_nmm, self.total_n)

    def times(self, scale: float) -> "Combination":
        factors = self.dead_factor * scale, self.live_factor * scale
        return Combination(self.name, self.dead, self.live, *factors)


@dataclass(frozen=True)
class LoadCases:
    unit: Combination  # 1 N in all, spread as the whole factored load is; none of it moves
    factored: tuple[Combination, ...] = ()  # none where the design gives no magnitudes
    service: Combination | None = None
    sustained: Combination | None = None

    @property
    def shape(self) -> Actions:
        return self.unit.whole


@dataclass(frozen=True)
class LoadSet:
    """Unfactored loads of one kind, in N and mm."""

    points: Floats  # [load, (station, force)]
    spreads: Floats  # [load, (from, to, force per mm)]
    weight: Floats | None = None  # [(station, force per mm), sample]

    def left_of(self, x: Floats, *, at_too: bool = False) -> Floats:
        """[(force, its moment about x = 0), station]: of all that lies left of each station."""
        (at, force), (start, end, each) = self.points.T, self.spreads.T
        passed = (x[:, None] >= at) if at_too else (x[:, None] > at)
        reached = np.clip(x[:, None], start, end)
        sums = np.array([passed @ force, passed @ (force * at)], dtype=np.float64)
        sums += [(reached - start) @ each, (reached**2 - start**2) @ each / 2]
        if self.weight is not None:
            sums += _weight_left_of(self.weight[0], self.weight[1], x)
        return sums


def load_set(loading: Loading, kind: str, weight: Floats | None = None) -> LoadSet:
    """The "dead" or the "live" loads."""
    points = [(load.at, 1000 * (getattr(load, kind) or 0)) for load in loading.point_loads]
    spreads = [(load.start, load.to, getattr(load, kind) or 0) for load in loading.spread_loads]
    return LoadSet(np.array(points).reshape(-1, 2), np.array(spreads).reshape(-1, 3), weight)


def load_cases(loading: Loading, x_mm: Floats, weight: Floats | None) -> LoadCases:
    """The combinations at these stations. `weight` is the beam's own, as in `LoadSet`."""

    def effects(loads: LoadSet) -> Effects:
        return _effects(loads, loading.supports, x_mm)

    if not loading.has_magnitudes:
        name = "equal point loads" if loading.points else "a uniform load"
        points = np.array([(x, 1.0) for x in loading.points]).reshape(-1, 2)
        even = np.array([(*loading.supports, 0.0 if loading.points else 1.0)])
        shape = effects(LoadSet(points, even))
        return LoadCases(Combination(name, shape, shape, 1 / shape.total_n, 0.0))

    dead, live = effects(load_set(loading, "dead", weight)), effects(load_set(loading, "live"))

    def case(on_dead: float, on_live: float) -> Combination:
        name = f"{on_dead:g} dead" + f" + {on_live:g} live" * bool(on_live)
        return Combination(
            name.replace("1 dead", "dead", on_dead == 1), dead, live, on_dead, on_live
        )

    factored = [case(loading.dead_factor, loading.live_factor), case(loading.dead_alone_factor, 0)]
    if live.total_n and (x_mm[0], x_mm[-1]) != loading.supports:
        # Dead load on one side of a support holds down live load on the other.
        factored.append(case(RELIEVING_DEAD_FACTOR, loading.live_factor))
    heaviest = max(factored, key=lambda combination: combination.total_n)
    return LoadCases(
        unit=_fixed(heaviest).times(1 / heaviest.total_n),
        factored=tuple(combination for combination in factored if combination.total_n > 1e-9),
        service=Combination("dead + live", dead, live, 1.0, 1.0),
        sustained=case(1.0, loading.sustained_live),
    )


def _fixed(case: Combination) -> Combination:
    """The same loads, with the live load always on."""

    def both(name: str) -> Floats:
        dead, live = getattr(case.dead, name), getattr(case.live, name)
        return np.asarray(case.dead_factor * dead + case.live_factor * live)

    whole = Effects(both("shear_n"), both("moment_nmm"), both("reaction_n"), case.total_n)
    return Combination(case.name, whole, whole, 1.0, 0.0)


def _effects(loads: LoadSet, supports: tuple[float, float], x: Floats) -> Effects:
    """A station at a support is inside the span, and a load there is outside it."""
    left, right = supports
    to_left, to_first = loads.left_of(np.array([left, x[0]]), at_too=True).T
    to_right = loads.left_of(np.array([right]))[:, 0]
    in_all, to_last = loads.left_of(np.array([1e7, x[-1]]), at_too=True).T
    at_first = to_first - loads.left_of(x[:1])[:, 0]
    passed = loads.left_of(x)
    passed[:, x == left] = to_left[:, None]
    inside = np.where(x < left, to_left[:, None], np.where(x > right, to_right[:, None], passed))
    # [edge, (force, moment), station]: all that lies left of each part's edges.
    edges = np.array(np.broadcast_arrays(0.0, to_left[:, None], inside, to_right[:, None]))
    edges = np.concatenate([edges, np.broadcast_to(in_all[:, None], (1, *passed.shape))])
    force, moment = np.diff(edges, axis=0).transpose(1, 0, 2)
    on_right = (moment - force * left) / (right - left)
    on_left = force - on_right
    reached = np.where(edges[:, :1] <= passed[0], edges, passed)
    gone, gone_moment = np.diff(reached, axis=0).transpose(1, 0, 2)
    shear = on_left * (x >= left) + on_right * (x > right) - gone
    bending = on_left * np.maximum(x - left, 0) + on_right * np.maximum(x - right, 0)
    reactions = np.add.reduceat(np.c_[on_left[:, 0], on_right[:, 0]], [0, 1, 3])
    total = float(to_last[0] - to_first[0] + at_first[0])
    return Effects(shear, bending - (gone * x - gone_moment), reactions, total)


def _weight_left_of(samples: Floats, each: Floats, x: Floats) -> Floats:
    """As `LoadSet.left_of`, for a load that is level between the middles of its samples."""
    x = np.clip(x, samples[0], samples[-1])
    level = (each[1:] + each[:-1]) / 2
    moments = np.r_[0, np.cumsum(level * np.diff(samples**2) / 2)]
    i = np.clip(np.searchsorted(samples, x) - 1, 0, len(level) - 1)
    force = running_integral(samples, each)[i] + level[i] * (x - samples[i])
    return np.array([force, moments[i] + level[i] * (x**2 - samples[i] ** 2) / 2])
