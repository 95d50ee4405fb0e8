"""Where Marlin's look-ahead departs from the plain one."""

import numpy as np

from simulator.rig import STRAIGHT_COSINE, Rig
from simulator.timing import Flags, Floats, Timing, bends_between

MIN_MOVE_S = 0.02  # a quicker move is stretched while the planner is under half full
_FRAMING_BYTES = 13  # the line number, the checksum and the `ok`


class MarlinTiming(Timing):
    line_bytes = Timing.line_bytes + _FRAMING_BYTES

    def asked_speeds(self, feeds: Floats, length: Floats, from_rest: Flags, rig: Rig) -> Floats:
        """Short moves are slowed while the planner is under half full, as it is after a stop."""
        asked = super().asked_speeds(feeds, length, from_rest, rig)
        index = np.arange(len(asked))
        queued = index - np.maximum.accumulate(np.where(from_rest, index, 0))
        seconds = length / asked
        short = (queued >= 2) & (queued < (rig.planner_blocks + 1) // 2) & (seconds < MIN_MOVE_S)
        stretched = seconds + 2.0 * (MIN_MOVE_S - seconds) / np.maximum(queued, 1)
        return np.where(short, length / stretched, asked)

    def junction_limits(
        self, direction: Floats, length: Floats, acceleration: Floats, rig: Rig
    ) -> Floats:
        """A gentle bend in moves under 1 mm is taken for a piece of an arc."""
        bends = bends_between(direction, rig)
        cosine = np.clip(bends.cosine, -1.0, STRAIGHT_COSINE)
        on_arc = (length[1:] < 1.0) & (cosine > np.sqrt(0.5))
        arc_radius = np.minimum(bends.radius, length[1:] / np.arccos(cosine))
        radius = np.where(on_arc, arc_radius, bends.radius)
        return np.asarray(np.minimum(bends.sideways, acceleration[1:]) * radius)
