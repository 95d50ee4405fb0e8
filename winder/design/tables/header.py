"""Finding a table's header, and the units of its columns."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from winder.design.tables.numbers import parse_number, unit_named
from winder.design.tables.sheet import EMPTY, Sheet, column_letters
from winder.design.text import show

ROWS_SEARCHED = 100
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_REMEDY = "Give mm, cm, m, in or ft in brackets, as in Top (mm)."


@dataclass(frozen=True)
class Wanted:
    """A column that a reader looks for."""

    key: str
    names: tuple[str, ...]  # as `split_heading` gives them
    required: bool = True
    is_length: bool = True
    fallbacks: tuple[str, ...] = ()  # vaguer names, taken only if none of `names` is there
    hints: str = ""  # a pattern in the headings that may mean an optional column
    is_station: bool = False
    likeness: float = 0.8  # from which a heading may be one of `names`, misspelt
    is_text: bool = False
    may_be_empty: bool = False  # in a row, though the column is required
    noise: str = ""  # a pattern of what may stand beside a cell's number, such as c/c


@dataclass(frozen=True)
class Column:
    wanted: Wanted
    index: int
    unit: str | None  # as the header states it


@dataclass(frozen=True)
class Header:
    row: int  # -1 if the table has none
    first_data_row: int
    columns: tuple[Column, ...]


@lru_cache(maxsize=1024)
def split_heading(text: str) -> tuple[str, str]:
    """A heading's name as small words, and what stands where a unit would: ("top", "mm")."""
    text = text[:200]
    note = " ".join(_BRACKETS.findall(text)).strip()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", _BRACKETS.sub(" ", text))
    words = re.findall(r'[^\W_]+|["″]', spaced.lower())
    if len(words) > 1 and unit_named(words[-1]):
        note = f"{note} {words.pop()}".strip()
        if len(words) > 1 and words[-1] in ("in", "en"):
            words.pop()
    return " ".join(words), note


def names_in(sheet: Sheet, row: int) -> list[str]:
    return [split_heading(cell.text)[0] if cell.text else "" for cell in sheet.rows[row]]


def _join_two_rows(sheet: Sheet, row: int) -> None:
    """In a header of two rows, a heading that spans both stands in the upper one alone."""
    upper = sheet.rows[row - 1] if row else []
    filled = [place for place, cell in enumerate(upper) if cell.text]
    gaps = [place for place in filled if not sheet.cell(row, place).text]
    if len(filled) > len(gaps) > 0 and not any(map(parse_number, upper)):
        width = range(max(len(upper), len(sheet.rows[row])))
        sheet.rows[row] = [upper[at] if at in gaps else sheet.cell(row, at) for at in width]
        sheet.rows[row - 1] = [EMPTY if at in gaps else cell for at, cell in enumerate(upper)]


def _places(names: list[str], wanted: Wanted) -> list[int]:
    exact = [index for index, name in enumerate(names) if name in wanted.names]
    return exact or [index for index, name in enumerate(names) if name in wanted.fallbacks]


def missing_from(sheet: Sheet, row: int, wanted: Sequence[Wanted]) -> list[Wanted]:
    names = names_in(sheet, row)
    return [column for column in wanted if column.required and not _places(names, column)]


def likeliest_header_row(sheet: Sheet, wanted: Sequence[Wanted]) -> tuple[int, int]:
    """How many required columns the best row lacks, and that row."""
    rows = range(min(len(sheet.rows), ROWS_SEARCHED))
    return min(
        ((len(missing_from(sheet, row, wanted)), row) for row in rows), default=(len(wanted), 0)
    )


def read_header(sheet: Sheet, row: int, wanted: Sequence[Wanted]) -> Header:
    _join_two_rows(sheet, row)
    names = names_in(sheet, row)
    found = []
    for column in wanted:
        places = _places(names, column)
        if len(places) > 1 and not column.is_text:
            letters = " and ".join(map(column_letters, places[:2]))
            problem = f"columns {letters} both give {column.key}"
            raise sheet.error(problem, "Rename or delete one of them.", row, places[1])
        found += [(column, place) for place in places]
    taken = [place for _, place in found]
    for column in wanted:
        if not _places(names, column):
            _refuse_near_miss(sheet, row, column, taken)
    has_units_row = _is_units_row(sheet, row + 1, found)
    columns = tuple(
        Column(column, place, _unit(sheet, row, place, has_units_row) if column.is_length else None)
        for column, place in found
    )
    return Header(row, row + 1 + has_units_row, columns)


def _refuse_near_miss(sheet: Sheet, row: int, wanted: Wanted, taken: list[int]) -> None:
    """An optional column under a slightly wrong name must not pass for an extra one."""
    for above in range(max(row - 1, 0), row + 1):
        for index, name in enumerate(names_in(sheet, above)):
            # The upper row of a two-row header counts where the lower one names nothing.
            if index in taken or (above < row and split_heading(sheet.cell(row, index).text)[0]):
                continue
            long_names = [known for known in wanted.names if len(known) > 4]
            is_hinted = wanted.hints and re.search(wanted.hints, name)
            if is_hinted or difflib.get_close_matches(name, long_names, cutoff=wanted.likeness):
                problem = f"{show(sheet.cell(above, index).text)} may or may not be {wanted.key}"
                remedy = f"Name it {wanted.key} in row {row + 1} if it is, or else unlike that."
                raise sheet.error(problem, remedy, above, index)


def _is_units_row(sheet: Sheet, row: int, found: list[tuple[Wanted, int]]) -> bool:
    if row >= len(sheet.rows) or any(parse_number(sheet.cell(row, place)) for _, place in found):
        return False
    texts = [sheet.cell(row, place).text.strip("()[]") for want, place in found if want.is_length]
    return any(texts) and all(text in ("", "-") or unit_named(text) for text in texts)


def _unit(sheet: Sheet, row: int, place: int, has_units_row: bool) -> str | None:
    note = split_heading(sheet.cell(row, place).text)[1]
    if re.fullmatch(r"(?i)ft\W+in\.?|c/c", note):
        note = ""  # feet and inches are marked in each cell
    unit = unit_named(re.sub(r"(?i)^(in|en) ", "", note))
    if note and not unit:
        raise sheet.error(f"{show(note)} is not a unit of length", _UNIT_REMEDY, row, place)
    below = unit_named(sheet.cell(row + 1, place).text.strip("()[]")) if has_units_row else None
    if unit and below and unit != below:
        problem = f"this says {below}, and the heading above it {unit}"
        raise sheet.error(problem, "Keep the right one.", row + 1, place)
    return unit or below
