"""A check's result as plain text."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import isclose

from winder.design.text import printable
from winder.structure.requirements.rule import fig
from winder.structure.result import MOST_RATIO, CheckResult, NominalLoads, Requirement
from winder.structure.warning import failure_kinds

LINKS_TITLE = "Link strength in MPa, with the three corner formulas and the stress that ACI uses"
ANCHORAGE_TITLE = (
    "Bar force at the supports in kN, and the nominal total load at which the bars slip"
)
_WIDTH = 96
_SECTION_ROWS = 12


def verdict(result: CheckResult) -> str:
    """One sentence."""
    strength = result.design
    if result.passed is None:
        allowed = min(strength.flexure_kn, strength.shear_kn)
        anchored = f", but its anchorage only {strength.anchorage_kn:.1f}"
        return (
            "No verdict, as the loads have no magnitudes: ACI allows a total factored load of "
            f"{allowed:.1f} kN{anchored if strength.anchorage_kn < allowed else ''}."
        )
    if result.passed:
        return (
            f"PASS: by ACI the beam carries its factored {strength.factored_kn:.1f} kN, and meets "
            f"all {len(result.requirements)} requirements checked."
        )
    return f"FAIL: {failure_kinds(failure.kind for failure in result.failures)}."


def requirement_rows(result: CheckResult) -> list[list[str]]:
    """A heading, and a row for each requirement."""
    rows = [["", "demand", "capacity", "unit", "ratio", "at x", ""]]
    for each in result.requirements:
        station = "" if each.x_mm is None else f"{each.x_mm:.0f}"
        sizes = fig(each.demand), fig(each.capacity), each.unit, ratio_text(each)
        rows.append([each.name, *sizes, station, outcome(each, result)])
    return rows


def outcome(requirement: Requirement, result: CheckResult) -> str:
    """With no magnitudes, a rule can be broken without failing the beam."""
    if requirement.passed:
        return "ok"
    return "FAIL" if requirement.kind in {each.kind for each in result.failures} else "not met"


def ratio_text(requirement: Requirement) -> str:
    """A broken rule never rounds to 1.00."""
    if requirement.ratio >= MOST_RATIO:
        return f"over {MOST_RATIO:g}"
    return f"{requirement.ratio if requirement.passed else max(requirement.ratio, 1.01):.2f}"


def findings(result: CheckResult) -> Iterator[str]:
    """What is shown beside the verdict, and does not enter it."""
    cover, sag = result.cover, result.deflection
    links = ""
    if cover.links_mm is not None:
        links = f", and {cover.links_mm:.1f} mm to the outside of the links"
        links += f" (x = {cover.links_x_mm:.0f})"
    yield f"The least cover is {cover.bars_mm:.1f} mm to the bars{links}."
    yield f"The sag reaches its limit, {sag.limit_mm:.1f} mm, at {sag.load_at_limit_kn:.1f} kN."
    if result.service:
        yield f"In service the bars reach {result.service.bar_stress_mpa:.1f} MPa."
    if web := result.v_web:
        yield (
            f"The V-shaped web counts at its least width: {web.least_width_mm:.0f} mm, or "
            f"{web.area_mm2:.0f} mm², at x = {web.x_mm:.0f}. Visser's effective area there is "
            f"{web.effective_area_mm2:.0f} mm²; it gets no credit."
        )
    for end in result.anchorage:
        if end.links_whole_kn is not None:
            yield (
                f"While the links are whole, Yang's model has {end.links_whole_kn:.0f} kN in the "
                f"bars at x = {end.x_mm:.0f} at the nominal failure load. It is no safe bound."
            )
    for deep in result.strut_and_tie:
        untested = f" Krall did not test it with {', '.join(deep.untested)}." * bool(deep.untested)
        yield (
            f"By Krall's strut and tie, {deep.governs} beside the support at {deep.x_mm:.0f} under "
            f"a shear of {deep.shear_kn:.1f} kN, with bearings of {deep.bearing_mm:g} mm there and "
            f"{deep.point_bearing_mm:g} mm under the load. It is a best estimate, and does not "
            f"raise the verdict.{untested}"
        )


def report(result: CheckResult) -> str:
    factored = "; ".join(result.design.combinations)
    under = f"factored as {factored}" if factored else "the most that flexure and shear allow"
    blocks = (
        [printable(result.name, 200)],
        _loads(result),
        _sections(result),
        table(LINKS_TITLE, link_rows(result)) if result.links else [],
        table(ANCHORAGE_TITLE, anchorage_rows(result)),
        bullets("Also found", findings(result)),
        table(f"Checked, with loads {under}", requirement_rows(result)),
        bullets("Not checked", result.not_checked),
        bullets("Warnings", (warning.message for warning in result.warnings)),
        bullets("What this check is", result.notes),
        bullets(verdict(result), (failure.message for failure in result.failures))
        or [verdict(result)],
    )
    return "\n\n".join(text for block in blocks if (text := "\n".join(block)))


def bullets(title: str, items: Iterable[str]) -> list[str]:
    """A title over wrapped items, or nothing if there are none."""
    lines = [
        textwrap.fill(i, _WIDTH, initial_indent="  - ", subsequent_indent="    ") for i in items
    ]
    return [title, *lines] if lines else []


def table(title: str, rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A title over aligned columns: the first to the left, and the others to the right."""
    yield title
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        cells = [first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]
        yield ("  " + "   ".join(cells)).rstrip()


def load_rows(result: CheckResult) -> list[list[str]]:
    def row(code: NominalLoads) -> list[str]:
        flexure = f"{code.flexure_kn:.1f}", f"{code.flexure_x_mm:.0f}"
        return [
            f"{code.model}, nominal",
            *flexure,
            f"{code.shear_kn:.1f}",
            f"{code.shear_x_mm:.0f}",
        ]

    rows = [["", "flexure", "at x", "shear", "at x"], row(result.aci), row(result.csa)]
    if mcft := result.mcft:
        rows.append(
            [f"{mcft.model}, nominal", "", "", f"{mcft.shear_kn:.1f}", f"{mcft.shear_x_mm:.0f}"]
        )
    for deep in result.strut_and_tie:
        rows.append(
            ["Strut and tie, best estimate", "", "", f"{deep.load_kn:.1f}", f"{deep.x_mm:.0f}"]
        )
    design = result.design
    rows.append(
        ["ACI design strength", f"{design.flexure_kn:.1f}", "", f"{design.shear_kn:.1f}", ""]
    )
    return rows


def loads_title(result: CheckResult) -> str:
    return f"Total load in kN, own weight included, spread as {result.load_shape}"


def _loads(result: CheckResult) -> Iterator[str]:
    yield from table(loads_title(result), load_rows(result))
    yield f"  In flexure, by ACI, the {result.aci.flexure_mode}."
    if result.mcft and isclose(result.mcft.shear_kn, result.aci.shear_kn):
        yield "  The MCFT estimate is held at ACI's load: the theory itself gives less."


def _sections(result: CheckResult) -> Iterator[str]:
    start, end = result.sections[0].x_mm, result.sections[-1].x_mm
    rows = [["x", "d", "moment", "strength", "web shear", "strength", "legs crossing"]]
    for part in range(_SECTION_ROWS):
        low, high = (start + (end - start) * n / _SECTION_ROWS for n in (part, part + 1))
        worst = max(
            (section for section in result.sections if low <= section.x_mm <= high),
            key=lambda section: section.web_shear_kn / section.design_shear_kn,
        )
        hogs = worst.hogging_knm > worst.moment_knm
        forces = (
            -worst.hogging_knm if hogs else worst.moment_knm,
            -(worst.design_hogging_knm or 0) if hogs else worst.design_moment_knm,
            worst.web_shear_kn,
            worst.design_shear_kn,
        )
        sizes = f"{worst.x_mm:.0f}", f"{worst.effective_depth_mm:.0f}"
        rows.append([*sizes, *(f"{force:.1f}" for force in forces), str(worst.legs_crossing)])
    demand = "Factored demand" if result.design.factored_kn else "Demand at the most allowed"
    return table(
        f"{demand} and design strength (mm, kNm, kN),\n"
        f"at the worst for shear in each twelfth of {len(result.sections)} sections",
        rows,
    )


def link_rows(result: CheckResult) -> list[list[str]]:
    counts = Counter(link.strength for link in result.links)
    rows = [
        ["links", "layers", "radius", "straight", "corner", "from", "ACI", "Lee", "Spadea", "used"]
    ]
    for link in sorted(counts, key=lambda link: (link.layers, link.radius_mm)):
        sizes = str(counts[link]), str(link.layers), f"{link.radius_mm:g}"
        formulas = link.aci_formula_mpa, link.lee_formula_mpa, link.spadea_formula_mpa
        stresses = [f"{value:.0f}" for value in (*formulas, link.aci_stress_mpa())]
        rows.append(
            [*sizes, f"{link.straight_mpa:.0f}", f"{link.corner_mpa:.0f}", link.basis, *stresses]
        )
    return rows


def anchorage_rows(result: CheckResult) -> list[list[str]]:
    rows = [["support", "bars", "factored", "at failure", "by", "codes'", "holds", "slip load"]]
    for end in result.anchorage:
        factored = "-" if end.factored_kn is None else f"{end.factored_kn:.0f}"
        forces = end.code_estimate_kn, end.resistance_kn, end.slip_load_kn
        rows.append(
            [
                *(f"{end.x_mm:.0f}", str(end.bars), factored, f"{end.at_failure_kn:.0f}"),
                end.method,
                *(f"{force:.0f}" for force in forces),
            ]
        )
    return rows
