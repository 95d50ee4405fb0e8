"""The parts list of a mandrel's spine, spacers and fittings."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from winder.mandrel import catalogue as stock
from winder.mandrel.assembly import BillItem, Part, Steelwork
from winder.mandrel.fittings import CLAMP_THREAD
from winder.mandrel.parts import Bar, Spacer

_TENDON_TAILS_MM = 400.0  # for its two knots


def spine_bill(steel: Steelwork) -> Iterator[BillItem]:
    if spine := steel.spine:
        yield BillItem(
            item="Spine",
            size=f"{spine.name}, {spine.end - spine.start:.0f} long",
            count=1,
            note="Pick a length that is straight within 1 mm, and wax it: it is drawn out after "
            "the cure.",
        )


def spacer_bill(bars: Sequence[Bar], spacers: Sequence[Spacer], steel: Steelwork) -> list[BillItem]:
    rows = [*_plates(spacers), *_pins(steel), *_ties(spacers)]
    rows += _clamps({bar.id: bar for bar in bars}, spacers, steel.parts)
    rows += [
        BillItem(
            item="Tendon",
            size=f"{each.strands} × {math.dist(each.start, each.end) + _TENDON_TAILS_MM:.0f} of "
            f"the job's tow, dry, for {each.bar}",
            count=1,
            note="Saw a notch in each end of the bar. Tie the tow in one, thread it through the "
            f"spacers, pull it to {each.force:.0f} N with a spring balance, and tie it off in the "
            f"other. The bar's ends must then be {math.dist(each.start, each.end):.0f} apart.",
        )
        for each in steel.tendons
    ]
    return rows


def _plates(spacers: Sequence[Spacer]) -> Iterator[BillItem]:
    for item, end in (("Spacer", False), ("End plate", True)):
        if plates := [spacer for spacer in spacers if spacer.end == end]:
            area = sum(float(np.ptp(plate.outline, axis=0).prod()) for plate in plates) / 1e6
            size = f"{plates[0].thickness:g} mm {plates[0].board}, {max(area, 0.01):.2f} m² net"
            yield BillItem(item=item, size=size, count=len(plates))


def _pins(steel: Steelwork) -> Iterator[BillItem]:
    pins = Counter(
        (round(part.end - part.start), round(np.ptp(part.outline, axis=0).max()))
        for part in steel.parts
        if part.kind == "pin"
    )
    note = "Through a hole drilled across the spine, against each face of a spacer. Tape it in."
    if steel.spine and steel.spine.shape == "round":
        note += " A third lies in the slot of each spacer that has one."
    for (size, length), count in sorted(pins.items()):
        yield BillItem(item="Pin", size=f"Ø{size} steel rod, {length} long", count=count, note=note)


def _ties(spacers: Sequence[Spacer]) -> Iterator[BillItem]:
    seats = [seat for spacer in spacers for seat in spacer.seats]
    how = (
        "Over the bar and through the hole behind its notch, or else round the spine or the whole "
        "board; at a closed seat, round the bar on each side. Its head goes inside the cage."
    )
    if ties := sum(seat.count for seat in seats if seat.fitting == "tie"):
        size = "nylon cable tie, 3.6 wide, rated 180 N"
        yield BillItem(item="Seat tie", size=size, count=ties, note=how)
    if straps := sum(seat.count for seat in seats if seat.fitting != "tie"):
        size = "stainless steel cable tie, 4.6 wide, rated 890 N"
        yield BillItem(item="Seat strap", size=size, count=straps, note=how)


def _clamps(
    bars: dict[str, Bar], spacers: Sequence[Spacer], parts: Sequence[Part]
) -> Iterator[BillItem]:
    def by_bore(kind: str) -> list[tuple[float, int]]:
        bores = Counter(bars[p.bar].seat_diameter for p in parts if p.kind == kind and p.bar)
        return sorted(bores.items())

    for bore, count in by_bore("collar"):
        outside, width = stock.collar_size(bore)
        size = f"two-piece shaft collar, Ø{bore:g} bore, at most Ø{outside:g} × {width:g}"
        note = "One against each face of the plate, with its screws tight."
        yield BillItem(item="Collar", size=size, count=count, note=note)
    for bore, count in by_bore("clip"):
        size = f"worm-drive hose clip, 9 wide, to close on Ø{bore + 2:g}"
        note = "Round the bar and its bracket, with its screw inside the cage."
        yield BillItem(item="Clamp clip", size=size, count=count, note=note)
    thickness = {spacer.id: spacer.thickness for spacer in spacers}
    brackets = [part for part in parts if part.kind == "bracket" and part.spacer]
    feet = Counter(round(math.dist(*part.outline[:2])) for part in brackets)
    for foot, count in sorted(feet.items()):
        size = (
            f"2 mm steel angle, {stock.CLAMP_WIDTH_MM:g} wide, {stock.CLAMP_LENGTH_MM:g} × {foot}"
        )
        note = (
            f"Drill the {foot} leg Ø{CLAMP_THREAD + 0.5:g}, 4 from its end, and bolt it behind the "
            "seat. Bend the other leg to lie along the bar."
        )
        yield BillItem(item="Clamp bracket", size=size, count=count, note=note)
    bolts = Counter(
        stock.through_bolt(CLAMP_THREAD, thickness[p.spacer or ""] + 2) for p in brackets
    )
    for size, count in sorted(bolts.items()):
        yield BillItem(item="Clamp bolt", size=size, count=count)
