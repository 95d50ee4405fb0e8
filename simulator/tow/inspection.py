"""Hold a winding against its limits, and word what is past them."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from simulator.rig import Rig
from simulator.tow.arrays import Floats
from simulator.tow.corners import Corners
from simulator.tow.drift import Drift
from simulator.tow.measures import Payout, Peak
from simulator.tow.results import Finding, FindingKind, Timeline
from simulator.tow.stops import Heap
from simulator.tow.tally import Attribution
from simulator.tow.target import (
    ONTO_STOP_LIMIT_MM,
    PLACEMENT_LIMIT_MM,
    UNSLID_LIMIT_MM,
    Leg,
    Place,
    Target,
)
from simulator.tow.timeline import PLAN_AGAIN
from simulator.tow.winding import Conditions

SLIDE_LIMIT_MM = 0.5  # less is within what the rounding of a program does to a corner
PAYOUT_ALLOWANCE = 1.02
_ROUNDING_MM = 1e-3
_STEADIER = "Raise [tolerances] in the machine profile and plan again, or set the rig more closely."
_STIFFER = "Stiffen the mandrel or lower tow.tension, and plan again."
_THINNER = "Use fewer layers or steeper links here, and plan again."


class Inspection:
    """Collects findings: of each kind, one for each link, so that a bad program stays readable."""

    def __init__(
        self, target: Target, timeline: Timeline, corners: Corners, attribution: Attribution
    ) -> None:
        self.target = target
        self.timeline = timeline
        self.corners = corners
        self.labels = attribution
        self.findings: list[Finding] = []
        self._misplaced: set[str | None] = set()
        self._on_stop: set[str | None] = set()
        self._links_at: dict[Place, str] = {
            place: link.id for link in reversed(target.links) for place in link.corners
        }

    def layers(self) -> None:
        """Missing layers, laps and transfers, each placed at the last tow laid near it."""
        last_pass = {leg: corner for corner, leg in enumerate(self.labels.leg)}

        def moment_of(leg: Leg) -> float:
            if not len(self.corners):
                return 0.0
            nearest = int(np.abs(self.corners.x - leg.start.x).argmin())
            return float(self.corners.moment[last_pass.get(leg, nearest)])

        for link in self.labels.tally.links:
            if not link.complete:
                laid, leg = min(zip(link.laid, link.legs, strict=True), key=lambda pair: pair[0])
                short = sum(count < link.designed for count in link.laid)
                problem = f"{laid} of {link.designed} layers are laid{_more(short - 1, 'leg')}"
                self._add(FindingKind.MISSING, problem, PLAN_AGAIN, moment_of(leg), link.id, leg)
        # A lap makes up for a missing layer of its leg, so one lost turn can show in both ways.
        named = {link.id for link in self.labels.tally.links if not link.complete}
        for each in sorted(self.labels.tally.legs, key=lambda each: len(each.links)):
            wanted = each.designed + each.extras
            if each.extras and each.laid < wanted and named.isdisjoint(each.links):
                name = each.links[0] if each.links else self._links_at.get(each.leg.end)
                named.update(each.links[:1])
                problem = f"{each.laid} of {wanted} passes are laid, counting laps and transfers"
                moment = moment_of(each.leg)
                self._add(FindingKind.MISSING, problem, PLAN_AGAIN, moment, name, each.leg)

    def strays(self) -> None:
        strays = (corner for corner, kind in enumerate(self.labels.kind) if kind == "stray")
        for corners in self._by_link(strays).values():
            problem = "this is tow that no layer, lap or transfer calls for"
            problem += _more(len(corners) - 1, "leg")
            self._at_corner(FindingKind.STRAY, problem, PLAN_AGAIN, corners[0])

    def placement(self, x: Floats, error_mm: Floats, conditions: Conditions) -> None:
        """Corners past the limit, for links that no earlier conditions have already failed."""
        verb = "comes to rest" if self.target.slides else "lands"
        for worst, more in self._worst(error_mm, PLACEMENT_LIMIT_MM, self._misplaced):
            problem = (
                f"{_with(conditions)}the tow {verb} on {self._place(worst).bar} at "
                f"x={x[worst]:.1f}, {error_mm[worst]:.2f} mm off; the limit is "
                f"{PLACEMENT_LIMIT_MM:g} mm{more}"
            )
            self._at_corner(FindingKind.PLACEMENT, problem, _remedy(conditions), worst)

    def slid(self, landed: Floats, x: Floats, error_mm: Floats, conditions: Conditions) -> None:
        """Corners past the limit that landed nearer to their stations, and so want a stop."""
        gained = error_mm - np.abs(landed - self.labels.designed_x)
        slid_off = np.where(gained > SLIDE_LIMIT_MM, error_mm, 0.0)
        for worst, more in self._worst(slid_off, PLACEMENT_LIMIT_MM, self._misplaced):
            place, slide = self._designed_place(worst), x[worst] - landed[worst]
            side = "right" if slide > 0 else "left"
            problem = (
                f"{_with(conditions)}the corner on {place} slides {abs(slide):.1f} mm to the "
                f"{side}, and ends {error_mm[worst]:.2f} mm off; the limit is "
                f"{PLACEMENT_LIMIT_MM:g} mm{more}"
            )
            remedy = f"It needs a stop on its {side} that catches the band; plan the design again."
            remedy = _STIFFER if conditions.deflected else remedy
            self._at_corner(FindingKind.SLIDING, problem, remedy, worst)

    def unslid(self, x: Floats, error_mm: Floats, conditions: Conditions) -> None:
        for worst, more in self._worst(error_mm, UNSLID_LIMIT_MM, self._misplaced):
            problem = (
                f"{_with(conditions)}a tow that does not slide at all stays on "
                f"{self._place(worst).bar} at x={x[worst]:.1f}, {error_mm[worst]:.2f} mm off; "
                f"the limit for that is {UNSLID_LIMIT_MM:g} mm{more}"
            )
            self._at_corner(FindingKind.PLACEMENT, problem, _remedy(conditions), worst)

    def onto_stops(self, onto_mm: Floats, conditions: Conditions) -> None:
        for worst, more in self._worst(onto_mm, ONTO_STOP_LIMIT_MM, self._on_stop):
            problem = (
                f"{_with(conditions)}the band lands {onto_mm[worst]:.2f} mm onto its stop at "
                f"{self._designed_place(worst)}; the limit is {ONTO_STOP_LIMIT_MM:g} mm{more}"
            )
            self._at_corner(FindingKind.ON_STOP, problem, _remedy(conditions), worst)

    def buried(self, stops: Iterable[Heap]) -> None:
        """Stops at which a pass is laid on a heap as high as they are, named at the first such."""
        first: dict[int, Heap] = {}
        for stop in stops:
            under = np.arange(len(stop.corners)) * self.target.layer_thickness_mm
            for corner in stop.corners[under >= stop.height_mm][:1].tolist():
                first[corner] = stop
        for corners in self._by_link(sorted(first)).values():
            tie, passes, height_mm, under_mm = first[corners[0]]
            problem = (
                f"the stop to the {tie.side} of {tie.place} is buried: it stands "
                f"{max(height_mm, 0.0):.1f} mm high, and the last of its {len(passes)} passes is "
                f"laid on a heap of {under_mm:.1f} mm{_more(len(corners) - 1, 'stop')}"
            )
            remedy = "It needs a taller stop, or fewer layers; plan the design again."
            self._at_corner(FindingKind.BURIED_STOP, problem, remedy, corners[0])

    def drift(self, drift: Drift, contacts: Corners, conditions: Conditions) -> None:
        remedy = _remedy(conditions)
        for corner in drift.missed[:1]:
            problem = f"{_with(conditions)}the tow does not reach {self._place(corner)}"
            self._at_corner(FindingKind.MISSING, problem, remedy, corner)
        for snag in drift.snags[:1]:
            place = Place(self.target.bars[contacts.bar[snag]].id, float(contacts.x[snag]))
            problem = f"{_with(conditions)}the tow snags on {place}"
            self.at_moment(FindingKind.STRAY, problem, remedy, float(contacts.moment[snag]))

    def sliding(self, needed: Floats, slide_mm: Floats, friction: float) -> None:
        """For a tow that sticks: corners whose final pull friction cannot hold, and no tie does."""
        ties: dict[tuple[str, str], list[float]] = defaultdict(list)
        for tie in self.target.ties:
            ties[tie.place.bar, tie.side].append(tie.place.x)
        seen = set()
        for corner in np.flatnonzero(np.abs(slide_mm) > SLIDE_LIMIT_MM).tolist():
            # The pull of stray tow says nothing about the ties.
            if "stray" in self.labels.kind[corner : corner + 2]:
                continue
            place = self._designed_place(corner)
            side = "right" if slide_mm[corner] > 0 else "left"
            if (place, side) in seen:
                continue
            seen.add((place, side))
            tied = ties[place.bar, side]
            if not any(abs(x - place.x) <= PLACEMENT_LIMIT_MM for x in tied):
                problem = (
                    f"the corner on {place} slides to the {side}: holding it needs a friction of "
                    f"{needed[corner]:.2f}, and the tow has {friction:g}"
                )
                remedy = f"It needs a tie on its {side}; plan the design again."
                self._at_corner(FindingKind.SLIDING, problem, remedy, corner)

    def payout(self, payout: Payout, rig: Rig) -> None:
        slack, speed = payout.slack_mm, payout.speed_mm_s
        if slack.value > rig.take_up_mm + _ROUNDING_MM:
            problem = (
                f"the tow goes slack: {slack.value:.1f} mm comes back, and the tensioner takes up "
                f"{rig.take_up_mm:g} mm"
            )
            remedy = "Lengthen the take-up (tow.take_up) or make the leg steeper, and plan again."
            self.at_moment(FindingKind.SLACK, problem, remedy, slack.moment)
        if rig.max_payout_mm_s and speed.value > rig.max_payout_mm_s * PAYOUT_ALLOWANCE:
            problem = (
                f"the tow pays out at {speed.value:.0f} mm/s; the limit is "
                f"{rig.max_payout_mm_s:g} mm/s"
            )
            remedy = "Plan again for this machine, or raise tow.max_payout_speed."
            self.at_moment(FindingKind.PAYOUT, problem, remedy, speed.moment)

    def clearance(self, least: Peak, bar: int) -> None:
        if least.value <= 0:
            problem = f"the eye strikes {self.target.bars[bar].id}, by {-least.value:.1f} mm"
            remedy = "Give the eye a larger radius (winding.eye_radius), and plan again."
            self.at_moment(FindingKind.CLEARANCE, problem, remedy, least.moment)

    def reach(self, rig: Rig) -> None:
        """The carriage's travel and the eye's range, from the first move on."""
        timeline = self.timeline
        for kind, name, values, (low, high), keys in (
            (FindingKind.TRAVEL, "the carriage", timeline.carriage_mm, rig.travel_mm, "carriage"),
            (
                FindingKind.EYE_RANGE,
                "the eye's radius",
                timeline.eye_radius_mm,
                rig.eye_range_mm,
                "eye",
            ),
        ):
            beyond = np.maximum(low - values[1:], values[1:] - high)
            if beyond.max(initial=0.0) > _ROUNDING_MM:
                pose = int(beyond.argmax()) + 1
                problem = f"{name} goes to {values[pose]:.1f}, outside {low:g} to {high:g} mm"
                remedy = f"Check [{keys}] in the machine profile, and plan again."
                self.at_moment(kind, problem, remedy, pose)

    def at_moment(self, kind: FindingKind, problem: str, remedy: str, moment: float) -> None:
        """Add a finding, naming the leg that is being wound at that moment."""
        corner = min(int(self.corners.moment.searchsorted(moment)), len(self.corners) - 1)
        named = self._name(corner) if corner >= 0 else (None, None)
        self._add(kind, problem, remedy, moment, *named)

    def _at_corner(self, kind: FindingKind, problem: str, remedy: str, corner: int) -> None:
        self._add(kind, problem, remedy, float(self.corners.moment[corner]), *self._name(corner))

    def _add(
        self,
        kind: FindingKind,
        problem: str,
        remedy: str,
        moment: float,
        link: str | None,
        leg: Leg | None,
    ) -> None:
        before, after = math.floor(moment), math.ceil(moment)
        start, end = self.timeline.seconds[[before, after]]
        seconds = float(start + (end - start) * (moment - before))
        line = max(int(self.timeline.line[after]), 1)
        self.findings.append(Finding(kind, problem, remedy, line, seconds, link, leg))

    def _name(self, corner: int) -> tuple[str | None, Leg | None]:
        """The link and the leg that arrive at a corner; for other tow, a link that is near it."""
        if self.labels.kind[corner] == "anchor":
            return self._links_at.get(self._designed_place(corner)), None
        leg = self.labels.leg[corner] or Leg(self._place(corner - 1), self._place(corner))
        near = (self._links_at.get(self._designed_place(end)) for end in (corner, corner - 1))
        return self.labels.link[corner] or next(filter(None, near), None), leg

    def _worst(self, values: Floats, limit: float, seen: set[str | None]) -> list[tuple[int, str]]:
        """The worst corner past the limit of each link not yet `seen`, and words for the rest."""
        past = filter(self._on_design, np.flatnonzero(values > limit).tolist())
        new = {link: corners for link, corners in self._by_link(past).items() if link not in seen}
        seen.update(new)
        return [
            (max(corners, key=lambda corner: values[corner]), _more(len(corners) - 1, "corner"))
            for corners in new.values()
        ]

    def _on_design(self, corner: int) -> bool:
        return any(self.labels.leg[corner : corner + 2])

    def _by_link(self, corners: Iterable[int]) -> dict[str | None, list[int]]:
        groups = defaultdict(list)
        for corner in corners:
            groups[self._name(corner)[0]].append(corner)
        return groups

    def _place(self, corner: int) -> Place:
        return Place(self.target.bars[self.corners.bar[corner]].id, float(self.corners.x[corner]))

    def _designed_place(self, corner: int) -> Place:
        return self._place(corner)._replace(x=float(self.labels.designed_x[corner]))


def _more(count: int, noun: str) -> str:
    return f" (and {count} more {noun}{'s' * (count > 1)} like it)" if count else ""


def _remedy(conditions: Conditions) -> str:
    if conditions.deflected:
        return _STIFFER
    if conditions.rough:
        return _STEADIER
    return _THINNER if conditions.built_up else PLAN_AGAIN


def _with(conditions: Conditions) -> str:
    return f"with {conditions}, " if str(conditions) else ""
