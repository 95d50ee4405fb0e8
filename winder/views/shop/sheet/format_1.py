"""How to build and strip the mandrel of a format-1 job, which stores no parts to draw."""

from winder.job.records import Manifest
from winder.mandrel.drive import Drive, rod_lengths
from winder.mandrel.plates import Mandrel
from winder.text import number
from winder.views.shop.sheet.wording import bars_to_cut, stops_to_fit


def building(manifest: Manifest, mandrel: Mandrel, drive: Drive) -> list[str]:
    rod, hubs = _drive(manifest, mandrel, drive)
    ends = " and ".join(plate.spacer.id for plate in mandrel.plates if plate.spacer.end)
    return [
        bars_to_cut(manifest),
        "Cut the spacers. Wax or tape their edges, so that resin does not bond to them. Stand them "
        f"in order, with every label facing the right-hand end and its arrow up. {rod}",
        "Lay each bar in its notches, or thread it through its holes, with each spacer's left face "
        "on its mark. The tow will pull the bars into their seats. Until then, a cable tie holds "
        "each: pass it through the hole behind the notch and cross it over the bar. Where there is "
        "no hole, pass it round the board.",
        f"Slide the end plates {ends} onto the bars, and put a tie round every bar on both sides "
        f"of each. {hubs}",
        *stops_to_fit(manifest),
        "Mount the mandrel, with a tail bearing, and turn it once by hand past the eye. Its sag "
        "under its own weight is not calculated: check that it runs true before you mix resin.",
    ]


def _drive(manifest: Manifest, mandrel: Mandrel, drive: Drive) -> tuple[str, str]:
    """How the rod goes through the inner spacers, and how the end plates take the drive."""
    rod, stub = map(number, rod_lengths(drive, manifest.bars, manifest.spacers))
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


def stripping(mandrel: Mandrel, drive: Drive) -> list[str]:
    rod = {"through": ", and draw the shaft out", "spine": ", and draw the spine out", "stubs": ""}
    texts = [
        f"Cut the ties at the spacers, take off the hubs{rod[drive.kind]}. Slide the end "
        "plates off the bars' ends; saw through one that binds.",
    ]
    if any(not plate.spacer.end for plate in mandrel.plates):
        texts.append(
            "Part the inner spacers: twist a screwdriver in each slit, and snip along any engraved "
            "line. Slide each piece out between two bars, clear of the links, pushing the others "
            "aside along the bars. Never lever against a link."
        )
    return texts
