"""The route: every contact in the order of winding, from as few tows as will do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from winder.geometry.legs import tangent_legs, turn_rad
from winder.geometry.links import Contact, loop_contacts
from winder.planning.circuit import LinkGraph, Place, Step
from winder.planning.setup import Setup
from winder.planning.span import Corners, land
from winder.planning.transfers import Terminal, Transfer, TransferFinder

_CUT_COST_MM = 1e7  # any transfer is better than a cut
_TOW_MM_PER_S = 10.0  # so little that the first rapid only decides a near tie
_STARTS_PER_LINK = 8
_FIRM_TURN_RAD = math.radians(25)


@dataclass(frozen=True)
class Tow:
    """One uncut tow. `before` and `after` are the contacts next round the cage from its ends."""

    before: Contact
    steps: tuple[Step, ...]  # from the anchor
    after: Contact


@dataclass(frozen=True)
class _Run:
    """A way to lay a group of links, or one layer of a spiral, with no transfer."""

    start: Place
    end: Place
    spiral_layer: int | None = None


def plan_route(
    setup: Setup, *, transfers: bool = True, banned: frozenset[tuple[Contact, ...]] = frozenset()
) -> tuple[Tow, ...]:
    """With `transfers` false the tow is cut wherever links do not meet."""
    graph = LinkGraph(setup.mandrel.cage.links, setup.rings)
    choices = _run_choices(graph)
    starts = [[_start_of(graph, run) for run in runs] for runs in choices]
    ends = [[_end_of(graph, run) for run in runs] for runs in choices]
    gaps = list(zip(ends, starts[1:], strict=False))
    crossings = TransferFinder(setup, banned).shortest(gaps) if transfers else [{} for _ in gaps]
    first_costs = [_TOW_MM_PER_S * _approach_s(setup, run.start) for run in choices[0]]
    picks = _cheapest_picks(first_costs, [len(runs) for runs in choices[1:]], crossings)

    tows = []
    runs = [options[pick] for options, pick in zip(choices, picks, strict=True)]
    first, steps = runs[0], []
    for gap, run in enumerate(runs):
        steps += _steps(graph, run)
        transfer = crossings[gap].get((picks[gap], picks[gap + 1])) if gap < len(gaps) else None
        if transfer:
            steps += [Step(contact, "transfer") for contact in transfer.contacts]
        else:
            tows.append(_with_laps(setup, first.start, steps, run.end))
            first, steps = runs[min(gap + 1, len(gaps))], []
    return tuple(tows)


def _run_choices(graph: LinkGraph) -> list[list[_Run]]:
    """For each thing to lay, from left to right, the ways to lay it."""
    links = graph.links
    placed: list[tuple[float, list[_Run]]] = []
    for group in graph.groups():
        # A circuit ends where it starts, and a transfer wants that near a neighbouring group.
        places = []
        for number in dict.fromkeys((group[0], group[-1])):
            corners = _firm_corners(graph, number)
            stride = math.ceil(len(corners) / _STARTS_PER_LINK)
            places += [Place(number, index) for index in corners[::stride]]
        stations = [contact.x for number in group for contact in links[number].contacts]
        placed.append((min(stations) + max(stations), [_Run(place, place) for place in places]))
    for number, link in enumerate(links):
        if not link.closed:
            ends = Place(number, 0), Place(number, len(link.contacts) - 1)
            middle = link.contacts[0].x + link.contacts[-1].x
            placed += [(middle, [_Run(*ends, layer + 1)]) for layer in range(link.layers)]
    return [runs for _, runs in sorted(placed, key=lambda pair: pair[0])]


def _firm_corners(graph: LinkGraph, number: int) -> list[int]:
    """Where the tow wraps far enough for the carriage to change course before the next bar."""
    heading = np.array(graph.heading_in[number])
    turn = turn_rad(heading, np.roll(heading, -1))
    return [int(index) for index in np.flatnonzero(turn >= min(_FIRM_TURN_RAD, turn.max() / 2))]


def _start_of(graph: LinkGraph, run: _Run) -> Terminal:
    link, index = run.start
    return Terminal(graph.links[link].contacts[index], graph.heading_out(run.start))


def _end_of(graph: LinkGraph, run: _Run) -> Terminal:
    link, index = run.end
    return Terminal(graph.links[link].contacts[index], graph.heading_in[link][index])


def _approach_s(setup: Setup, start: Place) -> float:
    """Roughly how long the rig takes from its zero to the anchor of a tow that starts here."""
    *_, after, anchor, before = _lap(setup, start, -1)
    starts, ends = (Corners.of(c[:2] for c in pair) for pair in ((before, anchor), (anchor, after)))
    reached, left = land(tangent_legs(setup.rings, starts, ends), setup.eye).angle_deg.tolist()
    angle_deg = reached + (left - reached) % 360 / 2
    machine = setup.machine
    return max(anchor.x / machine.carriage.max_speed, angle_deg % 360 / machine.mandrel.max_speed)


def _cheapest_picks(
    first_costs: list[float],
    counts: Sequence[int],
    crossings: Sequence[dict[tuple[int, int], Transfer]],
) -> list[int]:
    """One choice for each run, for the fewest cuts and then the least transfer tow."""
    costs, came_from = first_costs, []
    for count, crossing in zip(counts, crossings, strict=True):
        best = [
            min(
                (cost + (crossing[i, j].length_mm if (i, j) in crossing else _CUT_COST_MM), i)
                for i, cost in enumerate(costs)
            )
            for j in range(count)
        ]
        costs = [round(cost, 3) for cost, _ in best]
        came_from.append([i for _, i in best])
    picks = [costs.index(min(costs))]
    for choices in reversed(came_from):
        picks.append(choices[picks[-1]])
    return picks[::-1]


def _steps(graph: LinkGraph, run: _Run) -> list[Step]:
    if run.spiral_layer is None:
        return graph.circuit(run.start)
    number = run.start.link
    contacts = graph.links[number].contacts[1:]
    return [Step(contact, "layer", number, run.spiral_layer) for contact in contacts]


def _with_laps(setup: Setup, start: Place, steps: list[Step], end: Place) -> Tow:
    *lead_in, anchor, before = _lap(setup, start, -1)
    _, *lead_out, after = _lap(setup, end, 1)
    first = [Step(anchor, "anchor"), *(Step(c, "lap", start.link) for c in reversed(lead_in))]
    return Tow(before, (*first, *steps, *(Step(c, "lap", end.link) for c in lead_out)), after)


def _lap(setup: Setup, place: Place, direction: int) -> list[Contact]:
    """From a tow's end to the lap's last corner, forwards or backwards, and one contact more."""
    cage = setup.mandrel.cage
    link, index = cage.links[place.link], place.contact
    loop, end = link.contacts, link.contacts[index]
    if not link.closed:  # a spiral's lap goes straight round
        loop = loop_contacts(setup.rings.upright_discs(end.x), [end.x] * setup.rings.count)
        index = min(range(len(loop)), key=lambda i: (loop[i].bar - end.bar) % setup.rings.count)
    corners = math.ceil(sum(contact.is_corner for contact in loop) * cage.design.winding.lap_turns)
    contacts = [end]
    while corners:
        contacts.append(loop[(index + direction * len(contacts)) % len(loop)])
        corners -= contacts[-1].is_corner
    return [*contacts, loop[(index + direction * len(contacts)) % len(loop)]]
