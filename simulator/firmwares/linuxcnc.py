"""LinuxCNC, which reads a file: it has a timing and no virtual board."""

import numpy as np

from simulator.firmwares.model import FirmwareModel
from simulator.timing import Floats, Timing


class _LinuxCncTiming(Timing):
    line_bytes = 0

    def aimed_steps(self, units: Floats, per_unit: Floats) -> Floats:
        """It counts in double precision."""
        return np.rint(units * per_unit)


MODEL = FirmwareModel(_LinuxCncTiming)
