"""Laying connected links from one tow, with exactly the designed layers on every leg.

Every layer of a closed link enters and leaves each of its corners once, so links that share
corners always have an Euler circuit. This one finishes each link as early as it can: all but
the last layer at once, and the last with the neighbours spliced in at the shared corners.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from winder.geometry.legs import tangent_legs, turn_rad
from winder.geometry.links import Contact, Link
from winder.geometry.rings import Rings
from winder.geometry.tolerances import CORNER_RAD
from winder.planning.span import Corners

_SAFE_TURN_RAD = CORNER_RAD + math.radians(2)


class Place(NamedTuple):
    link: int
    contact: int  # index into that link's contacts


class Step(NamedTuple):
    """A contact on the route, and what the tow that arrives there is."""

    contact: Contact
    kind: Literal["anchor", "layer", "lap", "transfer"]
    link: int | None = None
    layer: int | None = None


class LinkGraph:
    """Which links meet, at corners where the tow can pass from one to the other."""

    def __init__(self, links: Sequence[Link], rings: Rings) -> None:
        self.links = links
        self.heading_in = _headings(links, rings)
        sharing: dict[tuple[int, float], list[Place]] = defaultdict(list)
        for number, link in enumerate(links):
            for index, contact in enumerate(link.contacts):
                if link.closed and contact.is_corner:
                    sharing[contact.bar, contact.x].append(Place(number, index))
        self._meeting: dict[Place, list[Place]] = {}
        for places in sharing.values():
            if len(places) > 1 and self._always_wraps(places):
                self._meeting |= dict.fromkeys(places, places)

    def heading_out(self, place: Place) -> float:
        headings = self.heading_in[place.link]
        return headings[(place.contact + 1) % len(headings)]

    def _always_wraps(self, places: list[Place]) -> bool:
        arriving = np.array([[self.heading_in[link][index]] for link, index in places])
        leaving = np.array([self.heading_out(place) for place in places])
        return bool(turn_rad(arriving, leaving).min() > _SAFE_TURN_RAD)

    def groups(self) -> Iterator[list[int]]:
        """The closed links, in sets that one circuit each can lay."""
        seen: set[int] = set()
        for first, link in enumerate(self.links):
            if first in seen or not link.closed:
                continue
            group = [first]
            seen.add(first)
            for number in group:
                for index in range(len(self.links[number].contacts)):
                    meeting = self._meeting.get(Place(number, index), ())
                    met = {other.link for other in meeting} - seen
                    seen |= met
                    group.extend(met)
            yield sorted(group)

    def circuit(self, start: Place) -> list[Step]:
        """The steps that lay a whole group, leaving `start` and ending there."""
        steps: list[Step] = []
        begun = {start.link}
        stack = [self._wind(start, steps, begun)]
        while stack:  # not recursion: a zigzag nests as deep as it has links
            neighbour = next(stack[-1], None)
            if neighbour is None:
                stack.pop()
            else:
                stack.append(self._wind(neighbour, steps, begun))
        return steps

    def _wind(self, start: Place, steps: list[Step], begun: set[int]) -> Iterator[Place]:
        """Add one link's steps, and yield each neighbour when it is to be spliced in."""
        number, first = start
        link = self.links[number]
        order = [(first + step + 1) % len(link.contacts) for step in range(len(link.contacts))]
        for layer in range(1, link.layers + 1):
            for index in order:
                steps.append(Step(link.contacts[index], "layer", number, layer))
                if layer < link.layers:
                    continue
                for other in self._meeting.get(Place(number, index), ()):
                    if other.link not in begun:
                        begun.add(other.link)
                        yield other


def _headings(links: Sequence[Link], rings: Rings) -> list[list[float]]:
    """For each link, the heading of the leg that arrives at each contact."""
    before = [contact for link in links for contact in (link.contacts[-1], *link.contacts[:-1])]
    start = Corners.of((contact.bar, contact.x) for contact in before)
    end = Corners.of((contact.bar, contact.x) for link in links for contact in link.contacts)
    headings = iter(tangent_legs(rings, start, end).heading.tolist())
    return [[next(headings) for _ in link.contacts] for link in links]
