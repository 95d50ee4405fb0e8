"""How a cage stands: all that is needed to take it up again."""

import math
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from typing import Any, Self


class Stage(StrEnum):
    BARE = "bare"  # no tow runs from the eye to the cage
    ANCHORING = "anchoring"  # the operator has been asked to tie it, and may have
    ATTACHED = "attached"
    SPOILED = "spoiled"  # it may be attached, and must be cut before anything moves
    FINISHED = "finished"
    ABANDONED = "abandoned"


@dataclass(frozen=True, kw_only=True)
class Change:
    """What an event does to a standing. None leaves that field of it as it is."""

    stage: Stage | None = None
    good: float | None = None
    start: float | None = None
    at: float | None = None
    limit: float | None = None
    turns: int | None = None
    offset: tuple[float, ...] | None = None
    lost: bool | None = None
    by_hand: str | None = None
    resin_time: float | None = None
    last_stop: float | None = None
    speed: int | None = None
    earlier_resin_time: float | None = None


NO_CHANGE = Change()
_OPTIONAL = {"speed": 0, "earlier_resin_time": 0.0}  # a journal of format 1 may lack these


@dataclass(frozen=True)
class Standing:
    """Places are counted in moves of the program: 12.5 is half way through the 13th."""

    program: str = ""  # its fingerprint
    stage: Stage = Stage.BARE
    good: float = 0.0  # everything before this place is certainly on the cage
    start: float = 0.0  # where the present length of tow was anchored
    at: float = 0.0  # the machine has certainly come this far with it
    limit: float = 0.0  # and has been sent no further than this
    turns: int = 0  # added to every angle of the program
    offset: tuple[float, ...] = ()  # the board's work offset, which must not change under a cage
    lost: bool = False  # the board's position is not to be trusted
    by_hand: str = ""  # the letters of the axes whose zero homing would not bring back
    resin_time: float = 0.0  # when the batch in the bath was mixed; 0 for never
    last_stop: float = 0.0  # the last planned stop that the operator has seen to
    speed: int = 0  # the percentage that was chosen; 0 if none is recorded
    earlier_resin_time: float = 0.0  # of the batch that the cage before this one was wound with

    @property
    def closed(self) -> bool:
        return self.stage in (Stage.FINISHED, Stage.ABANDONED)

    @property
    def tow_on(self) -> bool:
        return self.stage in (Stage.ANCHORING, Stage.ATTACHED, Stage.SPOILED)

    @property
    def half_wound(self) -> bool:
        return self.tow_on or (self.stage is Stage.BARE and self.good > 0)

    @property
    def must_cut(self) -> bool:
        return self.stage is Stage.SPOILED or (self.tow_on and self.lost)

    def after(self, change: Change) -> Self:
        given = {name: value for name, value in vars(change).items() if value is not None}
        return replace(self, **given)

    @classmethod
    def from_json(cls, data: Any) -> Self:
        """Raises ValueError, TypeError or KeyError for anything else than a standing."""
        data = _OPTIONAL | data
        values = {field.name: data[field.name] for field in fields(cls)}
        values["stage"], values["offset"] = Stage(values["stage"]), tuple(values["offset"])
        for name, value in values.items():
            if not isinstance(value, type(getattr(cls, name))):
                raise TypeError(name)
            if isinstance(value, float) and not (math.isfinite(value) and value >= 0):
                raise ValueError(name)
        return cls(**values)
