"""Say which link and layer each laid leg is, and count what is missing and what is stray."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from simulator.tow.arrays import Floats
from simulator.tow.corners import Corners
from simulator.tow.matching import UNMATCHED, match
from simulator.tow.results import LegLayers, LinkLayers, Tally, TowKind
from simulator.tow.target import Leg, Target, legs_of

_MOST_CANDIDATES = 8
_BLOCK = 200_000  # distances worked out at a time


@dataclass
class _Slot:
    """A designed leg, and the laid legs on it. A laid leg is named by the corner that ends it."""

    leg: Leg
    links: list[int] = field(default_factory=list)
    layers: int = 0
    extras: list[TowKind] = field(default_factory=list)
    laid: list[int] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Attribution:
    """The tally, and for each corner what the leg that arrives at it is."""

    tally: Tally
    kind: list[TowKind]
    link: list[str | None]
    layer: list[int | None]
    leg: list[Leg | None]  # the designed leg that it lies on
    designed_x: Floats  # NaN on a bar with no designed corner
    error_mm: Floats


def attribute(target: Target, corners: Corners, reach_mm: float) -> Attribution:
    """A laid leg counts for a designed one only if both its ends are within `reach_mm`."""
    slots = _slots(target)
    costs = _costs(target, slots, corners, reach_mm)
    room = [slot.layers + len(slot.extras) for slot in slots]
    count = len(corners)
    kind: list[TowKind] = ["anchor" if first else "stray" for first in corners.is_anchor.tolist()]
    link: list[str | None] = [None] * count
    leg: list[Leg | None] = [None] * count
    surplus: Counter[int] = Counter()
    matched = match(costs, room, 2 * reach_mm**2 + 1)
    for corner, index in enumerate(matched):
        if index != UNMATCHED:
            slots[index].laid.append(corner)
        elif costs[corner]:
            index = min(costs[corner], key=costs[corner].__getitem__)
            surplus[index] += 1
        else:
            continue
        leg[corner] = slots[index].leg
        link[corner] = next((target.links[i].id for i in slots[index].links), None)

    _label_extras(slots, corners, kind)
    shares = _shares(target, slots)
    layer = _label_layers(target, matched, shares, kind, link)
    designed_x, error_mm, leg_error = _errors(target, corners, leg)
    worst = _worst_by_link(link, leg_error)
    index_of = {slot.leg: index for index, slot in enumerate(slots)}
    links = []
    for number, each in enumerate(target.links):
        laid = tuple(min(shares[index_of[one]][number], each.layers) for one in each.legs)
        links.append(LinkLayers(each.id, each.layers, tuple(each.legs), laid, worst[each.id]))
    tally = Tally(
        links=tuple(links),
        legs=tuple(
            LegLayers(
                slot.leg,
                tuple(target.links[i].id for i in slot.links),
                slot.layers,
                len(slot.extras),
                len(slot.laid) + surplus[index],
            )
            for index, slot in enumerate(slots)
        ),
        missing=sum(room) - sum(len(slot.laid) for slot in slots),
        stray=kind.count("stray"),
        placement_mm=float(error_mm.max(initial=0.0)),
        tows=kind.count("anchor"),
    )
    return Attribution(tally, kind, link, layer, leg, designed_x, error_mm)


def measured_at(target: Target, labels: Attribution, corners: Corners, x: Floats) -> Attribution:
    """The same legs and layers, with the errors of corners that have come to rest at `x`."""
    _, error_mm, leg_error = _errors(target, replace(corners, x=x), labels.leg)
    worst = _worst_by_link(labels.link, leg_error)
    links = tuple(replace(link, error_mm=worst[link.id]) for link in labels.tally.links)
    tally = replace(labels.tally, links=links, placement_mm=float(error_mm.max(initial=0.0)))
    return replace(labels, tally=tally, error_mm=error_mm)


def _worst_by_link(links: list[str | None], errors: list[float]) -> dict[str | None, float]:
    worst: dict[str | None, float] = defaultdict(float)
    for name, error in zip(links, errors, strict=True):
        worst[name] = max(worst[name], error)
    return worst


def _slots(target: Target) -> list[_Slot]:
    slots: dict[Leg, _Slot] = {}
    for number, link in enumerate(target.links):
        for leg in link.legs:
            slot = slots.setdefault(leg, _Slot(leg))
            slot.links.append(number)
            slot.layers += link.layers
    for extra in target.extras:
        for leg in legs_of(extra.corners):
            slots.setdefault(leg, _Slot(leg)).extras.append(extra.kind)
    return list(slots.values())


def _costs(
    target: Target, slots: list[_Slot], corners: Corners, reach_mm: float
) -> list[dict[int, float]]:
    """For each laid leg, the summed squares of its ends' errors on the designed legs in reach."""
    number = {bar.id: index for index, bar in enumerate(target.bars)}
    by_bars = defaultdict(list)
    for index, slot in enumerate(slots):
        by_bars[number[slot.leg.start.bar], number[slot.leg.end.bar]].append(index)
    costs: list[dict[int, float]] = [{} for _ in range(len(corners))]
    from_bar = np.where(corners.is_anchor, -1, np.roll(corners.bar, 1))
    for (start, end), indices in by_bars.items():
        designed = np.array([[slots[i].leg.start.x, slots[i].leg.end.x] for i in indices])
        laid = np.flatnonzero((from_bar == start) & (corners.bar == end))
        for block in np.array_split(laid, len(laid) * len(indices) // _BLOCK + 1):
            first = (corners.x[block - 1, None] - designed[:, 0]) ** 2
            second = (corners.x[block, None] - designed[:, 1]) ** 2
            rows, columns = np.nonzero(np.maximum(first, second) <= reach_mm**2)
            cost = (first + second)[rows, columns]
            order = np.argsort(cost, kind="stable")
            found = block[rows[order]].tolist(), columns[order].tolist(), cost[order].tolist()
            for corner, column, value in zip(*found, strict=True):
                if len(costs[corner]) < _MOST_CANDIDATES:
                    costs[corner][indices[column]] = value
    return costs


def _label_extras(slots: list[_Slot], corners: Corners, kind: list[TowKind]) -> None:
    """Of the passes beyond a leg's layers, those nearest to a tow's end are its laps."""
    index = np.arange(len(corners))
    first = corners.tow.searchsorted(corners.tow)
    last = corners.tow.searchsorted(corners.tow, side="right")
    from_end = np.minimum(index - first, last - index).tolist()
    for slot in slots:
        spare = max(len(slot.laid) - slot.layers, 0)
        outermost = sorted(slot.laid, key=from_end.__getitem__)[:spare]
        for corner, extra in zip(outermost, sorted(slot.extras), strict=False):
            kind[corner] = extra


def _shares(target: Target, slots: list[_Slot]) -> list[Counter[int]]:
    """For each designed leg, the layers of each link on it.

    A shared leg that is short is charged first to the links that are short on legs of their own.
    """
    own_shortfall: Counter[int] = Counter()
    for slot in slots:
        if len(slot.links) == 1:
            link = slot.links[0]
            own_shortfall[link] = max(own_shortfall[link], slot.layers - len(slot.laid))
    shares = []
    for slot in slots:
        share: Counter[int] = Counter()
        for link in slot.links:
            share[link] += target.links[link].layers
        blame = {link: own_shortfall[link] for link in share}
        for _ in range(slot.layers - len(slot.laid)):
            link = max((link for link in share if share[link]), key=blame.__getitem__)
            share[link] -= 1
            blame[link] -= 1
        shares.append(share)
    return shares


def _label_layers(
    target: Target,
    matched: list[int],
    shares: list[Counter[int]],
    kind: list[TowKind],
    link: list[str | None],
) -> list[int | None]:
    """Give out the layers in order of time; on a shared leg the tow stays with its last link."""
    layer: list[int | None] = [None] * len(matched)
    given: list[Counter[int]] = [Counter() for _ in shares]
    current = -1
    for corner, index in enumerate(matched):
        if index != UNMATCHED and kind[corner] == "stray":
            wanting = [i for i, share in shares[index].items() if given[index][i] < share]
            current = current if current in wanting else wanting[0]
            given[index][current] += 1
            kind[corner], link[corner] = "layer", target.links[current].id
            layer[corner] = given[index][current]
    return layer


def _errors(
    target: Target, corners: Corners, legs: list[Leg | None]
) -> tuple[Floats, Floats, list[float]]:
    """Each corner's designed station and its error, and each leg's error at its worse end."""
    designed = np.full(len(corners), np.nan)
    for bar, found in enumerate(target.stations()):
        if found:
            stations, on_bar = np.array(found), corners.bar == bar
            borders = (stations[1:] + stations[:-1]) / 2
            designed[on_bar] = stations[borders.searchsorted(corners.x[on_bar])]
    ends = np.array([(leg.start.x, leg.end.x) if leg else (np.nan, np.nan) for leg in legs])
    start, end = ends.reshape(-1, 2).T
    next_start = np.roll(start, -1)
    for better in (next_start, end):
        designed = np.where(np.isnan(better), designed, better)
    error = np.nan_to_num(np.fmax(np.abs(corners.x - designed), np.abs(corners.x - next_start)))
    leg_error = np.maximum(np.abs(corners.x - end), np.abs(np.roll(corners.x, 1) - start))
    return designed, error, np.nan_to_num(leg_error).tolist()
