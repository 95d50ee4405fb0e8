"""`winder plan`: from a design to a job folder."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from winder.job.records import Manifest
    from winder.mandrel.assembly import Assembly

_HELD = {
    "slide": "held at the driven end plate",
    "tied": "held at both end plates",
    "clamped": "clamped in every spacer",
}


def command(
    design: Annotated[Path, typer.Argument(help="The design file.", readable=False)],
    output: Annotated[Path, typer.Option("--output", "-o", help="The job folder to write.")],
    machine: Annotated[
        str, typer.Option(help="A shipped machine's name, or a profile's file.")
    ] = "reference",
) -> None:
    """Plan the mandrel, the fibre path and the motion, and write a job folder."""
    from winder.design.load import load_design
    from winder.design.machine import load_machine
    from winder.errors import InputError
    from winder.pipeline.save import plan_into_folder

    try:
        saved = plan_into_folder(load_design(design), load_machine(machine), output, design)
    except InputError as error:
        raise error.in_file(design) from error
    lines = []
    for folder, job in saved.jobs.items():
        manifest = job.manifest
        lines.append(f"{manifest.name}: planned for {manifest.machine.name}, in {folder}")
        lines += [f"  {label:<12}{value}" for label, value in _summary(manifest)]
        lines += [f"warning: {warning}" for warning in manifest.warnings]
    if saved.outdated:
        names = ", ".join(str(path.relative_to(output)) for path in saved.outdated)
        lines.append(f"warning: Not renewed for this plan, so do not build from them: {names}.")
    lines.append(f"Next: winder simulate {next(iter(saved.jobs))}")
    for line in lines:
        typer.echo("".join(letter if letter.isprintable() else " " for letter in line))


def _summary(manifest: "Manifest") -> Iterator[tuple[str, str]]:
    amounts, axis = manifest.quantities, manifest.axis
    layers = sorted({link.layers for link in manifest.links})
    span = f"{layers[0]} to {layers[-1]}" if len(layers) > 1 else layers[0]
    transfers = sum(extra.kind == "transfer" for extra in manifest.extras)
    tows = sum(corner.kind == "anchor" for corner in manifest.route)
    yield "Links", f"{len(manifest.links)} (layers: {span})"
    yield "Turns", f"{amounts.turns:g} (tows: {tows}, transfers: {transfers})"
    yield "Tow", f"{amounts.tow_length_m:.1f} m, {amounts.tow_mass_g:.0f} g of fibre"
    batches = f" in {amounts.resin_batches} batches" if amounts.resin_batches > 1 else ""
    yield "Resin", f"mix {amounts.resin_g:.0f} g{batches}" if amounts.resin_g else "none to mix"
    minutes, seconds = divmod(round(amounts.winding_time_s), 60)
    yield (
        "Time",
        f"{minutes} min {seconds:02} s, against a pot life of {amounts.pot_life_s / 60:g} min",
    )
    setter = "the program sets it" if manifest.axes.radial else "set it by hand"
    yield "Eye radius", f"{manifest.eye.radius:g} mm ({setter})"
    sleeves = sum(len(bar.sleeves) for bar in manifest.bars)
    yield "Fit", f"{len(manifest.ties)} ties, {sleeves} sleeves, {len(manifest.spacers)} spacers"
    if manifest.helix:
        yield (
            "Tube",
            f"{manifest.helix.diameter:g} mm diameter; wind {manifest.helix.count} of these",
        )
        return
    aside = f", at y = {axis.y:g}" if axis.y else ""
    yield (
        "Axis",
        f"{axis.depth:g} mm below the top{aside}; the cage sweeps {axis.sweep_radius:.1f} mm",
    )
    strain = max(bar.bending_strain for bar in manifest.bars)
    yield "Bars", f"{len(manifest.bars)}, bent to a strain of at most {strain:.2%}"
    if manifest.mandrel:
        yield from _mandrel_summary(manifest, manifest.mandrel)
    if manifest.structure and manifest.structure.passed:
        yield "Structure", "the beam passes `winder check`"


def _mandrel_summary(manifest: "Manifest", mandrel: "Assembly") -> Iterator[tuple[str, str]]:
    figures, most_nm = mandrel.figures, manifest.machine.mandrel.max_torque
    spine = mandrel.spine.name if mandrel.spine else "no spine"
    strung = f"; {len(mandrel.tendons)} tendons" if mandrel.tendons else ""
    yield "Mandrel", f"{spine}; bars {_HELD[mandrel.seats]}{strung}"
    yield (
        "Sag",
        f"{figures.sag:.1f} mm under its own weight; a bar moves {figures.moves:.1f} mm at most "
        f"(limit {manifest.design.winding.shape_limit:g})",
    )
    yield "Twist", f"{figures.twist:.2f}°"
    rig = (
        f"the rig gives {most_nm:g}" if most_nm else "the profile has no max_torque to judge it by"
    )
    yield "Torque", f"up to {figures.torque:g} N·m, {figures.unbalance:g} of it unbalance ({rig})"
    yield "Mass", f"{figures.mass:g} kg, without the tow"
    yield "Hand parts", f"{figures.hand_parts} to fit"
    for note in mandrel.notes:
        yield "Note", note
