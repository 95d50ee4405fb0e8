"""The way to a board: a serial port, the network, the virtual rig, or any other transport."""

from collections.abc import Callable
from contextlib import suppress

from firmware_protocol.connect import new_link, open_port, read_settings, survey
from firmware_protocol.events import Activity
from firmware_protocol.link import Link
from firmware_protocol.registry import firmware_named
from firmware_protocol.settings import BoardSettings
from firmware_protocol.transport import Transport, TransportError
from winder.control.awake import Vigil
from winder.control.course import Course
from winder.control.doctor import Finding, diagnose
from winder.control.guidance import Refusal

SIM_PORT = "sim"

Opener = Callable[[], Transport]


def opener_for(port: str, course: Course, sim_speed: float | None) -> Opener:
    if port == SIM_PORT:
        from simulator.virtual_rig import VirtualRig

        return VirtualRig(course.rig, speed=sim_speed).reconnect
    return lambda: open_port(port, course.rig.baud)


def _port_names() -> list[str]:
    from firmware_protocol.serial_port import list_ports

    return [port.name for port in list_ports()]


class Connection:
    """Keeps the port open for as long as it works, as opening it may reset the board."""

    def __init__(self, name: str, opener: Opener, course: Course, real: bool) -> None:
        """A `real` port is one of this computer's, which must then stay awake."""
        self.name = name
        self.link: Link | None = None
        self.firmware = ""
        self.findings: tuple[Finding, ...] = ()
        self.vigil = Vigil()
        self._real = real
        self._other_ports = set(_port_names()) - {name} if real else set()
        self._opener = opener
        self._course = course
        self._settings = BoardSettings()

    def open(self, on_wait: Callable[[], None], wall_clock: Callable[[], float]) -> Link:
        """Stop the board, clear what it holds, and compare it with the machine profile."""
        rig = self._course.rig
        if self._real:
            self.vigil.begin()
        transport = self.link.transport if self.link else self._opener()
        self.link = link = new_link(transport, rig.dialect, rig.baud)
        link.on_wait, link.watch.wall_clock = on_wait, wall_clock
        self._settings = survey(link, rig.dialect, rig.letters, take_over=True)
        if self._errors(0) and self._settings.dialect in (None, rig.dialect):
            self._settings = read_settings(link, rig.dialect, rig.letters)  # it may have been noise
        if self._settings.dialect:
            title = firmware_named(self._settings.dialect).title
            self.firmware = f"{title} {self._settings.version}"
        if errors := self._errors(0):
            raise Refusal("settings", f"the board does not suit this job: {' Also, '.join(errors)}")
        if link.report and link.report.activity is not Activity.LOCKED:
            link.prepare()
        link.halt()  # its reset drops any other mode or offset that another sender has left
        return link

    def newcomers(self) -> list[str]:
        """The ports that have appeared since the first opening: a board can come back as one."""
        known = {*self._other_ports, self.name}
        return [name for name in _port_names() if name not in known] if self._real else []

    def move_to(self, name: str) -> None:
        self.close()
        self.name, self._opener = name, opener_for(name, self._course, None)

    def board_clock(self, start: float) -> Callable[[], float]:
        """The time of day on a virtual rig, whose clock runs faster than ours."""
        now = start

        def clock() -> float:
            nonlocal now
            now = start + self.link.now_s() if self.link else now
            return now

        return clock

    def check_angle(self, added_deg: float) -> None:
        """Turns that the board has counted already use up its precision too."""
        if self._errors(added_deg):
            raise Refusal(
                "settings",
                "the board has counted too many turns to finish this job. Home the mandrel, or "
                "switch the board off and on and set the zero again",
            )

    def close(self) -> None:
        link, self.link = self.link, None
        if link:
            with suppress(TransportError, OSError):
                link.transport.close()

    def _errors(self, added_deg: float) -> list[str]:
        last_deg = self._course.pose(self._course.end)[1] + added_deg
        self.findings = tuple(diagnose(self._settings, self._course.machine, last_deg))
        return [str(finding) for finding in self.findings if finding.severity == "error"]
