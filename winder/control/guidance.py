"""What the operator is told."""

from firmware_protocol.events import Interlock
from firmware_protocol.link import BoardFault, MotionRefused, Trouble
from firmware_protocol.transport import TransportError
from winder.control.course import Course
from winder.control.journal import JournalError
from winder.control.pace import SLOW_PERCENT, SLOW_TURNS
from winder.control.snapshot import Axis, Fault, RouteCorner
from winder.control.standing import Standing
from winder.control.stream import OffPath
from winder.errors import WinderError

POT_LIFE_WARNING_S = 600.0
CUT = "The tow is wound. Press its end down on the lap, cut it, and stand clear."
READY = "Ready. On start, the rig moves to where the tow is to be anchored."
STOP = "The program stops here. Confirm to wind on."
DAMAGED = "The journal has damaged lines, so its history is not complete."
PAUSED_AT_RIG = "The rig was paused from its own panel. Resume here or there."
PAUSED_BY_DOOR = "The door has paused the rig. Close the door, stand clear, then resume."
STEPPED = "One leg is wound. Wind the next, or resume."
SLOW_START = (
    f"The first {SLOW_TURNS} turns run at {SLOW_PERCENT}%, unless you choose a speed from now on."
)
GEL = "Turning the cage until the resin gels keeps the resin from draining to one side."
TURNING = "Turning until the resin gels. Stop it when a drop in the cup no longer runs."
TOO_FAST = "The rig's panel has set the speed above 100%, which the dry run has not proved."
STOPPED = "The tow is still attached: leave the rig as it is until you resume."
UNTOLD_CUT = (
    "the board has lost its position, and the tow may be attached, so nothing was moved. "
    "CUT THE TOW, then run this again with `--resume`."
)
UNKNOWN_CORNER = (
    "the tow must be spliced, and only a person can tell how far it is sound. "
    "Run this again without `--yes`."
)

_REMEDIES = {
    "silent": "Check the cable, the board's power, and the profile's dialect and baud.",
    "garbled": "Check the cable, and keep it away from the motors' leads.",
    "rejected": "If this comes back, check the cable and run `winder doctor`.",
    "busy": "If tow is attached, that cage is not finished: resume its job instead.",
    "alarm": "Clear the cause. If the board then stays silent, press its reset button.",
    "restarted": "Check the board's power and the cable.",
    "off-path": "A line was probably damaged on its way: check the cable.",
    "journal": "Make room on the disk.",
    "internal": "This is a fault in Winder: please report it.",
}


class Refusal(WinderError):
    """A fault that the controller finds for itself."""

    def __init__(self, kind: str, problem: str) -> None:
        super().__init__(problem)
        self.kind = kind


def sentence(text: str) -> str:
    is_word = text.partition(" ")[0].isalpha()  # and not the name of a port or a file
    return (text[:1].upper() + text[1:] if is_word else text).rstrip(".") + "."


def standstill(refusal: MotionRefused) -> str:
    cause = str(refusal)
    if refusal.trouble is Trouble.INTERLOCK:  # it may be over by the time this is read
        cause = "its door or its emergency stop forbade the move"
    return f"The rig is stopped, as {cause}. It waits for you."


def describe(error: Exception, standing: Standing, interlock: Interlock | None) -> Fault:
    problem = str(error)
    match error:
        case BoardFault():
            kind = error.trouble.value
        case Refusal():
            kind = error.kind
        case TransportError():
            kind = "port"
        case OffPath():
            kind = "off-path"
        case JournalError():
            kind = "journal"
        case _:
            kind, problem = "internal", repr(error)
    steps = [_REMEDIES.get(kind, "")]
    if interlock and isinstance(error, BoardFault) and interlock != problem:
        steps = [sentence(interlock)]
    if standing.must_cut:
        steps.append(
            "The position is lost: CUT THE TOW before you go on, and do not turn the mandrel back. "
            "What is wound is kept, and a splice follows."
        )
    elif standing.tow_on:
        steps.append("Leave the tow attached and the rig switched on, so that nothing is lost.")
    return Fault(kind, sentence(problem), " ".join(filter(None, steps)), standing.lost)


def found(unwatched_legs: int) -> str:
    text = "The board has kept its position. Resume to go on from this very point."
    return f"{text}{unwatched(unwatched_legs)}"


def unwatched(unwatched_legs: int) -> str:
    if not unwatched_legs:
        return ""
    legs = "leg" if unwatched_legs == 1 else f"{unwatched_legs} legs"
    return f" It wound the last {legs} unwatched: if the tow is misplaced, say that it broke."


def resin(course: Course, first: bool) -> str:
    quantities = course.manifest.quantities
    batch = f"{quantities.resin_g / max(quantities.resin_batches, 1):.0f} g of resin"
    if first:
        return f"Mix {batch} and fill the bath. Confirming starts its pot life and moves the rig."
    return f"Refill the bath with a fresh {batch}, without cutting the tow. Then stand clear."


def anchor(course: Course, corner: RouteCorner, splice: bool) -> str:
    eye = "" if course.rig.radial else f" The eye belongs at radius {course.manifest.eye.radius:g}."
    text = f"Anchor the tow on {corner.place} mm, and take up the slack."
    lap = " This is a splice: it will lap the tow that is there by half a turn." if splice else ""
    return f"{text}{lap}{eye} Stand clear before you confirm."


def splice(standing: Standing, last: RouteCorner) -> str:
    cause = "The position is lost. " if standing.lost else ""
    return (
        f"{cause}Cut the tow between the eye and the cage. The last corner known to be laid is "
        f"{last}. If the tow is not sound up to there, choose an earlier one. Take off loose or "
        "misplaced tow beyond it, and confirm only when the cage is free: the rig will move next."
    )


def set_up(course: Course, unknown: set[Axis], homed: bool) -> str:
    if course.rig.homing and not homed and unknown:
        return "With no tow attached, home the rig."
    zero = "the carriage level with the beam's left end, and the beam's top facing up"
    if course.manifest.helix:
        zero = "the carriage level with station 0 of the tube, with any side of it up"
    if unknown == {Axis.RADIAL}:
        return "Measure the eye's distance from the axis of rotation, and give it as its radius."
    if unknown:
        names = " and ".join(axis for axis in (Axis.CARRIAGE, Axis.MANDREL) if axis in unknown)
        return f"Set the zero of the {names} by hand: {zero}. Turn a wet cage forward only."
    return f"Accept the board's zero, or jog and set it: {zero}."


def pot_life(left_s: float | None, needed_s: float) -> tuple[str, ...]:
    """`needed_s` is the machine time to the next planned change of resin, or to the end."""
    advice = "Pause, change the resin and record it."
    if left_s is None:
        return ()
    if left_s <= 0:
        return (f"The resin is past its pot life. {advice}",)
    if left_s < needed_s:
        return ("The resin will set before this winding ends. Plan to pause and change it.",)
    if left_s < POT_LIFE_WARNING_S:
        return (f"The resin has less than {POT_LIFE_WARNING_S / 60:.0f} minutes left.",)
    return ()
