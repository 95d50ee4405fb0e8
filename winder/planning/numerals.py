"""Fixed-point numbers as text, many times faster than formatting them one by one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from winder.arrays import Floats

_BATCH = 20_000
_NOTHING = 0  # a cell that holds no character


class Column(NamedTuple):
    prefix: str
    values: Floats  # (n,)
    decimals: int


def format_rows(*columns: Column) -> list[str]:
    """One line per row, with no exponent and no idle zero or point."""
    lines: list[str] = []
    for start in range(0, len(columns[0].values), _BATCH):
        rows = slice(start, start + _BATCH)
        cells = [_cells(column._replace(values=column.values[rows])) for column in columns]
        table = np.vstack([*cells, np.full_like(cells[0][:1], ord("\n"))]).T
        lines += table[table != _NOTHING].tobytes().decode("ascii").splitlines()
    return lines


def _cells(column: Column) -> NDArray[np.uint8]:
    """(places in the text, n): the character codes of n values."""
    scaled = np.rint(column.values * 10**column.decimals).astype(np.int64)
    rest = np.abs(scaled)
    needed = np.zeros(len(rest), dtype=bool)
    from_right = []
    for _ in range(column.decimals):
        rest, digit = np.divmod(rest, 10)
        needed = needed | (digit > 0)
        from_right.append((digit + ord("0")) * needed)
    from_right.append(ord(".") * needed)
    needed = np.ones_like(needed)
    while needed.any():
        rest, digit = np.divmod(rest, 10)
        from_right.append((digit + ord("0")) * needed)
        needed = rest > 0
    from_right.append(ord("-") * (scaled < 0))
    from_right += [np.full_like(rest, ord(letter)) for letter in reversed(column.prefix)]
    return np.array(from_right[::-1], dtype=np.uint8)
