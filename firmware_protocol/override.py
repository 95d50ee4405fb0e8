"""The GRBL family's feed override, which can only be stepped, and is confirmed by `Ov:`.

GRBL keeps each step as one flag, so a burst of the same byte counts once. Hence one byte is sent
at a time, and the next only when a report has shown its effect.
"""

_FULL = b"\x90"
_STEPS = {10: b"\x91", -10: b"\x92", 1: b"\x93", -1: b"\x94"}
_REPORTS_FOR_A_STEP = 20  # some may have been on their way when it was sent
_REPORTS_FOR_A_VALUE = 32  # `Ov:` comes at least once in 20
_MOST_MISSES = 3


class Override:
    def __init__(self) -> None:
        self.wanted: int | None = None  # it follows a change that is made at the rig's own panel
        self.actual: int | None = None
        self.steering = False
        self._untold = False  # the board's reports leave it out, so each step is taken on trust
        self._step_sent = False
        self._unconfirmed = False  # `actual` is from the panel, or from a damaged report
        self._waited = self._misses = 0

    def want(self, percent: int) -> None:
        self.wanted, self.steering, self._misses = percent, True, 0
        self._unconfirmed = False

    def forget(self) -> None:
        """The board has been reset, which on some boards sets 100% and on others does not."""
        if self._unconfirmed and self.wanted and self.actual:
            self.wanted = min(self.wanted, self.actual)
        self._unconfirmed = False
        self.actual, self.steering, self._step_sent = None, self.wanted is not None, False
        self._waited = self._misses = 0

    def hear(self, reported: int | None) -> bytes:
        """Take in one status report's value, if it had one. Returns what to send."""
        changed = reported is not None and reported != self.actual
        if reported is not None:
            self.actual, self._untold = reported, False
        if self.wanted is None or not self.steering:
            if self.wanted is not None and reported is not None:
                self.wanted = reported if self._unconfirmed and not changed else self.wanted
                self._unconfirmed = changed
            return b""
        self._waited += 1
        if self.actual is None:
            if not self._untold and self._waited < _REPORTS_FOR_A_VALUE:
                return b""
            self._untold, self.actual = True, 100
            return _FULL
        if self._step_sent and not changed and self._waited < _REPORTS_FOR_A_STEP:
            return b""
        self._misses += self._step_sent and not changed
        return self._step(self.wanted - self.actual, self.actual)

    def _step(self, gap: int, actual: int) -> bytes:
        self.steering = gap != 0 and self._misses < _MOST_MISSES
        self._step_sent, self._waited = self.steering and not self._untold, 0
        if not self.steering:
            return b""
        step = gap if actual + gap == 100 else (10 if abs(gap) >= 10 else 1) * (gap // abs(gap))
        if self._untold:
            self.actual = actual + step
        return _FULL if actual + gap == 100 else _STEPS[step]
