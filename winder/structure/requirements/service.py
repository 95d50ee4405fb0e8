"""Sag, cracks and creep rupture under the service loads."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.structure import bending
from winder.structure.equations import service, stiffness
from winder.structure.loads import Combination
from winder.structure.requirements.rule import Rule, fig, worst
from winder.structure.requirements.strength import axis_working, describe, section_at
from winder.structure.result import Requirement, Service
from winder.structure.span import Span
from winder.structure.tension import Face

_KOBRAEI = "ACI 440.1R-06, through Kobraei (2012) 3.3"
DEFLECTION = Rule(
    "deflection",
    "Short-term sag",
    "mm",
    "δ = ∬ M / (Ec Ie) ≤ L / limit, with 1/Ie = m²/Ig + (1 − m²)/Icr and m = 0.8 Mcr/M ≤ 1",
    "ACI 440.1R-15's Ie, through Yang (2018) eqs. 2.36 to 2.39, taken section by section; the 0.8 "
    "is fitted to his T beams",
    "Deepen the beam, or add bars.",
)
LONG_TERM = Rule(
    "long_term_deflection",
    "Long-term sag",
    "mm",
    "δ(live) + 1.2 δ(sustained) ≤ L / limit",
    _KOBRAEI,
    "Deepen the beam, or add bars.",
)
CRACK_WIDTH = Rule(
    "crack_width",
    "Crack width",
    "mm",
    "w = 2 (ff/Ef) β kb √(dc² + (s/2)²) ≤ limit",
    _KOBRAEI,
    "Add bars, set them closer together, or deepen the beam.",
)
CREEP_RUPTURE = Rule(
    "creep_rupture",
    "Creep rupture",
    "MPa",
    "sustained ff ≤ 0.55 CE ffu for carbon, 0.20 CE ffu for glass",
    f"{_KOBRAEI} and Figure 3.2",
    "Add bars, or deepen the beam.",
)
_CRACK_LIMIT_MM = {False: 0.7, True: 0.5}  # indoors, exposed
_ONE_LAYER_DIAMETERS = 1.0  # bars this near the outermost are in its layer


def sag_requirements(span: Span) -> Iterator[Requirement]:
    whole, sustained = span.loads.service, span.loads.sustained
    assert whole and sustained
    beam, lengths = bending.Stiffness.after(span, whole), bending.sag_lengths_mm(span)
    loading, sag = span.loading, beam.worst_sag_mm(whole)

    def limit_working(at: int, ratio: float) -> str:
        what = "twice the overhang" if span.overhang_side[at] else "the span"
        limit = fig(lengths[at] / ratio)
        return f"Limit = {what} / {ratio:g} = {fig(lengths[at])} / {ratio:g} = {limit} mm"

    def loads(at: int) -> str:
        where = "the overhangs" if span.overhang_side[at] else "the span"
        return whole.name + f", live load on {where} only" * bool(span.top and whole.live.total_n)

    limits = lengths / loading.deflection_limit
    at = worst(sag, limits)
    working = [
        *_inertia_working(beam, whole, hogging=bool(span.overhang_side[at])),
        f"Integrated twice over {len(span.x_mm)} sections, δ = {fig(sag[at])} mm",
        limit_working(at, loading.deflection_limit),
    ]
    yield DEFLECTION.judge_at(at, span.x_mm, sag, limits, working, loads(at))

    dead = beam.sag_mm(whole.loaded((False,) * 4).moment_nmm)
    lasting, ratio = (
        beam.worst_sag_mm(sustained),
        loading.long_term_limit or loading.deflection_limit,
    )
    later = stiffness.long_term_deflection(sag - dead, lasting)
    at = worst(later, lengths / ratio)
    working = [
        f"With the stiffness that {whole.name} leaves: δ(live) = {fig(sag[at] - dead[at])} mm, and "
        f"under {sustained.name}, δ(sustained) = {fig(lasting[at])} mm",
        f"δ = {fig(sag[at] - dead[at])} + 1.2 × {fig(lasting[at])} = {fig(later[at])} mm",
        limit_working(at, ratio),
    ]
    yield LONG_TERM.judge_at(at, span.x_mm, later, lengths / ratio, working, loads(at))


def _inertia_working(beam: bending.Stiffness, case: Combination, *, hogging: bool) -> Iterator[str]:
    span, index = beam.span, -1 if hogging else 0
    face = span.faces[index]
    moments = bending.moment_nmm(span, face, case)
    at = int(moments.argmax())
    share = stiffness.uncracked_share(moments[at], face.cracking_nmm[at])
    gross, cracked = fig(face.gross_mm4[at] / 1e6), fig(beam.cracked_mm4[index, at] / 1e6)
    yield (
        f"At the greatest moment, x = {span.x_mm[at]:.0f}: M = {fig(moments[at] / 1e6)} kNm; Mcr = "
        f"0.62 √fc Ig / yt = {fig(face.cracking_nmm[at] / 1e6)} kNm; m² = {fig(share)}"
    )
    yield (
        f"Ie = 1 / ({fig(share)}/{gross} + {fig(1 - share)}/{cracked}) = "
        f"{fig(beam.effective_mm4[index, at] / 1e6)} × 10⁶ mm⁴; Ec = {fig(span.modulus_mpa)} MPa"
    )


@dataclass(frozen=True)
class _Stressed:
    """One face under one load, by station."""

    span: Span
    face: Face
    case: Combination
    moment_nmm: Floats
    axis_mm: Floats
    stress_mpa: Floats

    @classmethod
    def under(cls, span: Span, face: Face, case: Combination) -> "_Stressed":
        moment = bending.moment_nmm(span, face, case) * face.has_bars
        axis = stiffness.cracked_axis(face.section, span.modulus_mpa)
        stress = service.bar_stress(moment, face.bars.area_mm2, face.bars.depth_mm, axis)
        return cls(span, face, case, moment, axis, stress)

    def loads(self, at: int) -> str:
        return self.case.worst_at(at, 0, self.face.sign).name

    def working(self, at: int) -> list[str]:
        section = section_at(self.face.section, at)
        return [
            describe(section),
            axis_working(self.span, section),
            f"ff = M / (Af (d − kd/3)) = {fig(self.moment_nmm[at] / 1e6)} × 10⁶ / "
            f"({fig(section.bar_area_mm2)} × ({fig(section.depth_mm)} − "
            f"{fig(self.axis_mm[at])}/3)) = {fig(self.stress_mpa[at])} MPa",
        ]


def stress_requirements(span: Span) -> tuple[list[Requirement], Service]:
    whole, sustained = span.loads.service, span.loads.sustained
    assert whole and sustained
    loaded = [_Stressed.under(span, face, whole) for face in span.faces]
    lasting = [_Stressed.under(span, face, sustained) for face in span.faces]
    cracks, creep = [_crack_width(face) for face in loaded], [_creep(face) for face in lasting]
    greatest = Service(
        bar_stress_mpa=max(float(face.stress_mpa.max()) for face in loaded),
        crack_width_mm=max(crack.demand for crack in cracks),
        sustained_stress_mpa=max(float(face.stress_mpa.max()) for face in lasting),
    )
    return [max(rule, key=lambda each: each.ratio) for rule in (cracks, creep)], greatest


def _crack_width(stressed: _Stressed) -> Requirement:
    span, bars = stressed.span, stressed.face.bars
    gradient = service.strain_gradient(span.height_mm, bars.depth_mm, stressed.axis_mm)
    cover, spacing = span.height_mm - bars.outermost_mm, _spacing_mm(span, stressed.face)
    width = service.crack_width(stressed.stress_mpa / bars.modulus_mpa, gradient, cover, spacing)
    limit = span.loading.crack_limit or _CRACK_LIMIT_MM[span.concrete.exposed]
    limits = np.full_like(width, limit)
    at = worst(width, limits)
    axis = fig(stressed.axis_mm[at])
    working = [
        *stressed.working(at),
        f"β = (h − kd) / (d − kd) = ({fig(span.height_mm[at])} − {axis}) / "
        f"({fig(bars.depth_mm[at])} − {axis}) = {fig(gradient[at])}",
        f"w = 2 × ({fig(stressed.stress_mpa[at])} / {fig(bars.modulus_mpa[at])}) × "
        f"{fig(gradient[at])} × 1.4 × √({fig(cover[at])}² + ({fig(spacing[at])}/2)²) = "
        f"{fig(width[at])} mm",
    ]
    return CRACK_WIDTH.judge_at(at, span.x_mm, width, limits, working, stressed.loads(at))


def _spacing_mm(span: Span, face: Face) -> Floats:
    """The widest gap between centres in the outermost layer; for one bar, the face's width."""
    bars = span.bars
    depths = bars.depth_mm if face.sign > 0 else span.height_mm - bars.depth_mm
    near = face.bars.outermost_mm - depths <= _ONE_LAYER_DIAMETERS * bars.diameter_mm
    across = np.sort(np.where(face.bars.counted & near, bars.y_mm, np.nan), axis=0)
    gaps = np.nan_to_num(np.diff(across, axis=0)).max(axis=0, initial=0)
    return np.where(gaps > 0, gaps, span.soffit_width_mm if face.sign > 0 else span.top_width_mm)


def _creep(stressed: _Stressed) -> Requirement:
    bars, x = stressed.face.bars, stressed.span.x_mm
    at = worst(stressed.stress_mpa, bars.sustained_mpa)
    working = [
        *stressed.working(at),
        f"Limit = {fig(bars.sustained_mpa[at] / bars.aged_mpa[at])} × the aged "
        f"{fig(bars.aged_mpa[at])} = {fig(bars.sustained_mpa[at])} MPa",
    ]
    loads = stressed.loads(at)
    return CREEP_RUPTURE.judge_at(at, x, stressed.stress_mpa, bars.sustained_mpa, working, loads)
