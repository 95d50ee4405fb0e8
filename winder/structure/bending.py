"""Flexural strength and deflection along a beam."""

from dataclasses import dataclass, replace

import numpy as np

from winder.arrays import Bools, Floats
from winder.structure.equations import flexure, stiffness
from winder.structure.equations.flexure import Section, StressBlock
from winder.structure.loads import Combination
from winder.structure.span import Span
from winder.structure.tension import Face

NO_DEMAND = 1e-12  # keeps a quotient finite where a section carries nothing


def aged_section(face: Face) -> Section:
    return replace(face.section, bar_strength_mpa=face.bars.aged_mpa)


def design_moment_nmm(span: Span, face: Face) -> Floats:
    """φ·Mn by ACI, with the bars aged."""
    block, section = flexure.aci_block(span.concrete.strength), aged_section(face)
    factor = flexure.aci_strength_factor(flexure.ratio_to_balanced(section, block))
    return factor * flexure.nominal_moment(section, block)


def stretched(span: Span, face: Face) -> Bools:
    """Where this face can be in tension."""
    return span.overhang_side == 0 if face.sign > 0 else span.hogs


def moment_nmm(span: Span, face: Face, case: Combination) -> Floats:
    """The most moment that stretches this face, in any pattern; 0 where there is none."""
    return np.asarray(np.maximum(case.most(0, face.sign), 0) * stretched(span, face))


def failure_loads_n(span: Span, block: StressBlock) -> Floats:
    """[face, section]: the nominal total load at which each fails in flexure."""
    return np.array(
        [
            flexure.nominal_moment(face.section, block)
            / np.maximum(moment_nmm(span, face, span.loads.unit), NO_DEMAND)
            for face in span.faces
        ]
    )


def nominal_load_n(span: Span) -> float:
    """The total load at which ACI has the beam fail in flexure."""
    return float(failure_loads_n(span, flexure.aci_block(span.concrete.strength)).min())


def least_lever_mm(span: Span, section: Section) -> Floats:
    """The shortest that the lever arm gets, between cracking and failure."""
    block = flexure.aci_block(span.concrete.strength)
    at_failure = block.depth_ratio * flexure.crushing_axis(section, block) / 2
    elastic = stiffness.cracked_axis(section, span.modulus_mpa) / 3
    return np.asarray(section.depth_mm - np.maximum(at_failure, elastic))


@dataclass(frozen=True)
class Stiffness:
    """A beam as some load has cracked it. Arrays are [face, section]."""

    span: Span
    cracked_mm4: Floats
    effective_mm4: Floats

    @classmethod
    def after(cls, span: Span, case: Combination) -> "Stiffness":
        cracked, effective = [], []
        for face in span.faces:
            inertia = stiffness.cracked_inertia(face.section, span.modulus_mpa)
            # With no bars it fails in flexure, and a sag would say nothing more.
            cracked.append(np.where(face.has_bars, inertia, face.gross_mm4))
            share = stiffness.uncracked_share(moment_nmm(span, face, case), face.cracking_nmm)
            effective.append(stiffness.effective_inertia(share, face.gross_mm4, cracked[-1]))
        return cls(span, np.array(cracked), np.array(effective))

    def sag_mm(self, moment: Floats) -> Floats:
        """Downwards, at each station, at once."""
        inertia = np.where(moment >= 0, self.effective_mm4[0], self.effective_mm4[-1])
        curvature = moment / (self.span.modulus_mpa * inertia)
        return stiffness.sag(self.span.x_mm, curvature, self.span.supports)

    def worst_sag_mm(self, case: Combination) -> Floats:
        """With live load between the supports for the span, and outside them for the overhangs."""
        inside = self.sag_mm(case.loaded((False, True, True, False)).moment_nmm)
        if not self.span.top:
            return inside
        outside = self.sag_mm(case.loaded((True, False, False, True)).moment_nmm)
        return np.where(self.span.overhang_side == 0, inside, outside)


def sag_lengths_mm(span: Span) -> Floats:
    """What the limit on sag is a share of: the span, or twice a cantilever's length."""
    left, right = span.loading.supports
    lengths = np.array([2 * left, right - left, 2 * (span.beam.length - right)])
    return np.asarray(lengths[1 + span.overhang_side])
