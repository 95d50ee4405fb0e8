"""What sizing chose and saved, as plain text."""

from collections.abc import Iterator

import numpy as np

from winder.design.schema import Design
from winder.design.text import printable
from winder.structure.report import bullets, ratio_text, table, verdict
from winder.structure.result import CheckResult
from winder.structure.sizing.size import GIVEN, Amounts, Sizing
from winder.structure.span import structural_tables


def choices(sizing: Sizing) -> list[str]:
    """What was chosen, and what that gives, in sentences."""
    design, check = sizing.design, sizing.check
    _, loading = structural_tables(design)
    left, right = design.beam.depth.at(loading.supports)
    deepest = design.beam.depth.at(np.linspace(0, design.beam.length, 2001)).max()
    layers = sorted({link.strength.layers for link in check.links})
    thickness = f"{layers[0]}" + f" to {layers[-1]}" * (len(layers) > 1)
    aci, slip = check.aci, min(end.slip_load_kn for end in check.anchorage)
    chosen = [
        f"Depth: {deepest:.0f} mm at most; {left:.0f} and {right:.0f} at the supports.",
        *_bars(design),
        f"Links: {len(check.links)} ({sizing.pattern}); layers in each: {thickness}.",
        f"Nominal ACI loads: flexure {aci.flexure_kn:.1f} kN, shear {aci.shear_kn:.1f}, end slip "
        f"{slip:.1f}.",
        *_nearest(check),
        _rig(sizing),
    ]
    if loading.flexure_first is not False and sizing.pattern != GIVEN:
        if slip < aci.flexure_kn and slip <= aci.shear_kn:
            chosen.append(
                "No links can make flexure come first, as the bars would slip; these take shear as "
                "far as that. The warning below says what to change."
            )
        elif aci.shear_kn < aci.flexure_kn:
            chosen.append(
                "No links can make flexure come first, as the web would crush; these take shear as "
                "far as it can go. Widen the web, or use fewer bars."
            )
    return chosen


def summary(sizing: Sizing) -> str:
    design, check = sizing.design, sizing.check
    rows = [
        ["", "concrete, m³", "saved", "tow in links, m", "saved"],
        ["This beam", f"{sizing.used.concrete_m3:.3f}", "", f"{sizing.used.tow_m:.1f}", ""],
        _against("The same, evenly linked", sizing.evenly_linked, sizing.used),
        _against("Prismatic, evenly linked", sizing.prismatic, sizing.used),
    ]
    caveat = []
    if sizing.pattern != GIVEN and (sizing.evenly_linked.tow_m or np.inf) < (
        sizing.used.tow_m or 0
    ):
        caveat = ["  Sizing keeps its links closer than d, even where that takes more tow."]
    warnings = [warning.message for warning in check.warnings]
    warnings += sizing.job.manifest.warnings if sizing.job else ()
    blocks = (
        bullets(printable(design.name, 200), choices(sizing)),
        [
            *table("Against the lightest even links that are as strong, at any spacing", rows),
            *caveat,
        ],
        bullets("Not checked", check.not_checked),
        bullets("Warnings", dict.fromkeys(warnings)),
        bullets("What this is", check.notes),
        [verdict(check)],
    )
    return "\n\n".join(text for block in blocks if (text := "\n".join(block)))


def _bars(design: Design) -> Iterator[str]:
    if design.bars:
        rows = design.bars.bottom_row, design.bars.top_row
        bottom, top = (f"{row.count} × Ø{row.diameter:g}" for row in rows)
        yield f"Bars: {bottom} at the bottom, and {top} at the top."


def _nearest(check: CheckResult) -> Iterator[str]:
    if check.passed:
        rules = sorted(check.requirements, key=lambda rule: -rule.ratio)[:4]
        ratios = "; ".join(f"{rule.name.lower()}, {ratio_text(rule)}" for rule in rules)
        yield f"Nearest to their limits: {ratios}."


def _rig(sizing: Sizing) -> str:
    if job := sizing.job:
        minutes, machine = job.manifest.quantities.winding_time_s / 60, job.manifest.machine.name
        return f"Winding on {printable(machine)}: {minutes:.0f} min; the dry run passes."
    rig = sizing.rig
    first, last = rig.links_mm
    needs = (
        f"Rig: it needs a carriage that travels past x = {first:.0f} and {last:.0f} by about the "
        f"eye's radius, and an eye that clears a sweep of {rig.sweep_radius_mm:.0f} mm."
    )
    if rig.shipped:
        return f"{needs} The `{rig.shipped}` profile does. It is not dry-run yet."
    return f"{needs} No shipped profile is big enough: write your own. It is not dry-run yet."


def _against(name: str, other: Amounts, used: Amounts) -> list[str]:
    row = [name, f"{other.concrete_m3:.3f}", f"{1 - used.concrete_m3 / other.concrete_m3:z.0%}"]
    if other.tow_m is None or used.tow_m is None:
        return [*row, "none will do", ""]
    return [*row, f"{other.tow_m:.1f}", f"{1 - used.tow_m / other.tow_m:z.0%}"]
