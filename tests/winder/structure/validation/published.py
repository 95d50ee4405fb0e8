"""Published tables of Spadea, Orr, Nanni and Yang (2017), Yang (2018), Krall (2014), Visser
(2020) and Kobraei (2012), worked out again by giving Winder's equations the inputs that those
authors used, slips and all."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from winder.design.schema import Design
from winder.structure.check import check_design
from winder.structure.equations import (
    anchorage,
    bend,
    flexure,
    mcft,
    shear,
    stiffness,
    strut_and_tie,
)
from winder.structure.equations.flexure import Section, StressBlock
from winder.structure.solve import largest

LAYER_MM2 = 1.924 / 0.45
P_LEVER_MM = 488 / 2  # mid-span moment per unit of total load
T_LEVER_MM = 450
YANG_LINK_MPA = 0.004 * 107_000


@dataclass(frozen=True)
class Figure:
    table: str
    what: str
    published: float
    reproduced: float
    mended: float | None = None  # the same calculation without the slip in SLIPS
    within: float = 0.02


SLIPS = {
    "Spadea Table 6": "β1 is taken as 0.85 - 0.008 (fc - 30), which is not ACI's rule.",
    "Yang Table 5.3": "TP5-1's link ratio is printed as 0.50%, but the load follows from 0.45%.",
    "Yang Table 6.4": "The loads follow from a flange 239 wide; the program listing prints 750.",
    "Yang Table 7.3": "His heavy links are taken as T6's 0.87%; T5's 0.85% gives up to 7.1%.",
}


def yang_modulus(fc):
    return 22_000 * (fc / 10) ** 0.33


def bars(count, width, depth, modulus, strength=2172):
    return Section(width, depth, 71.25 * count, modulus, strength)


def t_beam_shape(x, support_height):
    """Height and web width at x from the support."""
    q = ((x - 1500) / 1500) ** 2
    return 250 - (250 - support_height) * q, 100 + 100 * q


def spadea_materials():
    for name, fraction, resin, area, modulus in (
        ("wet", 0.45, 3200, 34.2, 109.7),
        ("pre-preg", 0.60, 3100, 8 * 3.21, 145.2),
    ):
        mixture = bend.mixture_modulus(fraction, 240_000, resin) / 1000
        yield Figure("Spadea Table 3", f"{name}, modulus, GPa", modulus, mixture)
        yield Figure("Spadea Table 3", f"{name}, 8 layers, mm²", area, 8 * 1.924 / fraction)


def spadea_bends():
    for name, fraction, by_aci, by_lee in (
        ("wet", 0.45, 0.41, (0.52, 0.59, 0.66)),
        ("pre-preg", 0.60, 0.43, (0.53, 0.63, 0.74)),
    ):
        area = 8 * 1.924 / fraction
        yield Figure(
            "Spadea Table 5", f"{name}, ffb/ffu, ACI", by_aci, bend.aci_bend_ratio(15, area)
        )
        for width, ratio in zip((6, 15, 25), by_lee, strict=True):
            what = f"{name}, ffb/ffu, Lee, {width} wide"
            yield Figure("Spadea Table 5", what, ratio, bend.lee_bend_ratio(15, area, width))


def p_flexure_kn(section, block):
    return flexure.nominal_moment(section, block) / P_LEVER_MM / 1000


def spadea_beams():
    table, fc, section = "Spadea Table 6", 34.8, bars(2, 110, 195, 124_000)
    theirs = StressBlock(0.85 * fc, 0.85 - 0.008 * (fc - 30), 0.003)
    mended = p_flexure_kn(section, flexure.aci_block(fc))
    yield Figure(table, "flexure, ACI, kN", 100.2, p_flexure_kn(section, theirs), mended)
    yield Figure(table, "flexure, S806, kN", 106.2, p_flexure_kn(section, flexure.csa_block(fc)))
    for name, layers, by_aci, by_csa in (
        ("I", 0, 21.9, 41.4),
        ("II", 3, 76, 84),
        ("III", 8, 166.3, 155),
    ):
        per_mm = 2 * layers * LAYER_MM2 / 180
        yield Figure(
            table, f"set {name}, shear, ACI, kN", by_aci, spadea_aci_kn(fc, section, per_mm)
        )
        yield Figure(
            table, f"set {name}, shear, S806, kN", by_csa, spadea_csa_kn(fc, section, per_mm)
        )


def spadea_aci_kn(fc, section, legs_mm2_per_mm):
    axis = stiffness.cracked_axis(section, stiffness.concrete_modulus(fc))
    stress = shear.aci_link_stress(100_800, 583)
    links = shear.truss_shear(legs_mm2_per_mm * stress, 195, 45, np.array([90, 45])).sum()
    return 2 * (shear.aci_concrete_shear(fc, 110, axis) + links) / 1000


def spadea_csa_kn(fc, section, legs_mm2_per_mm):
    lever = shear.csa_shear_depth(195, 220)
    km = shear.csa_moment_factor(1, 488, 195)
    kr = shear.csa_rigidity_factor(section.bar_stiffness_n, 110, 195)
    concrete = shear.csa_concrete_shear(fc, 110, lever, km, kr)
    legs = legs_mm2_per_mm * shear.csa_revised_link_stress(100_800, 1313, 583)

    def holds(force):
        strain = shear.csa_axial_strain(488 * force, force, lever, section.bar_stiffness_n)
        links = shear.truss_shear(legs, lever, shear.csa_strut_angle(strain), np.array([90, 45]))
        return concrete + links.sum() > force

    return 2 * largest(holds, np.array(2e5)) / 1000


def yang_p_beams():
    fc, section = 35, bars(2, 110, 195, 125_000)
    for code, block, load in (("ACI", flexure.aci_block, 100), ("CSA", flexure.csa_block, 106)):
        yield Figure(
            "Yang Table 4.9", f"flexure, {code}, kN", load, p_flexure_kn(section, block(fc))
        )
    for name, ratio, load in (("P1", 0, 20.3), ("P2", 0.0031, 77.8), ("P3", 0.0084, 173.6)):
        reproduced = 2 * yang_aci_kn(fc, section, 110, 0, ratio)
        yield Figure("Yang Table 4.12", f"{name}, shear, ACI, kN", load, reproduced)
    stress = mcft.shear_strength(fc, 0.0031 * 107_000, 0.0031 * 671, 0.00288)
    yield Figure("Yang Table 4.12", "P2, shear, MCFT, kN", 98.2, 2 * stress * 110 * 195 / 1000)


def yang_aci_kn(fc, section, web, slope, ratio):
    """The shear that Yang's revision gives the one section 50 mm from the support."""
    axis = stiffness.cracked_axis(section, yang_modulus(fc))
    concrete = shear.aci_concrete_shear(fc, web, axis)
    links = shear.smeared_link_shear(ratio, YANG_LINK_MPA, web, section.depth_mm, 45)

    def holds(force):
        bending = shear.bending_tension(50 * force, section.depth_mm, 0.85 * fc, section.web_mm)
        added = shear.shear_tension(force - bending * slope, links)
        return concrete + links + shear.inclined_bar_shear(slope, bending, added) > force

    return largest(holds, np.array(2e5)) / 1000


def yang_tp_beams():
    section = bars(2, 110, 113.0, 144_000)
    for name, ratio, load in (
        ("TP1", 0, 20.1),
        ("TP2", 0.0025, 50.4),
        ("TP3", 0.0050, 80.2),
        ("TP4", 0.0075, 110.4),
        ("TP5-1", 0.0045, 74.1),
        ("TP5-2", 0.0030, 56.6),
    ):
        reproduced = 1.5 * yang_aci_kn(28, section, 110, 0.298, ratio)
        mended = 1.5 * yang_aci_kn(28, section, 110, 0.298, 0.0050) if name == "TP5-1" else None
        yield Figure("Yang Table 5.3", f"{name}, shear, ACI, kN", load, reproduced, mended)


def t_flexure_kn(block):
    return flexure.nominal_moment(bars(3, 750, 225, 144_000, 2606), block) / T_LEVER_MM / 1000


def t_shear_kn(support_height, ratio, width):
    height, web = t_beam_shape(50, support_height)
    slope = 2 * (250 - support_height) * 1450 / 1500**2
    return 2 * yang_aci_kn(40, bars(3, width, height - 25, 144_000), web, slope, ratio)


def yang_t_beams():
    for code, block, load in (("ACI", flexure.aci_block, 263), ("CSA", flexure.csa_block, 258)):
        yield Figure("Yang Table 6.3", f"flexure, {code}, kN", load, t_flexure_kn(block(40)))
    for name, support_height, ratio, load in (
        ("T1", 120, 0, 33),
        ("T2, T3", 120, 0.0034, 105),
        ("T4-1", 180, 0.0064, 221),
        ("T4-2", 180, 0.0026, 111),
        ("T5", 120, 0.0085, 213),
        ("T6", 100, 0.0087, 193),
    ):
        loads = (t_shear_kn(support_height, ratio, width) for width in (239.3, 750))
        yield Figure("Yang Table 6.4", f"{name}, shear, ACI, kN", load, *loads)


def t_beam_section(x, support_height):
    """At x from the left support, with the flange that Yang brings into play there."""
    height, web = t_beam_shape(x, support_height)
    widens_at = 500 * (support_height - 80) / support_height
    flange = np.interp(np.minimum(x, 3000 - x), [widens_at, 500], [200, 800])
    return Section(web, height - 25, 213, 144_000, 2606, flange - web, 80), height


def thesis_sag(support_height, load_n):
    """Stations, and the sag there by Yang's eqs. 2.36 to 2.39. He applies a whole-member factor,
    γ, at every section, which is too stiff to design by."""
    x, jacks = np.linspace(0, 3000, 601), np.arange(500, 3000, 500)
    moment = load_n * (x / 2 - np.maximum(x[:, None] - jacks, 0).sum(axis=1) / 5)
    (section, height), modulus = t_beam_section(x, support_height), yang_modulus(45)
    gross, centroid = stiffness.gross_section(section, height, modulus)
    cracking = stiffness.cracking_moment(45, gross, height - centroid)
    m_squared = stiffness.uncracked_share(moment, cracking, k=1)
    xi = 1 - np.sqrt(1 - np.sqrt(m_squared))
    gamma = (1.6 * xi**3 - 0.6 * xi**4) / m_squared + 2.4 * np.log(2 - xi)
    cracked = stiffness.cracked_inertia(section, modulus)
    inertia = stiffness.effective_inertia(gamma * m_squared, gross, cracked)
    return x, stiffness.sag(x, moment / (modulus * inertia))


def yang_deflections():
    for name, support_height, sag in (("I", 120, 72.5), ("II", 180, 65.4), ("III", 100, 75.4)):
        reproduced = thesis_sag(support_height, 200_000)[1].max()
        yield Figure("Yang Table 7.2", f"geometry {name}, sag at 200 kN, mm", sag, reproduced)


def t_beam_end(support_height, shear_n):
    """As Yang's program has it: the slope at x = 30, and the sag at x = 455 over 485."""
    rotation = np.arctan(np.interp(455, *thesis_sag(support_height, 2 * shear_n)) / 485)
    slope = 2 * (250 - support_height) * 1470 / 1500**2
    return anchorage.BeamEnd(support_height, 500, slope, rotation)


def yang_bar_shears():
    for support_height, shear_kn, published in (
        (250, 135, 8.2),
        (200, 135, 18.7),
        (160, 135, 31.7),
        (120, 135, 55.6),
        (110, 135, 65.8),
        (80, 116, 88.3),
    ):
        force, (section, _) = 1000 * shear_kn, t_beam_section(121, support_height)
        axis, depth = float(stiffness.cracked_axis(section, yang_modulus(45))), section.depth_mm
        web = anchorage.EndWeb(
            45,
            area_mm2=(section.web_mm + section.outstand_mm) * axis / 3
            + section.web_mm * (depth - axis),
            axial_strain=anchorage.mid_depth_strain(121 * force, depth, axis, 213 * 144_000),
            link_stiffness_mpa=0.0087 * 107_000,
            lean=anchorage.link_lean((45, 65)),
        )
        end = t_beam_end(support_height, force)
        lift = anchorage.yang_linked_bar_force(end, force, web) * np.sin(end.bar_rad) / 1000
        what = f"bar shear at Ds = {support_height}, kN"
        yield Figure("Yang Table 7.3", what, published, lift, within=0.07)


def yang_slip():
    def holds(force):
        return anchorage.yang_bar_force(t_beam_end(110, force), force) < 0.0099 * 144_000 * 213

    yield Figure("Yang 7.4.2", "slip load, kN", 222, 2 * largest(holds, np.array(2e5), 16) / 1000)


# Model, posts, the area of each, and the total load in kN for beams BM12, BM16 and BM25.
KRALL = (
    ("Ia", (), 0, (181.66, 176.18, 166.84)),
    ("Ib", (), 0, (145.34, 140.96, 133.48)),
    ("III, 220", (235, 455), 226, (391.08, 395.08, 405.46)),
    ("III, s230", (215, 445), 628.4, (484.44, 450.74, 395.12)),
    ("IVa, 150", (75, 225, 375, 525), 226, (286.60, 285.24, 284.38)),
    ("IVb, 150", (225, 375, 525), 301.3, (375.74, 379.24, 388.26)),
    ("II, 220", (325,), 452, (431.94, 408.98, 370.48)),
    ("II, 150", (325,), 904, (375.72, 356.22, 324.02)),
    ("II, s230", (325,), 1256.8, (394.44, 373.98, 340.46)),
)


def krall_struts():
    beams = (("BM12", 1356, 350), ("BM16", 1206, 345), ("BM25", 982, 330))
    for model, posts, area, loads in KRALL:
        width, deeper = (230, 15) if "s230" in model else (200, 0)
        for (name, bars_mm2, height), load in zip(beams, loads, strict=True):
            sizes = width, height + deeper, 270, 60_000 * bars_mm2, 675, 75, 100
            span = strut_and_tie.ShearSpan(47.3, *sizes, posts, 50_000 * area)
            softening = strut_and_tie.DIAGONAL_SOFTENING if model == "Ia" else None
            crushing = 2 * strut_and_tie.first_crushing(span, softening).shear_n / 1000
            yield Figure(
                "Krall Tables 6.2, 6.3", f"{name}, {model}, kN", load, crushing, None, 0.01
            )


def visser_areas():
    for name, top, area in (
        ("A", 50, 10_000),
        ("B", 80, 13_900),
        ("C", 100, 16_500),
        ("D", 130, 20_400),
    ):
        yield Figure("Visser 4.1", f"{name}, mm²", area, shear.effective_web_area(top, 50, 200, 60))


@cache
def kobraei_check():
    """His worked example (3.3), as a design. His 4.3 kN/m of dead load includes the beam's own."""
    links = {"pattern": "vertical", "from": 200, "to": 1875, "spacing": 120, "layers": 3}
    material = {"area": 283.5, "modulus": 44_800, "strength": 620.6}
    data = {
        "format": 1,
        "name": "Kobraei",
        "beam": {"length": 3750, "width": 178, "depth": 305, "cover": 47.5},
        "bars": {"diameter": 19, "bottom": 2, "top": 2, "material": material},
        "links": [links | {"mirror": True}],
        "concrete": {"strength": 27.6},
        "loading": {"supports": [200, 3550], "dead": 3.0, "live": 5.8},
    }
    return check_design(Design.model_validate(data))


def kobraei_example():
    found, table = kobraei_check().service, "Kobraei 3.3"
    yield Figure(table, "service stress, MPa", 107.7, found.bar_stress_mpa)
    yield Figure(table, "crack width, mm", 0.57, found.crack_width_mm)
    yield Figure(table, "sustained stress, MPa", 58.2, found.sustained_stress_mpa)


@cache
def figures():
    groups = (spadea_materials, spadea_bends, spadea_beams, yang_p_beams, yang_tp_beams)
    groups += (yang_t_beams, yang_deflections, yang_bar_shears, yang_slip, krall_struts)
    return tuple(figure for group in (*groups, visser_areas, kobraei_example) for figure in group())
