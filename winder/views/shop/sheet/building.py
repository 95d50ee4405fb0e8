"""How a stored mandrel is put together, and how it comes out of the cured cage."""

from winder.job.records import Manifest
from winder.mandrel.assembly import Assembly
from winder.mandrel.plates import Mandrel
from winder.text import listed, number
from winder.views.shop.sheet.wording import bars_to_cut, stops_to_fit


class _Notes:
    """The bill's notes, each to be printed once: at its part's step, or else at the end."""

    def __init__(self, steel: Assembly) -> None:
        self.left = list(dict.fromkeys((row.item, row.note) for row in steel.bill if row.note))

    def on(self, *items: str) -> str:
        names: dict[str, list[str]] = {}
        for item, note in self.left:
            if item in items:
                names.setdefault(note, []).append(item)
        self.left = [(item, note) for item, note in self.left if item not in items]
        return " ".join(f"{' or '.join(each)}: {note}" for note, each in names.items())


def building(manifest: Manifest, steel: Assembly) -> list[str]:
    notes = _Notes(steel)
    kinds = {part.kind for part in steel.parts}
    seats = [seat for spacer in manifest.spacers for seat in spacer.seats]
    ends = " and ".join(spacer.id for spacer in manifest.spacers if spacer.end)
    texts = [
        bars_to_cut(manifest),
        "Cut the spacers and end plates. Wax or tape their edges, so that resin does not bond to "
        "them. Stand them in order, with every label facing the right-hand end and its arrow up.",
    ]
    if "crank" in kinds:
        texts.append(
            "Cut and drill the cranks. They stand alike on the mandrel, so their inner faces, "
            "towards the cage, are opposite faces of the drawing: mark one left and one right. "
            + notes.on("Crank", "Spigot", "Socket", "Counterweight", "Counterweight bolt")
        )
        texts.append(f"Screw on the hubs and fit the stubs. {notes.on('Hub', 'Stub')}")
    if steel.spine:
        cranks = " with both cranks pushed home and their stubs in line" * ("crank" in kinds)
        texts.append(
            f"Cut the spine, and mark its top and its left end. {notes.on('Spine')} Drill it "
            f"from the table of its holes{cranks}. {notes.on('Crank bolt')}"
        )
        texts.append(
            ("Take the cranks off. " if cranks else "")
            + "Slide the inner spacers onto the spine, from the middle outwards, and pin each "
            f"before the next goes on. {notes.on('Pin')}"
        )
    threading = ", or thread it where its seat is a hole" * any(seat.closed for seat in seats)
    springing = (
        " A bent bar is a spring: wear eye protection, draw it into place with a strap, and "
        "leave the strap on until all its fittings are."
    ) * any(bar.bending_strain > 5e-5 for bar in manifest.bars)
    texts.append(
        f"Lay each bar in the inner spacers' notches{threading}, with each spacer's left face on "
        f"its mark.{springing} Hold it as the table of seats says. "
        + notes.on("Seat tie", "Seat strap")
    )
    cranks = " Put the cranks on, and bolt them." * ("crank" in kinds)
    texts.append(
        f"Slide the end plates {ends} on, to their marks.{cranks} "
        + ("Pin the plates, and fit" if steel.spine else "Fit")
        + f" their seats too. {notes.on('Stand-off')}"
    )
    if clamps := notes.on("Collar", "Clamp bracket", "Clamp clip"):
        faces = (
            " A clamp goes on a spacer's right face, but on the left end plate's left face."
            if "clip" in kinds
            else ""
        )
        texts.append(f"Hold the bars along their length where the table says. {clamps}{faces}")
    if steel.tendons:
        bars = listed([tendon.bar for tendon in steel.tendons], 40)
        texts.append(
            f"String {bars}, each through the holes marked T that are in line with its ends. "
            + notes.on("Tendon")
        )
    texts += [notes.on(item) for item in dict(notes.left)]
    return [*map(str.strip, [*texts, *stops_to_fit(manifest)]), _mounting(steel)]


def _mounting(steel: Assembly) -> str:
    left, right = map(number, steel.supports)
    driven = "a drive that lets it tilt" if steel.ends == "pinned" else "the chuck"
    tail = "the second chuck" if steel.ends == "fixed" else "the tail bearing"
    figures = steel.figures
    swing = (
        f" It is out of balance by {number(figures.unbalance)} N·m, so it swings round when the "
        "motor is off: hold it."
    ) * (figures.unbalance >= 0.5)
    return (
        f"Mount the mandrel, {number(figures.mass)} kg, by its Ø{number(steel.shaft_diameter)} "
        f"ends: in {driven} at station {left}, and in {tail} at station {right}.{swing} Turn it "
        "once by hand past the eye, then make the tape check."
    )


def stripping(steel: Assembly, mandrel: Mandrel) -> list[str]:
    kinds = {part.kind for part in steel.parts}
    fittings = [name for kind, name in (("collar", "collars"), ("clip", "clamps")) if kind in kinds]
    texts = [
        f"What holds the shape until the casting: {steel.curve.instruction}",
        "Lift the mandrel off the rig, and rest the cage on its bars under every second spacer.",
    ]
    drive = "Unbolt the cranks and pull them off, with their hubs. " * ("crank" in kinds)
    if spine := steel.spine:
        drive = (
            f"Take out every pin. {drive}Draw the spine out through the spacers: it needs "
            f"{(spine.end - spine.start) / 1000:.1f} m of clear floor beyond one end."
        )
    texts.append(drive.strip())
    undo = f"Undo the {' and '.join(fittings)}. " if fittings else ""
    keep = " Do not cut or nick a tendon." * bool(steel.tendons)
    texts.append(
        f"{undo}Cut the ties and straps at every seat, with your face clear of the bars' ends. "
        f"Slide the end plates off; saw through one that binds.{keep}"
    )
    inner = [plate.spacer for plate in mandrel.plates if not plate.spacer.end]
    sawn = [spacer.id for spacer in inner if spacer.sawn]
    ways = []
    if sawn:
        which = "each" if len(sawn) == len(inner) else listed(sawn, len(sawn))
        ways.append(f"Saw {which} along its engraved lines, with a guard between saw and cage.")
    if len(sawn) < len(inner):
        which = "the others" if sawn else "each"
        ways.append(f"In {which}, twist a screwdriver in every slit, and snip any engraved line.")
    if ways:
        texts.append(
            f"Part the inner spacers. {' '.join(ways)} Slide each piece out between two bars, "
            "pushing the others aside along the bars. Never lever against a link."
        )
    return texts
