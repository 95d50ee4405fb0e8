"""Numbers and units as people write them in cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from winder import limits
from winder.design.tables.sheet import Cell
from winder.design.units import LENGTH

MM_PER_UNIT = {
    "mm": Decimal(1),
    "cm": Decimal(10),
    "m": Decimal(1000),
    "in": Decimal("25.4"),
    "ft": Decimal("304.8"),
}
_SPELLINGS = {
    "mm": r"mm|millimet(?:re|er)s?",
    "cm": r"cm|centimet(?:re|er)s?",
    "m": r"m|met(?:re|er)s?",
    "in": r"in|inch|inches|\"|″|''",
    "ft": r"ft|foot|feet|'|′",
}
_NUMBER = re.compile(r"([+-]?)([\d.,](?:[\d.,' ]*[\d.,])?)([eE][+-]?\d{1,3})? ?(\D*)", re.ASCII)
_FEET_OR_FRACTION = re.compile(
    r"""(\d+ ?(['′’]|ft)[ -]*\d|[\d -]*(\d/\d|[½¼¾⅛⅜⅝⅞])).*(["″”]|in\.?)$"""
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
# Thousands are in groups of three, parted by anything but the decimal mark.
_WRITTEN_WITH = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+)(?:[{mark}](\d*))?")
    for mark, other in (".,", ",.")
}


def unit_named(text: str) -> str | None:
    word = text.strip().lower().removesuffix(".")
    return next((unit for unit, ways in _SPELLINGS.items() if re.fullmatch(ways, word)), None)


@dataclass(frozen=True)
class Written:
    """A cell's number, read with a decimal point and with a decimal comma where each fits."""

    by_mark: dict[str, Decimal]
    digits: str
    unit: str | None
    typed: bool

    @property
    def doubtful_mark(self) -> str | None:
        """The mark in a number such as 1,250, which may part decimals or thousands."""
        match = _EITHER_WAY.fullmatch(self.digits)
        return match[1] if match and len(self.by_mark) == 2 else None

    def too_long_as_thousands(self, unit: str) -> bool:
        return max(map(abs, self.by_mark.values())) * MM_PER_UNIT[unit] > limits.MAX_LENGTH_MM


def parse_number(cell: Cell) -> Written | None:
    if not cell.doubt and _FEET_OR_FRACTION.match(cell.text[:60]):
        mm = LENGTH.read_or_none(cell.text)
        return (
            None
            if mm is None
            else Written({".": Decimal(str(mm)) / MM_PER_UNIT["in"]}, "", "in", True)
        )
    match = _NUMBER.fullmatch(cell.text) if len(cell.text) <= 60 and not cell.doubt else None
    if not match:
        return None
    sign, digits, exponent, suffix = match.groups("")
    unit = unit_named(suffix) if suffix else None
    if suffix and not unit:
        return None
    by_mark = {}
    for mark in "." if cell.typed else ".,":
        parts = _WRITTEN_WITH[mark].fullmatch(digits)
        if parts and (parts[1] or parts[2]) and not (exponent and not parts[1].isdigit()):
            whole = re.sub(r"\D", "", parts[1])
            by_mark[mark] = Decimal(f"{sign}{whole}.{parts[2] or 0}{exponent}")
    return Written(by_mark, digits, unit, cell.typed) if by_mark else None


class DecimalMarks:
    """Settles numbers such as 1,250 from the rest of their table, where that leaves no doubt."""

    def __init__(self, numbers: Iterable[tuple[Written, str | None]], stated: str | None) -> None:
        """`numbers` come with their units, None for counts; `stated` is the user's word."""
        self._stated = stated
        self._seen: set[str] = set()
        self._three_places = False
        for number, unit in numbers:
            mark = number.doubtful_mark
            if mark and unit and number.too_long_as_thousands(unit):
                self._seen.add(mark)
                self._three_places = True
            elif len(number.by_mark) == 1 and not number.typed:
                self._seen.update(number.by_mark)
                self._three_places |= bool(re.search(r"[.,]\d{3,}$", number.digits))

    def value(self, number: Written, unit: str | None) -> Decimal | None:
        """None if the number can be read in two ways, or not in the stated one."""
        if self._stated and not number.typed:
            return number.by_mark.get(self._stated)
        mark = number.doubtful_mark
        if mark is None:
            return next(iter(number.by_mark.values()))
        # Beside 7,5 a hand may still type 1,250 mm and mean thousands.
        likely = mark == "." or self._three_places or unit not in ("mm", None)
        return number.by_mark[mark] if self._seen == {mark} and likely else None
