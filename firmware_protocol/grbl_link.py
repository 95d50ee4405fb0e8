"""Driving GRBL, grblHAL and FluidNC."""

from collections.abc import Mapping

from firmware_protocol import grbl
from firmware_protocol.events import Activity, Alarmed, Event, Rejected, Report, Restarted
from firmware_protocol.link import (
    ATTEMPTS,
    HOMING_S,
    READ_S,
    BoardFault,
    Link,
    MotionRefused,
    Trouble,
)
from firmware_protocol.override import Override
from firmware_protocol.transport import Transport
from firmware_protocol.words import words

POLL_S = 0.1
SILENT_POLLS = 30  # counted, not timed, so that a stall of this computer is not blamed on the board
BOOT_S = 6.0
# A hold queues behind what the serial driver has yet to send, so keep that short.
MAX_BACKLOG_S = 0.022
_QUICK_POLL_S = 0.03
_DTR_S = 2.5  # longer than an Arduino's boot loader
_GREETING_S = 0.35  # native USB prints its banner 200 ms after DTR rises
_STUCK_REPORTS = 15
_HELD_REPORTS = 3
_ANSWER_S = 3.0
_STOP_S = 30.0
_OFFSET_REPORTS = 32  # WCO comes at least once in 30


class GrblLink(Link):
    def __init__(self, transport: Transport, baud: int = 115200) -> None:
        super().__init__(transport)
        self._sender = grbl.GrblSender()
        self._backlog_bytes = max(int(baud / 10 * MAX_BACKLOG_S), grbl.SMALLEST_BUFFER_BYTES)
        self._queued = bytearray()
        self._polled_s = -float("inf")
        self._silent_polls = 0.0
        self._hurry = False
        self._resumes_left = 0
        self._resetting = False
        self._refusals: list[Rejected] = []
        self._in_command = False
        self._homing = False
        self._alarmed = False
        self._moves_queued = False
        self._override = Override()

    def wake(self, take_over: bool) -> None:
        with self._stopping():
            # Only `?` is safe as yet: a line end would complete a dead sender's half line.
            if not self.wait(lambda: self.reports > 0, _DTR_S):
                self._raise_dtr()
                self.wait(lambda: self.reports > 0, BOOT_S - _DTR_S)
            if not self.report:  # after half a line this is an error, and moves nothing
                self.transport.write(b"$I\n")
                self.wait(lambda: self.reports > 0, _ANSWER_S / 3)
            elif take_over and self.report.activity is Activity.RUNNING:
                self.found_busy = True
                self.hold()
            self.wait(lambda: False, _GREETING_S)
        # Some boards greet each new connection without restarting: the position decides.
        self.position_lost = False
        report = self.report
        if not report and (not take_over or self.heard_stranger()):
            raise BoardFault(Trouble.SILENT, "the board does not answer")
        self.require_no_interlock()  # before any reset, which would clear its alarm
        activity = report.activity if report else None
        at_door = report is not None and report.by_door
        self.found_busy |= activity not in (None, Activity.IDLE, Activity.LOCKED) and not at_door
        # An idle board is not reset until its startup lines have been read, as they may move it.
        if take_over and (activity is not Activity.IDLE or self.holding):
            self.halt()
            self.found_busy = self.found_busy and not self.position_lost
        elif at_door:
            problem = "the board is held since its door was opened. Press its reset button"
            raise BoardFault(Trouble.INTERLOCK, problem)
        elif self.found_busy:
            raise BoardFault(Trouble.BUSY, "the board is in a job")
        else:
            self.query("$I")  # its answer is spoilt by any half line, and the next is not
            self._learn_offset()

    def query(self, line: str) -> list[str]:
        refusal = self._exchange(line)
        return [*self._answer, refusal.reason.partition(",")[0]] if refusal else self._answer[:]

    def command(self, line: str, moves: bool = False) -> None:
        for _ in range(ATTEMPTS):  # a refusal may only mean that the line arrived damaged
            if not (refusal := self._exchange(line, moves)):
                return
            reason = refusal.reason
        self.require_no_interlock()
        raise BoardFault(Trouble.REJECTED, f"the board refused `{line}` ({reason})")

    def move(self, line: str) -> None:
        self.command(line, moves=True)

    def prepare(self) -> None:
        self.command("G21 G54 G90 G94")

    def offer(self, line: str) -> bool:
        room = min(self._sender.buffer_bytes, self._backlog_bytes) - self._sender.bytes_in_flight
        if len(line) - line.count(" ") >= room or not self.may_move:
            return False
        self._queued += self._sender.send(line)
        self._hurry, self._moves_queued = False, True
        return True

    def pump(self, timeout_s: float = READ_S) -> None:
        period_s = _QUICK_POLL_S if self._hurry or self._override.steering else POLL_S
        if self.now_s() - self._polled_s >= period_s:
            self._silent_polls += period_s / POLL_S
            self.ask_position()
        if self._queued:
            data, self._queued = bytes(self._queued), bytearray()
            self.watch.look()
            if self.may_move or not self._moves_queued:
                self.transport.write(data)
            self._moves_queued = False
        data = self.transport.read(timeout_s)
        self.watch.look()
        if data:
            self._handle([event for event in self._sender.receive(data) if self._admit(event)])
        if self._silent_polls > SILENT_POLLS and not (self._tolerant or self._homing):
            self._silent_polls = 0
            self.hold()  # it may still obey
            raise BoardFault(Trouble.SILENT, "the board has stopped answering")

    def ask_position(self) -> None:
        self._polled_s = self.now_s()
        self.transport.write(grbl.STATUS)

    def await_rest(self) -> None:
        self._hurry = not self.report or self.report.at_rest

    def hold(self) -> None:
        self.resuming = False
        if not self._alarmed:  # FluidNC would turn its alarm into a hold that never ends
            self.holding = True
            self.transport.write(grbl.HOLD)

    def release(self) -> None:
        self.holding, self.resuming, self._resumes_left = False, True, ATTEMPTS
        self.ask_position()

    def halt(self) -> Report:
        self._queued.clear()
        self._moves_queued = False
        with self._stopping():
            self.hold()
            self.transport.write(grbl.CANCEL_JOG)  # another sender's; grblHAL's ignore a hold
            seen = self.reports
            # A board in a limit alarm answers nothing until it is reset.
            if self.wait(lambda: self.reports > seen, _ANSWER_S):
                self._await_stop()
            self._reset()
        self._learn_offset()
        report = self.position(_STOP_S)
        self._sender.restart_count()  # a line that was waiting may have earned a stray `ok`
        self._hurry = False
        return report

    def home(self, letters: str) -> None:
        self._homing = True  # GRBL answers no `?` meanwhile
        try:
            for _ in range(ATTEMPTS):
                self.move("$H")
                helped = any(line.startswith("[HLP") for line in self._answer)  # it read `$`
                if not helped and self.position(_STOP_S).activity is Activity.IDLE:
                    return
        except MotionRefused:
            raise
        except BaseException:
            self.transport.write(grbl.RESET)  # nothing else ends a homing cycle
            raise
        finally:
            self._homing, self._silent_polls = False, 0
        raise BoardFault(Trouble.ALARM, "the board is still locked after homing")

    def unlock(self) -> None:
        self.command("$X")

    def set_position(self, work: Mapping[str, float]) -> None:
        self.command(f"G10 L20 P1 {words(work)}")
        self.halt()  # after a reset the offset is sure to be reported afresh

    def set_speed(self, percent: int) -> None:
        self._override.want(percent)

    @property
    def speed(self) -> int | None:
        return self._override.actual

    @property
    def wanted_speed(self) -> int | None:
        return self._override.wanted

    @property
    def changing_speed(self) -> bool:
        return self._override.steering

    def move_line(self, work: Mapping[str, float], feed: float) -> str:
        return f"G94 G1 {words({**work, 'F': feed})}"

    def _admit(self, event: Event) -> bool:
        """Act on what concerns this dialect alone. False keeps an event from the user."""
        if isinstance(event, Report):
            self._silent_polls = 0
            self._alarmed = event.activity is Activity.LOCKED
            self._watch(event)
            self._steer(event)
            self._steer_speed(event)
        elif isinstance(event, Alarmed):
            self._alarmed = True
        elif isinstance(event, Restarted):
            self._override.forget()
            if self._resetting:
                self.banner, self._resetting, self._silent_polls = event.banner, False, 0
                return False
        elif isinstance(event, Rejected) and self._in_command:
            self._refusals.append(event)
            return False
        return True

    def _watch(self, report: Report) -> None:
        moved = self.report is not None and report.machine != self.report.machine
        if moved or report.activity in (Activity.RUNNING, Activity.HOMING):
            self.watch.saw_motion()
        elif self.holding or report.activity in (Activity.SLOWING, Activity.HELD):
            self.watch.saw_hold()

    def _steer(self, report: Report) -> None:
        """Repeat a `!` or `~` that had no effect. A `~` sent while slowing would be dropped."""
        if report.interlock or self.watch.lapsed:
            self.resuming = False
        if report.activity is Activity.HELD:
            self.holding = False  # from here the rig's own start button may end the hold
            self.resuming = self.resuming and self._resumes_left > 0
            if self.resuming:
                self._resumes_left -= 1
                self.transport.write(grbl.RESUME)
        elif report.activity in (Activity.RUNNING, Activity.IDLE):
            self.resuming = False
            if self.holding or (report.interlock and report.activity is Activity.RUNNING):
                self.hold()

    def _steer_speed(self, report: Report) -> None:
        if self._resetting or report.activity is Activity.HOMING:
            return
        if step := self._override.hear(report.speed_percent):
            self.transport.write(step)

    def _await_stop(self) -> None:
        """An alarm is noted here, as a reset may leave no trace of it."""
        still, before = 0, self.report

        def stuck(report: Report) -> bool:
            nonlocal still, before
            slowing = report.activity is Activity.SLOWING
            still, before = still + 1 if slowing and report == before else 0, report
            return still >= _STUCK_REPORTS

        if self.position(_STOP_S, give_up=stuck).activity in (Activity.LOCKED, Activity.SLOWING):
            self.position_lost = self.was_locked = True

    def _reset(self) -> None:
        self.holding = False
        for _ in range(ATTEMPTS):
            self._resetting = True
            self.transport.write(grbl.RESET)
            if self.wait(lambda: not self._resetting, _ANSWER_S):
                return
        self._resetting = False
        raise BoardFault(Trouble.SILENT, "the board does not answer")

    def _learn_offset(self) -> None:
        enough = self.reports + _OFFSET_REPORTS
        self._hurry = True
        self.wait(lambda: self._sender.offset is not None or self.reports > enough, BOOT_S)
        self.tells_offset = self._sender.offset is not None

    def _exchange(self, line: str, moves: bool = False) -> Rejected | None:
        """Send a line alone, and again from a clean buffer if it or its answer goes missing."""
        for _ in range(ATTEMPTS):
            if moves:
                self.require_leave_to_move()
            self._moves_queued = moves
            self._sender.restart_count()
            self._answer, self._refusals = [], []
            self._queued += self._sender.send(line)
            if self._await_answer():
                refusal = next(iter(self._refusals), None)
                if refusal:
                    self._queued += self._sender.clear_latch()
                    self._await_answer()
                return refusal
            self.require_no_hold()  # a held board answers no line, and a reset would end the hold
            self.halt()
        raise BoardFault(Trouble.SILENT, f"the board does not answer `{line}`")

    def _await_answer(self) -> bool:
        """The time-out runs only while the board says that it has nothing else to do."""
        seen, idle_reports, lines = self.reports, 0, 0

        def over() -> bool:
            nonlocal seen, idle_reports, lines
            if self.report and self.reports > seen:
                quiet = self.report.at_rest and lines == len(self._answer)
                idle_reports = idle_reports + 1 if quiet else 0
                seen, lines = self.reports, len(self._answer)
                if self.report.activity is Activity.HELD and idle_reports > _HELD_REPORTS:
                    return True
            return not self._sender.bytes_in_flight or idle_reports > _ANSWER_S / POLL_S

        self._in_command, self._hurry = True, False
        try:
            self.wait(over, HOMING_S if self._homing else _STOP_S)
        finally:
            self._in_command = False
        return not self._sender.bytes_in_flight
