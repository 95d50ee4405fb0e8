"""Which corners get a stop, how far from the band it stands, and how tall it is.

Shapes: p counts the poses, and c the places: the bars and stations that the tow touches. An axis
of 2 is the side: left, then right.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from winder.arrays import Bools, Floats, Ints
from winder.mandrel.stops import HOSE_RING_WIDTH_MM, Tie, stop_taller_than
from winder.planning.allowances import LEAST_SLIDE_MM, ON_STOP_MM, REST_MM, reserve_mm
from winder.planning.setup import Setup
from winder.planning.touchdowns import Touchdowns

SIDES = np.array([[-1.0], [1.0]])
_BAR_STRIDE_MM = 1e6  # puts all bars end to end on one line
_GAP_STEP_MM = 0.5  # as finely as a tape is read
_WIDEST_GAP_MM = REST_MM - 0.1
_LEAST_ROOM_MM = 0.4  # only for this much is a gap's last step taken
_USUAL_LONG_AIM_MM = 3.0
_MOVEMENT_MM = 0.5  # that the carriage's passing adds to a landing
_NEIGHBOUR_ERROR_MM = 4.0  # a corner must slide home even with those beside it this far off


@dataclass(frozen=True, eq=False)
class Stops:
    setup: Setup
    touchdowns: Touchdowns
    places: Floats  # (c,) rising, on the one line
    place: Ints  # (p,)
    drift_mm: Floats  # (p,) how far earlier layers move each landing
    stopped: Bools  # (2, c)
    foreseen: Bools  # (2, c) the aim allows for these

    @classmethod
    def for_finished_corners(cls, setup: Setup, touchdowns: Touchdowns) -> "Stops":
        """A stop for each corner that the least friction cannot hold once its legs are laid."""
        along = touchdowns.bar * _BAR_STRIDE_MM + touchdowns.x
        places, place = np.unique(along, return_inverse=True)
        built_up = touchdowns.on_thicker_bars(setup, touchdowns.heap_mm)
        drift_mm = -touchdowns.share * built_up.carriage_mm
        nowhere = np.zeros((2, len(places)), dtype=bool)
        none = cls(setup, touchdowns, places, place, drift_mm, nowhere, nowhere)
        slide_mm = touchdowns.wrap.slide_mm(setup.machine.tow.friction_range[0])
        wrapped = touchdowns.is_corner & ~touchdowns.is_last
        return none.and_at((SIDES * slide_mm > LEAST_SLIDE_MM) & wrapped).for_aiming()

    def and_at(self, sliding: Bools) -> "Stops":
        """With stops on these (2, p) sides too."""
        stopped = self.stopped.copy()
        side, pose = np.nonzero(sliding)
        stopped[side, self.place[pose]] = True
        return replace(self, stopped=stopped)

    def for_aiming(self) -> "Stops":
        return replace(self, foreseen=self.stopped)

    @property
    def reserve_mm(self) -> float:
        return reserve_mm(self.setup.rings.length_mm) + self.setup.caution_mm

    @property
    def count(self) -> int:
        return int(self.stopped.sum())

    @property
    def own(self) -> Bools:
        """(2, p): whether the corner has a stop on that side."""
        return self.stopped[:, self.place]

    @property
    def is_pulled(self) -> Bools:
        """(p,): whether the pass ends up pulled against a stop, at the least friction."""
        slide_mm = self.touchdowns.wrap.slide_mm(self.setup.machine.tow.friction_range[0])
        return np.asarray(((SIDES * slide_mm > LEAST_SLIDE_MM) & self.own).any(axis=0))

    @cached_property
    def goes_home(self) -> Bools:
        """(2, p): whether the pull carries the tow to its stop, against the most friction."""
        touchdowns = self.touchdowns
        slide_mm = touchdowns.wrap.slide_mm(self.setup.machine.tow.friction_range[1])
        pulled = SIDES * slide_mm > _NEIGHBOUR_ERROR_MM
        return np.asarray(pulled & self.own & touchdowns.is_corner & ~touchdowns.is_last)

    @cached_property
    def nearest_mm(self) -> Floats:
        """(p,): the distance to the nearest other place on the bar."""
        apart = np.diff(self.places, prepend=-np.inf, append=np.inf)
        return np.asarray(np.minimum(apart[:-1], apart[1:])[self.place])

    @cached_property
    def gap_mm(self) -> Floats:
        """(2, c): the least gap at which every pass can be aimed clear of the stop.

        A corner that slides rests at its gap, so the gap is an error, and is kept small.
        """
        touchdowns, drift_mm = self.touchdowns, np.abs(self.drift_mm)
        over_mm = touchdowns.spread_mm(self.setup.band_width_mm) - ON_STOP_MM
        rough_mm = self.setup.machine.tolerances.bar * touchdowns.bare.drift_per_mm
        away_mm = np.where(
            self.goes_home, _USUAL_LONG_AIM_MM, REST_MM - self.reserve_mm - _MOVEMENT_MM - rough_mm
        )
        between_mm = over_mm + drift_mm / 2  # with a stop on each side, there is no aiming away
        needed_mm = np.where(self.own[::-1], between_mm, over_mm + drift_mm - away_mm)
        unaimed = (self.stopped & ~self.foreseen)[:, self.place]
        needed_mm = np.where(unaimed, over_mm + drift_mm + _MOVEMENT_MM, needed_mm)
        most_mm = np.full(self.stopped.shape, -np.inf)
        for side in (0, 1):
            np.maximum.at(most_mm[side], self.place, needed_mm[side])
        roomy_mm = np.ceil((most_mm + self.reserve_mm) / _GAP_STEP_MM - 0.1) * _GAP_STEP_MM
        tight_mm = (most_mm + _LEAST_ROOM_MM).clip(REST_MM - _GAP_STEP_MM, _WIDEST_GAP_MM).round(1)
        return np.asarray(np.minimum(roomy_mm, tight_mm).clip(0))

    @cached_property
    def clear_mm(self) -> Floats:
        """(2, p): how far a square band can go from its station before any stop on the bar."""
        half_mm = self.setup.band_width_mm / 2
        reach_mm = half_mm + self.gap_mm + HOSE_RING_WIDTH_MM / 2
        middles = np.r_[-np.inf, np.sort((self.places + SIDES * reach_mm)[self.stopped]), np.inf]
        after = np.searchsorted(middles, self.places)
        apart_mm = np.array([self.places - middles[after - 1], middles[after] - self.places])
        return np.asarray((apart_mm - half_mm - HOSE_RING_WIDTH_MM / 2).round(4)[:, self.place])

    def ties(self) -> tuple[Tie, ...]:
        """Each from the lowest parts that stand above its corner's finished heap."""
        cage, rings, touchdowns = self.setup.mandrel.cage, self.setup.rings, self.touchdowns
        passes = np.bincount(self.place[~touchdowns.is_cut], minlength=len(self.places))
        example = np.unique(self.place, return_index=True)[1]
        place, side = np.nonzero(self.stopped.T)
        bar, x = touchdowns.bar[example[place]], touchdowns.x[example[place]]
        gap_mm = self.gap_mm[side, place]
        face = x + SIDES[side, 0] * (self.setup.band_width_mm / 2 + gap_mm)
        off_sleeve_mm = (rings.radius(bar, x) - rings.radius(bar, face)).clip(0)
        heap_mm = passes[place] * cage.design.winding.tow.layer_thickness_mm + off_sleeve_mm
        ties = []
        for number, station, right, gap, heap in zip(
            *(column.tolist() for column in (bar, x, side, gap_mm, heap_mm)), strict=True
        ):
            size = stop_taller_than(heap)
            ties.append(
                Tie(
                    bar=cage.bars[number].id,
                    x=station,
                    side="right" if right else "left",
                    gap=gap,
                    width=size.width_mm,
                    height=size.height_mm,
                    part=size.part,
                    walls=size.walls_mm,
                )
            )
        return tuple(ties)
