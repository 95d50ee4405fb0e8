"""Transfers: the shortest sound run of tow from one corner to another."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from winder.geometry.hull import wrap_discs
from winder.geometry.legs import least_cover_mm, tangent_legs, turn_rad
from winder.geometry.links import Contact
from winder.geometry.tolerances import CORNER_RAD, STATION_DECIMALS
from winder.planning.setup import Setup
from winder.planning.span import Corners, Spans, land

# Whole turns that a transfer may add, to become less steep. Beyond these, the tow is cut.
EXTRA_TURNS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
MAX_DRIFT_PER_MM = 0.6  # a steeper leg lands too far off on a fat bar or on earlier layers
MAX_RUN_PER_MM = 3.0  # along the beam, per mm round it
MAX_SPREAD_MM = 2.0  # a band that covers more of the bar does not fit between two stops
# A stop and its gap, with play for the corner beside it. With a band, that is how far a transfer's
# corner keeps from a link's, unless it uses that very corner.
STOP_ROOM_MM = 11.0
_BATCH = 2000
_CLEAR_TURN_RAD = math.radians(1)  # nearer CORNER_RAD than this, a bar may or may not be a corner


class Terminal(NamedTuple):
    """Where a transfer may begin or end, with the heading of the layer's tow there."""

    contact: Contact
    heading: float


@dataclass(frozen=True)
class Transfer:
    contacts: tuple[Contact, ...]  # after its first corner
    length_mm: float


_Path = list[tuple[int, float]]  # bars and stations, both ends included


class _Side(NamedTuple):
    """A side of the upright section's hull."""

    to_bar: int
    length_mm: float


class _Trial(NamedTuple):
    gap: int
    pair: tuple[int, int]  # indices into the gap's starts and ends
    start: Terminal
    end: Terminal
    path: _Path


class TransferFinder:
    def __init__(self, setup: Setup, banned: frozenset[tuple[Contact, ...]]) -> None:
        """`banned` are transfers that proved unwindable once their motion was planned."""
        self._setup, self._banned = setup, banned
        self._loops: dict[float, list[_Side]] = {}
        stations: list[set[float]] = [set() for _ in range(setup.rings.count)]
        for link in setup.mandrel.cage.links:
            for corner in link.corners:
                stations[corner.bar].add(corner.x)
        self._apart_mm = setup.band_width_mm + STOP_ROOM_MM
        widest = 1 + 2 * MAX_SPREAD_MM / setup.band_width_mm
        self._steepest = min(MAX_RUN_PER_MM, math.sqrt(widest**2 - 1))
        self._stations = [sorted(on_bar) for on_bar in stations]

    def shortest(
        self, gaps: Sequence[tuple[Sequence[Terminal], Sequence[Terminal]]]
    ) -> list[dict[tuple[int, int], Transfer]]:
        """For each gap's (starts, ends), the sound transfers by their pair of indices."""
        found: list[dict[tuple[int, int], Transfer]] = [{} for _ in gaps]
        open_gaps = set(range(len(gaps)))
        for turns in EXTRA_TURNS:
            trials = [
                _Trial(gap, (i, j), start, end, path)
                for gap, (starts, ends) in enumerate(gaps)
                if gap in open_gaps
                for i, start in enumerate(starts)
                for j, end in enumerate(ends)
                if (i, j) not in found[gap]
                and (path := self._path(start.contact, end.contact, turns)) is not None
            ]
            # One round more than the first that crosses a gap gives its neighbours a choice.
            open_gaps -= {gap for gap in open_gaps if found[gap]}
            for first in range(0, len(trials), _BATCH):
                batch = trials[first : first + _BATCH]
                for trial, transfer in zip(batch, self._judge(batch), strict=True):
                    if transfer and transfer.contacts not in self._banned:
                        found[trial.gap][trial.pair] = transfer
        return found

    def _loop(self, x: float) -> list[_Side]:
        """The sides round the upright section at `x`, in the order of winding."""
        if x not in self._loops:
            discs = self._setup.rings.upright_discs(x)
            bars = [bar for bar, _ in wrap_discs(discs)]
            centres = [(y, z) for y, z, _ in discs]
            self._loops[x] = [
                _Side(bar, math.dist(centres[bar], centres[bars[i - 1]]))
                for i, bar in enumerate(bars)
            ]
        return self._loops[x]

    def _path(self, start: Contact, end: Contact, turns: int) -> _Path | None:
        """The way from `start` to `end`, as steep on every leg."""
        for x in (round((start.x + end.x) / 2), start.x, end.x):
            loop = self._loop(x)
            order = [side.to_bar for side in loop]
            if start.bar in order and end.bar in order:
                break
        else:
            return None
        first = order.index(start.bar)
        count = (order.index(end.bar) - first) % len(order) + turns * len(order)
        sides = [loop[(first + step + 1) % len(order)] for step in range(count)]
        reached = list(accumulate(side.length_mm for side in sides))
        if not sides or abs(end.x - start.x) > self._steepest * reached[-1]:
            return None
        between = [
            (bar, self._join(bar, start.x + (end.x - start.x) * so_far / reached[-1]))
            for (bar, _), so_far in zip(sides[:-1], reached, strict=False)
        ]
        return [(start.bar, start.x), *between, (end.bar, end.x)]

    def _join(self, bar: int, x: float) -> float:
        stations = self._stations[bar]
        after = bisect_left(stations, x)
        beside = stations[max(after - 1, 0) : after + 1]
        least = stations[after - 1] + self._apart_mm if after else -math.inf
        most = stations[after] - self._apart_mm if after < len(stations) else math.inf
        clear = [round(min(max(x, least), most), STATION_DECIMALS)] if least <= most else []
        return min([*clear, *beside], key=lambda station: abs(station - x))

    def _judge(self, trials: Sequence[_Trial]) -> list[Transfer | None]:
        """Each trial's transfer, if it is sound. Arrays are (legs of all trials,) unless noted."""
        setup, rings, machine = self._setup, self._setup.rings, self._setup.machine
        start = Corners.of(place for trial in trials for place in trial.path[:-1])
        end = Corners.of(place for trial in trials for place in trial.path[1:])
        stops = np.cumsum([len(trial.path) - 1 for trial in trials])  # (trials,)
        firsts, lasts = np.r_[0, stops[:-1]], stops - 1  # (trials,) its first and its last leg

        legs = tangent_legs(rings, start, end)
        landing = land(legs, setup.eye)
        pose = landing.carriage_mm, landing.angle_deg
        spans = Spans.to_eye(rings, start, pose, setup.eye)
        free = spans.across_mm - legs.across_mm
        slack = np.hypot(free, landing.carriage_mm - end.x) - free
        heading_out = np.roll(legs.heading, -1)
        heading_out[lasts] = [trial.end.heading for trial in trials]
        turn = turn_rad(legs.heading, heading_out)
        radius = rings.radius(end.bar, end.x)
        sound = (
            (spans.snagged_bar() < 0)
            & (least_cover_mm(legs, rings, setup.mandrel.cage.design.beam) >= 0)
            & (landing.drift_per_mm <= MAX_DRIFT_PER_MM)
            & (np.abs(end.x - start.x) <= self._steepest * legs.across_mm)
            & (slack <= machine.tow.take_up)
            & (setup.travel_mm[0] <= landing.carriage_mm)
            & (landing.carriage_mm <= setup.travel_mm[1])
            & (turn > 0)
            & rings.present(end.bar, end.x - setup.band_width_mm)
            & rings.present(end.bar, end.x + setup.band_width_mm)
            & (np.abs(turn - CORNER_RAD) > _CLEAR_TURN_RAD)
            & (rings.radius(end.bar, end.x - 3) == radius)  # not on the edge of a sleeve
            & (rings.radius(end.bar, end.x + 3) == radius)
        )
        columns = (part.tolist() for part in (end.bar, end.x, radius, turn > CORNER_RAD))
        contacts = list(map(Contact, *columns))

        heading_in = np.array([trial.start.heading for trial in trials])  # (trials,) from here on
        turn_off = turn_rad(heading_in, legs.heading[firsts])
        wraps = np.minimum(turn_off, turn[lasts]) > CORNER_RAD + _CLEAR_TURN_RAD
        passed = np.logical_and.reduceat(sound, firsts) & wraps
        lengths = np.add.reduceat(legs.length_mm + radius * turn, firsts).tolist()
        return [
            Transfer(tuple(contacts[first:stop]), length) if ok else None
            for ok, first, stop, length in zip(passed, firsts, stops, lengths, strict=True)
        ]
