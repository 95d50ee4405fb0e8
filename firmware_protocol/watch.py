"""Whether the rig has stood still since its operator last acted. If so, it must not start again."""

from collections.abc import Callable
from math import inf

STANDSTILL_S = 2.0  # time enough to reach into a rig that seems to have stopped
START_S = 10.0  # from an operator's act to the first motion


class Watch:
    """Once it has `lapsed`, it stays so until the next `restart`."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.lapsed = False
        self.slept = False  # the cause was this computer, which was away for a while
        self.wall_clock = clock  # a monotonic clock may stand still while the computer sleeps
        self._clock = clock
        self._due_s = inf
        self._looked_s = self._looked_wall_s = 0.0

    def restart(self) -> None:
        """The operator has asked for motion."""
        self.lapsed = self.slept = False
        self._looked_s, self._looked_wall_s = self._clock(), self.wall_clock()
        self._due_s = self._looked_s + START_S

    def look(self) -> None:
        """Call before each write and after each read, which may be from before a sleep."""
        if self.lapsed or self._due_s == inf:
            return
        now_s, wall_s = self._clock(), self.wall_clock()
        self.slept = max(now_s - self._looked_s, wall_s - self._looked_wall_s) > STANDSTILL_S
        self.lapsed = self.slept or now_s > self._due_s
        self._looked_s, self._looked_wall_s = now_s, wall_s

    def saw_motion(self, lasting_s: float = 0.0) -> None:
        """The rig is moving, and may go on for `lasting_s` with no further sign."""
        if self._due_s < inf:
            self._due_s = self._looked_s + lasting_s + STANDSTILL_S

    def saw_hold(self) -> None:
        """The rig stands, and only a person can end that."""
        self._due_s = max(self._due_s, self._looked_s + STANDSTILL_S)
