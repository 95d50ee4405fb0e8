"""The modified compression field theory, as Yang (3.2.3) applies it to a web with links.

Compression is positive for f2 and ε2. Shear on the crack faces is left out: in Yang's
equations it begins only once the links have reached their strength, where this stops.
"""

import numpy as np

from winder.arrays import Floats
from winder.structure.equations.values import Values
from winder.structure.solve import largest

PEAK_STRAIN = 0.0035  # ε0, Yang's
_STEPS = np.linspace(0, 1, 41)[1:] ** 2  # of ε1 - εx, closest where it matters most


def cracked_tension(fc_mpa: float, tensile_strain: Values) -> Floats:
    """f1 in MPa: the average tension that cracked concrete keeps at a principal strain ε1."""
    return np.asarray(0.33 * np.sqrt(fc_mpa) / (1 + np.sqrt(200 * tensile_strain)))


def softened_compression(
    fc_mpa: float, strain: Values, tensile_strain: Values, peak_strain: float = PEAK_STRAIN
) -> Floats:
    """f2 in MPa at a strain ε2 of up to ε0, weakened by the strain ε1 across it."""
    share = strain / peak_strain
    softening = np.minimum(1, 1 / (0.8 + 0.34 * tensile_strain / peak_strain))
    return np.asarray(fc_mpa * (2 * share - share**2) * softening)


def web_state(
    fc_mpa: float,
    link_stiffness_mpa: Values,
    axial_strain: Values,
    tensile_strain: Values,
    peak_strain: float = PEAK_STRAIN,
) -> tuple[Floats, Floats]:
    """The shear stress v, and ρv times the links' stress at a crack, both in MPa.

    For a cracked web with ρv·Ev = `link_stiffness_mpa`, at strains εx < ε1. The second over the
    first is tan θ. Where the struts have crushed, v is 0.
    """
    tension = cracked_tension(fc_mpa, tensile_strain)

    def stresses(strut_strain: Values) -> tuple[Floats, Floats, Floats]:
        along = np.maximum(strut_strain + axial_strain, 1e-12)
        tangent = np.sqrt(along / (tensile_strain - axial_strain))
        clamping = link_stiffness_mpa * (tensile_strain - strut_strain - axial_strain) + tension
        shear = clamping / tangent
        needed = shear * (tangent + 1 / tangent) - tension
        spare = softened_compression(fc_mpa, strut_strain, tensile_strain, peak_strain) - needed
        return shear, clamping, spare

    peak = np.full(
        np.broadcast(link_stiffness_mpa, axial_strain, tensile_strain).shape, peak_strain
    )
    shear, clamping, _ = stresses(largest(lambda strain: stresses(strain)[2] < 0, peak, steps=14))
    return np.where(stresses(peak)[2] >= 0, shear, 0.0), clamping


def shear_strength(
    fc_mpa: float, link_stiffness_mpa: Values, link_strength_mpa: Values, axial_strain: Values
) -> Floats:
    """v in MPa when the links break at a crack, or the struts crush if that comes first.

    The links are given as ρv·Ev and ρv times their strength, both above 0.
    """
    stiffness, strength, axial = (
        np.asarray(values, dtype=float)[..., None]
        for values in np.broadcast_arrays(link_stiffness_mpa, link_strength_mpa, axial_strain)
    )
    # The links' strain is ε1 - εx - ε2, so they have surely broken by the last step.
    tensile = axial + (strength / stiffness + PEAK_STRAIN) * _STEPS
    shear, clamping = web_state(fc_mpa, stiffness, axial, tensile)
    rise = np.maximum(np.diff(clamping), 1e-12)
    share = np.clip((strength - clamping[..., :-1]) / rise, 0, 1)
    whole = np.logical_and.accumulate(clamping[..., :-1] < strength, axis=-1)
    reached = shear[..., :-1] + share * np.diff(shear)
    return np.asarray(np.max(np.where(whole, reached, 0.0), axis=-1))
