"""What the sheet tells the workshop to do."""

from winder.design.schema import Helix
from winder.job.records import Manifest
from winder.mandrel.crossings import tow_clearance_mm
from winder.mandrel.drive import rod_lengths
from winder.mandrel.paths import bar_lines
from winder.mandrel.plates import Mandrel
from winder.mandrel.seats import PLAY_MM, TIE_HOLE_MM
from winder.mandrel.splitting import BRIDGE_MM
from winder.text import counted, duration, listed, number

Facts = list[tuple[str, str]]

ELEVATION = (
    "A station is the distance from the beam's left end. Each link's name stands "
    "above its middle, where there is room. Spacers are grey, with their stations below. Dashed "
    "bars come out after the cure, dotted tow is a transfer, and the chain line is the axis."
)
SECTIONS = (
    "Every section and spacer is seen from the right-hand end, with y to the right and z up from "
    "the axis of rotation (the cross). Bars carry their numbers from the table of bars."
)
LINKS = (
    "Top and Bottom are the stations at which a link's plane passes the top and bottom bars. "
    "Angle is to the beam's axis. Radius is inside the corners; a corner that two links share "
    "takes the larger."
)
TAPE = (
    "Hook the tape on the bar's left end and measure along the bar; mark it while it is straight. "
    "A spacer or a sleeve starts at its mark. “Tie left of 150” stops the corner at tape 150 from "
    "sliding left: the tie's edge is on the mark, and its body away from the corner. Left is "
    "towards station 0."
)


def spacers(manifest: Manifest) -> str:
    return (
        "Cut from spacers.dxf, or by hand: plot the centres that follow the drawings (y and z run "
        "from the cross), and draw a tight line round the bars. An inner spacer's edge is "
        f"{number(tow_clearance_mm(manifest.bars))} inside that line, and more where the drawing "
        f"shows a bite for the tow. Seats and shaft holes are {number(2 * PLAY_MM)} oversize, and "
        f"tie holes are Ø{number(TIE_HOLE_MM)}. Slits stop {number(BRIDGE_MM)} short of each edge, "
        "so a spacer stays in one part until you snap it."
    )


def summary(manifest: Manifest) -> Facts:
    quantities, winding = manifest.quantities, manifest.design.winding
    tow, resin = winding.tow, winding.resin
    mix = f"{quantities.resin_g:.0f} g of {resin.name}, in one batch"
    if (batches := quantities.resin_batches) > 1:
        mix = (
            f"{quantities.resin_g:.0f} g of {resin.name} in all. Mix {batches} batches of about "
            f"{quantities.resin_g / batches:.0f} g, each when the program stops for it"
        )
    return [
        ("Wind", f"{number(quantities.turns)} turns. {_what_is_wound(manifest)}."),
        (
            "Tow",
            f"{number(quantities.tow_length_m)} m ({quantities.tow_mass_g:.0f} g) of {tow.name}, "
            f"{number(tow.width)} wide, at {number(manifest.machine.tow.tension)} N.",
        ),
        ("Resin", "None to mix: the tow is pre-impregnated." if tow.prepreg else f"{mix}."),
        (
            "Time",
            f"{duration(quantities.winding_time_s)} of machine time, without your stops. "
            f"The pot life is {duration(quantities.pot_life_s)}.",
        ),
        ("Cure", f"{number(resin.cure_hours)} h at {number(resin.cure_celsius)} °C."),
        ("Afterwards", _what_comes_out(manifest)),
    ]


def _what_is_wound(manifest: Manifest) -> str:
    if helix := manifest.helix:
        return (
            f"Helix {helix.id}: Ø{number(helix.diameter)}, {number(helix.length)} long, pitch "
            f"{number(helix.pitch)}, {counted(helix.layers, 'layer')}. Make {helix.count}; the "
            "figures here are for one"
        )
    sleeves = sum(len(bar.sleeves) for bar in manifest.bars)
    return (
        f"{counted(len(manifest.links), 'link')} on {counted(len(manifest.bars), 'bar')}, with "
        f"{counted(len(manifest.spacers), 'spacer')}, {counted(len(manifest.ties), 'tie')} and "
        f"{counted(sleeves, 'sleeve')}"
    )


def _what_comes_out(manifest: Manifest) -> str:
    if manifest.helix:
        return "The helix comes off the tube."
    removed = [bar.id for bar in manifest.bars if bar.removed]
    return (
        f"Take out bar{'s' * (len(removed) > 1)} {listed(removed, 40)}."
        if removed
        else "Every bar stays in the cage."
    )


def rig_setup(manifest: Manifest) -> Facts:
    machine = manifest.machine
    setting = "The program sets it" if machine.radial else "Set it by hand"
    carriage = [touchdown.carriage for touchdown in manifest.route]
    zero = "station 0 of the tube" if manifest.helix else "the beam's left end"
    way_up = "" if manifest.helix else ", top of the beam up, eye level with the axis"
    return [
        ("Machine", f"{machine.name}; {machine.firmware.dialect}."),
        (
            "Eye radius",
            f"{number(manifest.eye.radius)} from the axis. {setting}. "
            f"The mandrel sweeps a radius of {number(manifest.axis.sweep_radius)}.",
        ),
        ("Zero", f"Carriage level with {zero}{way_up}. The top turns away from the eye."),
        ("Carriage", f"Touchdowns lie from {min(carriage):.0f} to {max(carriage):.0f}."),
        ("First anchor", anchors(manifest)[0]),
    ]


def anchors(manifest: Manifest) -> list[str]:
    """Where each tow starts."""
    lines = bar_lines(manifest.bars)
    return [
        (
            f"On the tube at station {number(at.x)}"
            if manifest.helix
            else f"Bar {at.bar} at station {number(at.x)} (tape {lines[at.bar].tape(at.x):.0f})"
        )
        + f", with the carriage at {number(at.carriage)} and the mandrel at {number(at.angle)}°."
        for at, *_ in manifest.tows()
    ]


def building(manifest: Manifest, mandrel: Mandrel) -> list[str]:
    bars = "Cut the bars, and mark each from its tape map."
    ties = (
        "Fit the ties of the tape maps, tight, with their heads inside the cage and their tails "
        "cut off: the tow catches on any that point outwards."
    )
    if any(bar.removed for bar in manifest.bars):
        bars += " Wrap those that come out afterwards in release film."
    if any(bar.sleeves for bar in manifest.bars):
        bars += (
            " Slide on the sleeves and tape them at their marks; on a bar that passes through "
            "closed holes in the inner spacers, add them as you thread it."
        )
        ties += " A tie whose mark is under a sleeve goes round the sleeve."
    rod, hubs = _drive(manifest, mandrel)
    ends = " and ".join(plate.spacer.id for plate in mandrel.plates if plate.spacer.end)
    return [
        bars,
        "Cut the spacers. Wax or tape their edges, so that resin does not bond to them. Stand them "
        f"in order, with every label facing the right-hand end and its arrow up. {rod}",
        "Lay each bar in its notches, or thread it through its holes, with each spacer's left face "
        "on its mark. The tow will pull the bars into their seats. Until then, a cable tie holds "
        "each: pass it through the hole behind the notch and cross it over the bar. Where there is "
        "no hole, pass it round the board.",
        f"Slide the end plates {ends} onto the bars, and put a tie round every bar on both sides "
        f"of each. {hubs}",
        ties,
        "Mount the mandrel, with a tail bearing, and turn it once by hand past the eye. Its sag "
        "under its own weight is not calculated: check that it runs true before you mix resin.",
    ]


def _drive(manifest: Manifest, mandrel: Mandrel) -> tuple[str, str]:
    """How the rod goes through the inner spacers, and how the end plates take the drive."""
    drive = mandrel.drive
    rod, stub = map(number, rod_lengths(mandrel.drive, manifest.bars, manifest.spacers))
    size = f"Ø{number(drive.diameter)}"
    hubs = (
        "Bolt a flange hub to the outer face of each, on the axis (M4 on a "
        f"Ø{number(drive.bolt_circle)} circle)"
    )
    if drive.stand_off:
        hubs += f", standing {number(drive.stand_off)} off on tubes to clear the bars' ends"
    threading = (
        "Thread the inner spacers on the {}. Set each at its station, between two cable ties."
    ).format
    if drive.kind == "through":
        return (
            threading(f"{size} shaft, {rod} long, which runs on the axis"),
            f"{hubs}. Lock the hubs to the shaft, with the end plates' tops level.",
        )
    flush = "the plate's inner face"
    if blind := [p.spacer.id for p in mandrel.plates if p.spacer.end and not p.count("shaft")]:
        flush = "the hub's inner face" if len(blind) > 1 else f"{flush} (at {blind[0]}, the hub's)"
    stubs = (
        f"{hubs}. Lock a {size} stub shaft, {stub} long, in each hub, flush with {flush}. A shaft "
        "right through on the axis would be in the way of the tow or a bar."
    )
    if drive.spine is None:
        return "", stubs
    y, z = map(number, drive.spine)
    return (
        threading(f"{size} spine, {rod} long, which runs inside the tow at y = {y}, z = {z}"),
        f"{stubs} Clamp each plate to the spine between two collars, with the stubs in line.",
    )


def stripping(manifest: Manifest, mandrel: Mandrel) -> list[str]:
    rod = {"through": ", and draw the shaft out", "spine": ", and draw the spine out", "stubs": ""}
    texts = [
        "Leave the cage on its mandrel for the whole cure.",
        f"Cut the ties at the spacers, take off the hubs{rod[mandrel.drive.kind]}. Slide the end "
        "plates off the bars' ends; saw through one that binds.",
    ]
    if any(not plate.spacer.end for plate in mandrel.plates):
        texts.append(
            "Part the inner spacers: twist a screwdriver in each slit, and snip along any engraved "
            "line. Slide each piece out between two bars, clear of the links, pushing the others "
            "aside along the bars. Never lever against a link."
        )
    if any(bar.removed for bar in manifest.bars):
        texts.append(f"{_what_comes_out(manifest)} Cut the ties, twist each bar and draw it out.")
    return texts


def helix_steps(manifest: Manifest, helix: Helix) -> list[str]:
    stops = sorted({(round(tie.x), tie.side) for tie in manifest.ties})
    where = listed([f"{side} of the tow at station {x}" for x, side in stops], 12)
    return [
        f"Wrap a tube in release film, to Ø{number(helix.diameter)} over the film. Mount it on the "
        "axis, and check that it runs true.",
        "Mark station 0 on the tube, clear of the chuck."
        + (
            f" Stop the tow from sliding with a cable tie round the tube: {where}." if stops else ""
        ),
        "Tape the tow to the tube at the anchor, and wind. After the cut, tape the end down.",
        "Cure on the tube. Then twist the helix against its winding to free it, and slide it off.",
    ]
