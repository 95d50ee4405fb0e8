"""Values written with their unit: "8 in", "12'-6\"", "5000 psi", "1.2 kip/ft".

The list of units is closed, and blind to letter case, because builders' usage is not physics':
"lb" is a force, "KN" and "Mpa" are meant well, and feet and inches make one length.
"""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from winder.design.text import show

_INCH_MM, _POUND_N, _GRAVITY = 25.4, 4.4482216152605, 9.80665


class _Unit(NamedTuple):
    size: float  # in N and mm; a mass counts as its weight
    force: int = 0  # powers of each
    length: int = 0
    angle: int = 0

    def per(self, other: "_Unit") -> "_Unit":
        powers = (mine - its for mine, its in zip(self[1:], other[1:], strict=True))
        return _Unit(self.size / other.size, *map(int, powers))


_SPELLINGS = {
    "mm millimetre millimeter millimetres millimeters": _Unit(1, length=1),
    "cm centimetre centimeter centimetres centimeters": _Unit(10, length=1),
    "m metre meter metres meters": _Unit(1000, length=1),
    "in inch inches \" ''": _Unit(_INCH_MM, length=1),
    "ft foot feet '": _Unit(12 * _INCH_MM, length=1),
    "yd yard yards": _Unit(36 * _INCH_MM, length=1),
    "n": _Unit(1, 1),
    "dan": _Unit(10, 1),
    "kn": _Unit(1e3, 1),
    "mn": _Unit(1e6, 1),
    "g": _Unit(_GRAVITY / 1e3, 1),
    "kg kgf": _Unit(_GRAVITY, 1),
    "t tf tonne tonnes": _Unit(_GRAVITY * 1e3, 1),
    "lb lbs lbf": _Unit(_POUND_N, 1),
    "k kip kips": _Unit(_POUND_N * 1e3, 1),
    "plf": _Unit(_POUND_N / (12 * _INCH_MM), 1, -1),
    "klf": _Unit(_POUND_N * 1e3 / (12 * _INCH_MM), 1, -1),
    "pa": _Unit(1e-6, 1, -2),
    "kpa": _Unit(1e-3, 1, -2),
    "mpa": _Unit(1, 1, -2),
    "gpa": _Unit(1e3, 1, -2),
    "psf": _Unit(_POUND_N / (12 * _INCH_MM) ** 2, 1, -2),
    "ksf": _Unit(_POUND_N * 1e3 / (12 * _INCH_MM) ** 2, 1, -2),
    "psi": _Unit(_POUND_N / _INCH_MM**2, 1, -2),
    "ksi": _Unit(_POUND_N * 1e3 / _INCH_MM**2, 1, -2),
    "msi": _Unit(_POUND_N * 1e6 / _INCH_MM**2, 1, -2),
    "pcf": _Unit(_POUND_N / (12 * _INCH_MM) ** 3, 1, -3),
    "° deg degree degrees": _Unit(1, angle=1),
}
_UNITS = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}
_KINDS = {
    (0, 1, 0): "a length",
    (0, 2, 0): "an area",
    (1, 0, 0): "a force",
    (1, -1, 0): "a load per length",
    (1, -2, 0): "a stress",
    (1, -3, 0): "a density",
    (0, 0, 1): "an angle",
}
_PLAIN = str.maketrans(
    {"′": "'", "’": "'", "″": '"', "”": '"', "²": "2", "³": "3", "−": "-", "º": "°", "⁄": "/"}
    | {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
)
_AMOUNT = r"(?:\d+[ -])?\d+/[1-9]\d*|(?:\d+(?:[., ]\d+)*\.?|\.\d+)(?:e[+-]?\d{1,2})?"
_VALUE = rf"([+-]?) ?(?:(\d+) ?(?:'|ft\.?|feet|foot)[ -]*(?=\d))?({_AMOUNT}) ?(.*)"


class UnitError(ValueError):
    """Its arguments are the problem and the remedy."""


@dataclass(frozen=True)
class Measure:
    """A kind of value, and the unit in which a plain number gives it."""

    unit: str
    example: str

    def read(self, text: str) -> float:
        """The value of a number with its unit, in this measure's unit."""
        own = _unit_named(self.unit.lower().translate(_PLAIN))
        assert own
        kind = _KINDS[own[1:]]
        remedy = f'Give a number in {self.unit}, or {kind} with its unit, as in "{self.example}".'
        match = re.fullmatch(_VALUE, plain(text), re.ASCII) if len(text) <= 60 else None
        if not match:
            raise UnitError(f"{show(text)} is not a number", remedy)
        sign, feet, amount, name = match.groups("")
        if not name:
            remedy = f"Write a number in {self.unit} without quotes, or else add its unit."
            raise UnitError(f"{show(text)} has no unit", remedy)
        unit = _unit_named(name)
        if unit is None or (feet and unit != _UNITS["in"]):
            raise UnitError(f"{show(text)} is not a number with a known unit", remedy)
        if unit[1:] != own[1:]:
            found = _KINDS.get(unit[1:], "something else")
            raise UnitError(f"{show(text)} is {found}, not {kind}", remedy)
        in_us_units = bool(re.search(r"psi|ksi|lb|kip|plf|psf", name))
        value = (12 * int(feet or 0) + _amount(amount, text, in_us_units)) * unit.size / own.size
        return float(f"{sign}{value:.12g}")  # 8 in is 203.2, not 203.19999999999999

    def read_or_none(self, value: Any) -> float | None:
        """For a look at a key before it is checked: None unless it is a number, or one in words."""
        if type(value) in (int, float):
            return float(value) if abs(value) < 1e15 else None
        try:
            return self.read(value) if isinstance(value, str) else None
        except UnitError:
            return None


def plain(text: str) -> str:
    """Small letters, single spaces, and plain signs for typographers' ones."""
    return " ".join(text.translate(_PLAIN).lower().split())


def _amount(digits: str, text: str, in_us_units: bool) -> float:
    if fraction := re.fullmatch(r"(?:(\d+)[ -])?(\d+)/(\d+)", digits):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not in_us_units:
        problem = f"{show(text)} is ambiguous: its comma may part decimals or thousands"
        raise UnitError(problem, "Write a decimal point, and no thousands separator.")
    if re.fullmatch(r"[1-9]\d{0,2}([, ])\d{3}(\1\d{3})*(\.\d*)?", digits):
        return float(re.sub("[, ]", "", digits))
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise UnitError(f"{show(text)} is not a number", "Write one number and its unit.") from None


def _unit_named(name: str) -> _Unit | None:
    above, divided, below = re.sub(r" ?/ ?| per ", "/", name).partition("/")
    top, bottom = _power(above), _power(below) if divided else _Unit(1)
    return top.per(bottom) if top and bottom else None


def _power(name: str) -> _Unit | None:
    match = re.fullmatch(r"(sq\.? ?|cu\.? ?)?(\D+?)\.?(?:(?:\^|\*\*)?([23]))?", name)
    unit = _UNITS.get(match[2]) if match else None
    if not match or not unit:
        return None
    power = int(match[3] or {"sq": 2, "cu": 3}.get((match[1] or "")[:2], 1))
    return _Unit(unit.size**power, *(int(part) * power for part in unit[1:]))


LENGTH = Measure("mm", "8 in")
AREA = Measure("mm²", "0.11 in2")
STRESS = Measure("MPa", "5000 psi")
FORCE = Measure("kN", "10 kip")
LINE_LOAD = Measure("kN/m", "1.2 kip/ft")
DENSITY = Measure("kg/m³", "150 pcf")
ANGLE = Measure("degrees", "45 deg")
