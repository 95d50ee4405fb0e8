"""What the sheet tells the workshop to do."""

from winder.design.schema import Helix
from winder.job.records import Manifest
from winder.mandrel.crossings import tow_clearance_mm
from winder.mandrel.paths import bar_lines
from winder.mandrel.seats import PLAY_MM
from winder.mandrel.splitting import BRIDGE_MM
from winder.mandrel.stops import Tie
from winder.text import counted, duration, listed, number

Facts = list[tuple[str, str]]

ELEVATION = (
    "A station is the distance from the beam's left end. Each link's name stands "
    "above its middle, where there is room. Spacers are grey, with their stations below. Dashed "
    "bars come out after the cure and grey ones go in after it, dotted tow is a transfer, and the "
    "chain line is the axis."
)
SECTIONS = (
    "Every section and spacer is seen from the right-hand end, with y to the right and z up from "
    "the axis of rotation (the cross). Bars carry their numbers from the table of bars; a white "
    "one comes out after the cure, and a grey one goes in after it."
)
LINKS = (
    "Top and Bottom are the stations at which a link's plane passes the top and bottom bars. "
    "Angle is to the beam's axis. Radius is inside the corners; a corner that two links share "
    "takes the larger."
)
TAPE = (
    "Hook the tape on the bar's left end and measure along the bar; mark it while it is straight. "
    "A spacer or a sleeve starts at its mark. A stop “left of 150” keeps the corner at tape 150 "
    "from sliding left: its edge is on the mark, and its body away from the corner. Left is "
    "towards station 0."
)
STOPS = (
    "A stop must stand above the heap of layers beside it, so fit none lower than this. Height "
    "is above the bar or its sleeve."
)
ASSEMBLY = (
    "From the side, with the top of the beam up, and no tow. Parts have their names from the "
    "parts list, and bought ones are drawn at their outer size. Bars are white, the chain line is "
    "the axis, and figures below are stations. Ties, straps, stops and screws are not drawn."
)
SPINE_HOLES = (
    "Each is for a pin, and goes through both walls on the spine's centre line. At is from the "
    "spine's own left end to the hole's centre. Across is along y, and upright along z."
)
SEATS = (
    "Bars have their numbers from the table of bars; y and z are of the bar's centre. A tie is a "
    "Seat tie of the parts list, and a strap a Seat strap. Collars are a pair."
)
FITTED = (
    "These are no part of the mandrel. Each row is a point on the bar's centre: y is from the "
    "beam's centre plane, to the right as seen from the right-hand end, and depth from its top."
)


def spacers(manifest: Manifest) -> str:
    text = (
        "Cut from spacers.dxf, or plot that at 1:1 and paste it on the board. The cross is the "
        "axis, and may lie off the board. An inner spacer's edge is "
        f"{number(tow_clearance_mm(manifest.bars))} inside a tight line round the bars, and more "
        f"where the drawing shows a bite for the tow. Seats and holes for steel are "
        f"{number(2 * PLAY_MM)} oversize. Slits stop {number(BRIDGE_MM)} short of each edge, so a "
        "spacer stays in one part until you snap it. Dotted lines are only engraved, to be cut "
        "after the cure."
    )
    if manifest.mandrel and manifest.mandrel.tendons:
        text += " T marks where a tendon passes."
    return text


def summary(manifest: Manifest) -> Facts:
    quantities, winding = manifest.quantities, manifest.design.winding
    tow, resin = winding.tow, winding.resin
    batching = f"{quantities.resin_g:.0f} g of {resin.name}, in one batch"
    if (batches := quantities.resin_batches) > 1:
        batching = (
            f"{quantities.resin_g:.0f} g of {resin.name} in all. Mix {batches} batches of about "
            f"{quantities.resin_g / batches:.0f} g, each when the program stops for it"
        )
    names = [bar.id for bar in manifest.fitted_bars]
    fitted = f" Tie in {listed(names, 40)}." if names else ""
    return [
        ("Wind", f"{number(quantities.turns)} turns. {_what_is_wound(manifest)}."),
        (
            "Tow",
            f"{number(quantities.tow_length_m)} m ({quantities.tow_mass_g:.0f} g) of {tow.name}, "
            f"{number(tow.width)} wide, at {number(manifest.machine.tow.tension)} N.",
        ),
        (
            "Resin",
            "None to mix: the tow is pre-impregnated."
            if tow.prepreg
            else f"{batching}. {mix(manifest)}",
        ),
        (
            "Time",
            f"{duration(quantities.winding_time_s)} of machine time, without your stops. "
            f"The pot life is {duration(quantities.pot_life_s)}.",
        ),
        ("Cure", f"{number(resin.cure_hours)} h at {number(resin.cure_celsius)} °C."),
        *_mandrel_facts(manifest),
        ("Afterwards", _what_comes_out(manifest) + fitted),
    ]


def _mandrel_facts(manifest: Manifest) -> Facts:
    if not (steel := manifest.mandrel):
        return []
    figures, (left, right) = steel.figures, steel.supports
    text = (
        f"{f'On a {steel.spine.name}' if steel.spine else 'No spine'}; {number(figures.mass)} kg, "
        f"{right - left:.0f} between its supports, with {figures.hand_parts} parts to fit by hand."
    )
    return [("Mandrel", text)]


def _what_is_wound(manifest: Manifest) -> str:
    if helix := manifest.helix:
        return (
            f"Helix {helix.id}: Ø{number(helix.diameter)}, {number(helix.length)} long, pitch "
            f"{number(helix.pitch)}, {counted(helix.layers, 'layer')}. Make {helix.count}; the "
            "figures here are for one"
        )
    sleeves = sum(len(bar.sleeves) for bar in manifest.bars)
    stops = sum(tie.is_fitted for tie in manifest.ties)
    return (
        f"{counted(len(manifest.links), 'link')} on {counted(len(manifest.bars), 'bar')}, with "
        f"{counted(len(manifest.spacers), 'spacer')}, {counted(stops, 'stop')} and "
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


def bars_to_cut(manifest: Manifest) -> str:
    text = "Cut the bars, and mark each from its tape map."
    if any(bar.removed for bar in manifest.bars):
        text += " Wrap those that come out afterwards in release film."
    if any(bar.sleeves for bar in manifest.bars):
        text += (
            " Slide on the sleeves and tape them at their marks; on a bar that passes through "
            "closed holes in the inner spacers, add them as you thread it."
        )
    return text


def stops_to_fit(manifest: Manifest) -> list[str]:
    if not any(tie.is_fitted for tie in manifest.ties):
        return []
    text = (
        "Fit the stops of the tape maps, tight, with the ties' heads inside the cage and their "
        "tails cut off: the tow catches on any that point outwards."
    )
    if any(bar.sleeves for bar in manifest.bars):
        text += " A stop whose mark is under a sleeve goes round the sleeve."
    return [text]


def mix(manifest: Manifest) -> str:
    """One batch, by weight."""
    quantities, resin = manifest.quantities, manifest.design.winding.resin
    batch_g = quantities.resin_g / max(quantities.resin_batches, 1)
    ratio = resin.mix_ratio
    if not ratio:
        return "The catalogue has no mix ratio for it: take that from its data sheet."
    resin_g = batch_g * 100 / (100 + ratio)
    return (
        f"Mix 100 to {number(ratio)} by weight: {resin_g:.0f} g of resin and "
        f"{batch_g - resin_g:.0f} g of hardener a batch. Check the ratio on your cans."
    )


def winding_and_curing(manifest: Manifest) -> list[str]:
    tow, resin = manifest.design.winding.tow, manifest.design.winding.resin
    wind = (
        f"Set the tension to {number(manifest.machine.tow.tension)} N. Wind with “winder console” "
        "or “winder run”, which say when to anchor and to cut."
    )
    cure = (
        f"Cure for {number(resin.cure_hours)} h at {number(resin.cure_celsius)} °C, with the "
        f"{'tube' if manifest.helix else 'mandrel'} whole and held at its two ends as it was wound."
    )
    if tow.prepreg:
        return [wind, f"{cure} Every board, tie and stop on it must stand that heat."]
    return [
        f"Mix the resin only when the rig is set up and you are asked for it. {mix(manifest)}",
        wind,
        "Squeeze out the excess resin as soon as the tow is cut, with the rig stopped. Pinch each "
        "leg between gloved fingers, draw them from its middle to its corners, and wipe off what "
        "gathers. Do not push a corner along its bar. The design's fibre fraction of "
        f"{number(tow.fibre_fraction, 2)} is that of tow with its excess out.",
        "Turn the work until the resin gels, so that it does not drain to one side: “Turn until "
        "gel” in the console, or “winder run --gel MINUTES”. It has gelled when a drop in the "
        "mixing cup no longer runs.",
        cure,
    ]


def finishing(manifest: Manifest) -> list[str]:
    """What is left to do once the mandrel is out."""
    texts = []
    if any(tie.part == "hose ring" for tie in manifest.ties):
        texts.append("Cut off every hose ring: it would leave a soft spot in the concrete.")
    if any(bar.removed for bar in manifest.bars):
        texts.append(f"{_what_comes_out(manifest)} Cut its ties, twist each and draw it out.")
    if names := [bar.id for bar in manifest.fitted_bars]:
        texts.append(f"Tie in {listed(names, 40)}, as the table of bars fitted afterwards says.")
    return texts


def helix_steps(manifest: Manifest, helix: Helix) -> list[str]:
    stops = sorted({(round(tie.x), tie.side, _stop_size(tie)) for tie in manifest.ties})
    where = listed([f"{size} {side} of the tow at station {x}" for x, side, size in stops], 12)
    return [
        f"Wrap a tube in release film, to Ø{number(helix.diameter)} over the film. Mount it on the "
        "axis, and check that it runs true.",
        "Mark station 0 on the tube, clear of the chuck."
        + (f" Stop the tow from sliding, right round the tube: {where}." if stops else ""),
        "The tow is anchored to the tube with tape. After the cut, tape its end down too.",
        *winding_and_curing(manifest),
        "Twist the helix against its winding to free it, and slide it off.",
    ]


def _stop_size(tie: Tie) -> str:
    return f"a {tie.part} {number(tie.height)} high"
