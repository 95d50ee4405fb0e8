"""Shear along a span by ACI, CSA and the MCFT. Arrays are [sense, section], as in `cracks`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from winder.arrays import Bools, Floats
from winder.structure.bending import NO_DEMAND, least_lever_mm
from winder.structure.cracks import SENSES, Legs, sum_across
from winder.structure.equations import mcft, shear, stiffness
from winder.structure.equations.flexure import Section
from winder.structure.link_strength import LinkStrength
from winder.structure.loads import Combination
from winder.structure.solve import largest
from winder.structure.span import Span

STEEPEST_TESTED_SLOPE = 1 / 3  # bars that are steeper get no more credit
_ACI_MOST_FC_MPA = 69.0
_CSA_MOST_FC_MPA = 60.0
_FLATTEST_WRONG_WAY_DEGREES = 120.0
_MCFT_MOST_GAIN = 4.0  # over ACI's load


@dataclass(frozen=True)
class LinkForces:
    """Sums in N, over the legs that cross each crack, of each leg's vertical force."""

    aci: Floats
    aci_aged: Floats
    aci_along: Floats  # the force along the beam, positive where the legs lean the right way
    csa: Floats
    breaking: Floats
    stiffness: Floats  # per unit of strain


def link_forces(
    span: Span, legs: Legs, strengths: Sequence[LinkStrength], ageing: float
) -> LinkForces:
    """`strengths` has one entry for each link, and `ageing` is the tow's environmental factor."""
    by_kind = {
        link: link.area_mm2
        * np.array(
            [
                link.aci_stress_mpa(),
                link.aci_stress_mpa(ageing),
                link.csa_revised_stress_mpa,
                link.corner_mpa,
                link.modulus_mpa,
            ]
        )
        for link in set(strengths)
    }
    forces = np.array([by_kind[link] for link in strengths]).reshape(-1, 5)[legs.link].T
    per_leg = np.vstack([forces * legs.upright, forces[0] * legs.along])
    aci, aged, csa, breaking, rigidity, along = sum_across(span, legs, per_leg)
    return LinkForces(aci, aged, SENSES * along, csa, breaking, rigidity)


def lifts_per_mm(span: Span) -> Floats:
    """[bound, section]: the shear that the inclined chord takes for each N·mm of moment.

    Its force H lies between M/d and M over the least lever arm.
    """
    least = np.clip(span.slope, -STEEPEST_TESTED_SLOPE, STEEPEST_TESTED_SLOPE) / span.depth_mm
    return np.array([least, span.slope / least_lever_mm(span, _bent_section(span))])


def web_shear_n(case: Combination, lifts: Floats) -> Floats:
    """V - H·tan β, the shear left to the web, in the worst pattern and at the worse bound."""
    shears = [[case.most(sense, -sense * lift) for lift in lifts] for sense in SENSES[:, 0]]
    return np.asarray(np.maximum(np.max(shears, axis=1), 0))


def unit_web_shear_n(span: Span) -> Floats:
    """For 1 N of the whole factored load."""
    return web_shear_n(span.loads.unit, lifts_per_mm(span))


def _bent_section(span: Span) -> Section:
    """Of the two that a flange gives, the one with the shorter lever arm."""
    outstand = np.minimum(span.shear_section.outstand_mm, span.bottom.section.outstand_mm)
    return replace(span.shear_section, outstand_mm=outstand)


def credited_slope(span: Span) -> Floats:
    """tan β, positive where the bars help. Where the beam can hog, they only hinder."""
    slope = SENSES * span.slope
    return np.asarray(np.where(span.hogs, -np.abs(slope), np.minimum(slope, STEEPEST_TESTED_SLOPE)))


def aci_shear_fc_mpa(span: Span) -> float:
    return min(span.concrete.strength, _ACI_MOST_FC_MPA)


def aci_concrete_n(span: Span) -> Floats:
    """Vc at each section, whatever the sense."""
    axis = stiffness.cracked_axis(span.shear_section, span.modulus_mpa)
    return shear.aci_concrete_shear(aci_shear_fc_mpa(span), span.web_mm, axis)


def aci_link_limit_n(span: Span) -> Floats:
    return shear.aci_link_shear_limit(aci_shear_fc_mpa(span), span.web_mm, span.depth_mm)


def aci_capacity_n(span: Span, links_n: Floats) -> Floats:
    """The nominal strength to set against `web_shear_n`, given the links' Vf."""
    counted = np.minimum(links_n, aci_link_limit_n(span))
    return shear.web_shear_capacity(aci_concrete_n(span), counted, credited_slope(span))


def failure_loads_n(capacity: Floats, demand_per_n: Floats) -> Floats:
    """The total load at which each section fails, where demand grows in step with load."""
    return capacity / np.maximum(demand_per_n, NO_DEMAND)


def csa_failure_loads_n(span: Span, links: LinkForces) -> Floats:
    """Nominal total loads by CSA as revised. Its struts steepen with load, so this is a search."""
    fc, shape = min(span.concrete.strength, _CSA_MOST_FC_MPA), span.loads.shape
    moment = np.abs(shape.moment_nmm)
    web, depth, bars = span.web_mm, span.depth_mm, span.shear_section.bar_stiffness_n
    lever = shear.csa_shear_depth(depth, span.height_mm)
    km = shear.csa_moment_factor(shape.shear_n, moment, depth)
    concrete = shear.csa_concrete_shear(
        fc, web, lever, km, shear.csa_rigidity_factor(bars, web, depth)
    )
    enough = 0.4 * links.csa >= shear.csa_minimum_link_shear(fc, web, depth)
    concrete = concrete * np.where(enough, 1.0, shear.csa_size_factor(depth))
    # The legs across the 45° crack stand for an even family at their mean angle.
    angle = np.where(links.aci > 0, np.degrees(np.arctan2(links.aci, links.aci_along)), 90.0)
    angle = np.minimum(angle, _FLATTEST_WRONG_WAY_DEGREES)
    legs_per_mm = links.csa / shear.truss_shear(1.0, depth, 45.0, angle)
    demand = unit_web_shear_n(span)

    def holds(load: Floats) -> Bools:
        strain = shear.csa_axial_strain(load * moment, load * demand, lever, bars)
        truss = shear.truss_shear(legs_per_mm, lever, shear.csa_strut_angle(strain), angle)
        strength = shear.web_shear_capacity(concrete, np.maximum(truss, 0), credited_slope(span))
        return load * demand < strength

    return largest(holds, failure_loads_n(shear.csa_crushing_shear(fc, web, lever), demand))


def mcft_failure_loads_n(span: Span, links: LinkForces) -> Floats:
    """Nominal total loads at first link rupture, but no less than ACI's at the same section.

    Without that floor, a section with few links would be given no strength at all: the theory
    has them break as the crack forms.
    """
    fc, shape = span.concrete.strength, span.loads.shape
    demand = unit_web_shear_n(span)
    loads = failure_loads_n(aci_capacity_n(span, links.aci), demand)
    at = (links.breaking > 0) & (demand > 1e-3 * demand.max())
    at &= loads < _MCFT_MOST_GAIN * loads.min()  # no other section can govern

    def pick(values: Floats) -> Floats:
        return np.asarray(np.broadcast_to(values, demand.shape)[at])

    area, lever = pick(span.web_mm * span.depth_mm), pick(least_lever_mm(span, _bent_section(span)))
    bars = pick(span.shear_section.bar_stiffness_n)
    moment = pick(np.abs(shape.moment_nmm))
    strain_per_n = shear.csa_axial_strain(moment, demand[at], lever, bars)
    lift = shear.web_shear_capacity(1.0, 0.0, credited_slope(span)[at])
    stress_per_n = demand[at] / (lift * pick(span.web_mm) * lever)

    def strength(load: Floats) -> Floats:
        stress = mcft.shear_strength(
            fc, links.stiffness[at] / area, links.breaking[at] / area, load * strain_per_n
        )
        return np.asarray(stress / stress_per_n)

    floor = loads[at]
    most = (_MCFT_MOST_GAIN - 1) * floor
    loads[at] += largest(lambda more: floor + more < strength(floor + more), most, steps=9)
    return loads
