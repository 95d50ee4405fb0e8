"""What ACI 440.1R-15 allows for time and weather. A material says only how stiff it is, so
anything less stiff than carbon is taken for glass, the fibre that ages worst."""

from winder.design.materials import BarMaterial, TowMaterial

_CARBON_BAR_MPA = 110_000
_CARBON_FIBRE_MPA = 200_000


def environmental_factor(material: BarMaterial | TowMaterial, *, exposed: bool) -> float:
    """CE, the share of its strength that a design may count on."""
    if is_carbon(material):
        return 0.9 if exposed else 1.0
    return 0.7 if exposed else 0.8


def sustained_stress_share(material: BarMaterial) -> float:
    """The share of its design strength that a bar can hold for good without creep rupture."""
    return 0.55 if is_carbon(material) else 0.20


def is_carbon(material: BarMaterial | TowMaterial) -> bool:
    least = _CARBON_BAR_MPA if isinstance(material, BarMaterial) else _CARBON_FIBRE_MPA
    return material.modulus >= least
