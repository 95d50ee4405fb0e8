"""A link's strength from its tow, layers and radius: tested where that applies, else estimated."""

from dataclasses import dataclass
from math import isclose
from typing import Literal

from winder.design.winding import Winding
from winder.structure.equations import bend, shear

Basis = Literal["tested", "tested at 5 mm", "ACI formula", "Lee formula", "Spadea formula"]

TESTED_RADIUS_MM = 5.0
# Wet-wound 50k carbon links by layers: straight strength, corner strength and modulus in MPa.
# Tested by Spadea et al., as reported by Yang (2018), Tables 4.11 and 6.2.
TESTED_LINKS = {
    1: (1537.0, 957.0, 109_000.0),
    2: (1503.0, 745.0, 108_000.0),
    3: (1484.0, 715.0, 107_000.0),
    4: (1487.0, 695.0, 107_000.0),
    5: (1426.0, 654.0, 106_000.0),
    6: (1384.0, 623.0, 105_000.0),
    8: (1312.0, 583.0, 105_000.0),
}
# The sources are silent on other links, so these get the worst that the tested ones did: the
# eight-layer coupons' share of the rule of mixtures, falling beyond as it does from six to eight.
_STRENGTH_SHARE = 1312 / (0.45 * 4000)
_MODULUS_SHARE = 100.8 / 109.7
_THICKNESS_EXPONENT = 0.19


@dataclass(frozen=True)
class LinkStrength:
    layers: int
    radius_mm: float
    area_mm2: float  # of one leg
    modulus_mpa: float
    straight_mpa: float
    corner_mpa: float
    basis: Basis  # of corner_mpa
    aci_formula_mpa: float
    lee_formula_mpa: float
    spadea_formula_mpa: float

    def aci_stress_mpa(self, ageing: float = 1.0) -> float:
        """The stress that ACI lets a leg carry, with the environmental factor `ageing`."""
        corner = ageing * min(self.corner_mpa, self.aci_formula_mpa)
        return float(shear.aci_link_stress(self.modulus_mpa, corner))

    @property
    def csa_revised_stress_mpa(self) -> float:
        stress = shear.csa_revised_link_stress(self.modulus_mpa, self.straight_mpa, self.corner_mpa)
        return float(stress)


def is_tested(winding: Winding) -> bool:
    """Whether tow and resin have the figures of the tested links, whatever they are called."""
    tow, resin = winding.tow, winding.resin
    pairs = (
        (tow.fibre_area, 1.924),
        (tow.modulus, 240_000),
        (tow.strength, 4000),
        (tow.fibre_fraction, 0.45),
        (resin.modulus, 3200),
        (resin.strength, 72.4),
    )
    return not tow.prepreg and all(isclose(*pair, rel_tol=0.005) for pair in pairs)


def link_strength(winding: Winding, layers: int, radius_mm: float) -> LinkStrength:
    """The strength of a link whose tightest corner has this inner radius."""
    tow, tested = winding.tow, is_tested(winding)
    area = layers * tow.layer_area_mm2
    if tested and layers <= max(TESTED_LINKS):
        straight, corner, modulus = TESTED_LINKS[min(n for n in TESTED_LINKS if n >= layers)]
    else:
        thickness = min(1.0, (8 * 1.924 / 0.45 / area) ** _THICKNESS_EXPONENT)
        straight, corner = _STRENGTH_SHARE * thickness * tow.fibre_fraction * tow.strength, 0.0
        mixture = bend.mixture_modulus(tow.fibre_fraction, tow.modulus, winding.resin.modulus)
        modulus = _MODULUS_SHARE * float(mixture)
    formulas: dict[Basis, float] = {
        "ACI formula": straight * float(bend.aci_bend_ratio(radius_mm, area)),
        "Lee formula": straight * float(bend.lee_bend_ratio(radius_mm, area, tow.width)),
        "Spadea formula": straight * float(bend.spadea_bend_ratio(radius_mm, area, tow.width)),
    }
    basis = min(formulas, key=formulas.__getitem__)
    has_test = tested and layers in TESTED_LINKS
    if has_test and isclose(radius_mm, TESTED_RADIUS_MM, abs_tol=0.05):
        basis = "tested"
    elif has_test and radius_mm > TESTED_RADIUS_MM and corner > formulas[basis]:
        basis = "tested at 5 mm"  # a gentler corner is no weaker
    else:
        corner = formulas[basis]
    return LinkStrength(
        layers, radius_mm, area, modulus, straight, corner, basis, *formulas.values()
    )
