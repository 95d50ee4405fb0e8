"""A virtual rig with hidden errors, and the readings that a tape would give on it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np

from winder.calibration.fit import READING_MM, PieceModel
from winder.calibration.readings import Readings
from winder.design.text import nearest_hint, show
from winder.errors import InputError

_REPEATS = 4
_REPEAT_SCATTER = 0.05
_RANGES = {
    "mandrel_zero": (-10.0, 10.0),
    "carriage_zero": (-10.0, 10.0),
    "eye_radius": (-10.0, 10.0),
    "play": (0.0, 8.0),
    "backlash": (0.0, 8.0),
    "friction": (0.02, 1.0),
    "width": (1.0, 50.0),
    "tension": (1.0, 500.0),
    "carriage_loss": (-500.0, 500.0),
    "mandrel_loss": (-500.0, 500.0),
}


@dataclass(frozen=True)
class HiddenErrors:
    """In the profile's units and signs. The losses are mm between the loaded turns' lines."""

    mandrel_zero: float = 0.0
    carriage_zero: float = 0.0
    eye_radius: float = 0.0
    play: float = 0.0
    backlash: float = 0.0
    friction: float = 0.2
    width: float = 10.0
    tension: float = 20.0
    carriage_loss: float = 0.0
    mandrel_loss: float = 0.0

    @property
    def geometric(self) -> list[float]:
        """In the order of the fit's unknowns."""
        return [self.mandrel_zero, self.carriage_zero, self.eye_radius, self.play, self.backlash]

    def __str__(self) -> str:
        return ", ".join(f"{each.name}={getattr(self, each.name):g}" for each in fields(self))


def random_errors(seed: int) -> HiddenErrors:
    """Up to 5° and 5 mm."""
    drawn = np.random.default_rng([seed, 0]).uniform([-5, -5, -5, 0, 0], 5)
    return HiddenErrors(*drawn.round(2).tolist())


def hidden_errors(settings: Iterable[str], seed: int) -> HiddenErrors:
    """From NAME=NUMBER settings. The word `random` draws the rig's errors from `seed`."""
    values: dict[str, float] = {}
    for setting in settings:
        name, _, text = setting.partition("=")
        if setting == "random":
            values = dict(zip(_RANGES, random_errors(seed).geometric, strict=False)) | values
            continue
        if name not in _RANGES:
            hint = nearest_hint(name, [*_RANGES, "random"])
            raise InputError(f"{show(name)} is no error of the virtual rig", hint, key="--hidden")
        low, high = _RANGES[name]
        try:
            values[name] = float(text)
        except ValueError:
            values[name] = math.nan
        if not low <= values[name] <= high:
            remedy = f"Write {name}=NUMBER, from {low:g} to {high:g}."
            raise InputError(f"{show(setting)} will not do", remedy, key="--hidden")
    return HiddenErrors(**values)


def virtual_readings(
    model: PieceModel, hidden: HiddenErrors, seed: int, tape_mm: float = READING_MM
) -> Readings:
    """Each station is misread by up to `tape_mm`, either way."""
    random = np.random.default_rng([seed, 1])
    stations = model.stations(np.array([*hidden.geometric, 0.0]))
    stations += random.uniform(-tape_mm, tape_mm, len(stations))

    def repeated(value: float) -> tuple[float, ...]:
        scatter = random.uniform(-_REPEAT_SCATTER, _REPEAT_SCATTER, _REPEATS)
        return tuple((value * (1 + scatter)).round(1).tolist())

    return {
        **{
            f"corners.{mark.name}": (round(x, 1),)
            for mark, x in zip(model.marks, stations.tolist(), strict=True)
        },
        "loaded_turns.carriage": (hidden.carriage_loss,),
        "loaded_turns.mandrel": (hidden.mandrel_loss,),
        "tow.tilt": repeated(math.degrees(math.atan(math.sinh(hidden.friction * math.pi / 2)))),
        "tow.width": repeated(hidden.width),
        "tow.tension": repeated(hidden.tension),
    }
