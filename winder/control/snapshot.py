"""What a view shows of the controller: frozen values that `dataclasses.asdict` can take apart."""

from dataclasses import dataclass
from enum import StrEnum

from winder.control.doctor import Finding
from winder.control.states import Action, State


class Axis(StrEnum):
    CARRIAGE = "carriage"
    MANDREL = "mandrel"
    RADIAL = "radial"


class PromptKind(StrEnum):
    RESIN = "resin"
    ANCHOR = "anchor"
    CUT = "cut"
    STOP = "stop"  # an M0 with no mark
    SPLICE = "splice"  # cut the tow ahead of time, and name the last good corner


@dataclass(frozen=True)
class RouteCorner:
    index: int  # into the manifest's route
    bar: str
    x: float
    link: str | None
    layer: int | None
    on_tube: bool  # a helix's bars only stand for its tube, and the operator sees none

    @property
    def place(self) -> str:
        return f"{'the tube' if self.on_tube else f'bar {self.bar}'} at x = {self.x:.1f}"

    def __str__(self) -> str:
        place = self.place
        return f"{place} (link {self.link}, layer {self.layer})" if self.layer else place


@dataclass(frozen=True)
class Prompt:
    id: int  # give it to `confirm`, so that a double press cannot answer the next prompt too
    kind: PromptKind
    text: str
    corners: tuple[RouteCorner, ...] = ()  # for a splice: the choices, the latest first
    needs_person: str = ""  # why it must never be answered for the operator, and what they must do


@dataclass(frozen=True)
class Fault:
    kind: str  # a link.Trouble, or port, settings, off-path, stuck, journal or internal
    problem: str
    remedy: str  # what to do before `recover`
    position_lost: bool = False

    def __str__(self) -> str:
        return f"{self.problem} {self.remedy}"


@dataclass(frozen=True)
class Snapshot:
    state: State
    actions: frozenset[Action]  # any other raises NotAllowed
    busy: bool = False  # a command has been taken and is not yet done
    prompt: Prompt | None = None
    fault: Fault | None = None
    notice: str = ""  # what to do next, or why the rig has paused
    warnings: tuple[str, ...] = ()  # of the pot life, or a damaged journal
    port: str = ""
    practice: bool = False
    firmware: str = ""
    findings: tuple[Finding, ...] = ()  # of the board's check
    homed: bool = False
    needs_zero: tuple[Axis, ...] = ()  # to be homed or zeroed before `accept_zero` is allowed
    carriage_mm: float | None = None
    angle_deg: float | None = None  # in the program's count, without any added turns
    eye_radius_mm: float | None = None  # only with a radial axis
    half_wound: bool = False
    tow_attached: bool = False  # or it may be
    air_run: bool = False
    line: int = 0  # of program.nc: the last move that has been made
    corner: int = -1  # into the manifest's route: the last corner laid
    link: str | None = None  # that the leg in progress belongs to
    layer: int | None = None
    layers: int | None = None  # that this link is to have
    progress: float = 0.0  # from 0 to 1, by machine time
    time_left_s: float = 0.0
    pot_life_left_s: float | None = None  # None until resin is mixed; below 0 once it is past
    speed_percent: int = 100  # what the board has
    asked_percent: int = 100  # what it is being brought to, which takes a moment
    slow_start: bool = False  # the speed is held down for the first turns after an anchor
    countdown_s: float | None = None  # until the rig moves; pause or stop calls it off
    interlock: str = ""  # an open door or an emergency stop, and what to do
    blocked: tuple[Action, ...] = ()  # the actions that this takes away
    standstill: str = ""  # why the rig stands though nobody asked it to; only a person may go on
    may_sleep: bool = False  # this computer could not be kept awake
    cage_angle_deg: float = 0.0  # how the cage stands, even if the board has lost its position
    earlier_resin_left_s: float | None = None  # of the last cage's batch, if `same_resin` may
    gel_left_s: float | None = None  # how long a finished cage will be turned
    as_built: str = ""  # once finished: the path of as-built.json, with as-built.txt beside it
