"""The GRBL family's timing: the plain look-ahead, on numbers that are cut short."""

import numpy as np

from simulator.timing import Floats, Timing

DIGITS = 8  # no more of a number is read


class GrblTiming(Timing):
    def aimed_steps(self, units: Floats, per_unit: Floats) -> Floats:
        units = units.copy()
        long = np.abs(units) >= 1e4  # below this the digits that are dropped hardly count
        scale = 10.0 ** (DIGITS - 1 - np.floor(np.log10(np.abs(units[long]))))
        units[long] = np.trunc(units[long] * scale * (1.0 + 1e-13)) / scale
        return super().aimed_steps(units, per_unit)
