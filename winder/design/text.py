"""Decoding the user's text files, and quoting their text in messages."""

import codecs
import difflib
import re
from collections.abc import Iterable
from os import PathLike
from typing import Any, NamedTuple

from winder.errors import InputError

SAVE_AS_UTF8 = "Save the file as UTF-8."

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Decoded(NamedTuple):
    text: str  # with "\n" line ends
    guessed: bool  # it was in some code page, so only its ASCII is certain


def decode(raw: bytes, file: str | PathLike[str]) -> Decoded:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), _unmarked(raw))
    guessed = False
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            problem = f"the file is damaged or cut short ({encoding.upper()}: {error.reason})"
            raise InputError(problem, SAVE_AS_UTF8, file=file) from error
        text, guessed = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    # DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        problem = "this is not a text file, or it is damaged (a zero byte)"
        remedy = "Check that it is the right file, and save it again as UTF-8."
        raise InputError(problem, remedy, file=file, key=f"line {line}")
    return Decoded(text, guessed)


def _unmarked(raw: bytes) -> str:
    head = raw[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def printable(text: str, most: int = 60) -> str:
    """`text` cut short, with anything that a terminal would act on spelled out."""
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text[:most])
    return shown + "..." * (len(text) > most)


def show(value: Any) -> str:
    """A value from a file, as a message quotes it."""
    if isinstance(value, str):
        return f'"{printable(value)}"'
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) > 10**20:
        return "a huge number"
    return printable(str(value))


def shell_word(path: str | PathLike[str]) -> str:
    """A path as it is typed in a command. Double quotes suit Windows and POSIX shells alike."""
    return str(path) if re.fullmatch(r"[\w./\\:+-]+", str(path)) else f'"{path}"'


def listing(names: Iterable[str], most: int = 20) -> str:
    shown = [printable(name) for name in names]
    return ", ".join(shown[:most]) + ", ..." * (len(shown) > most)


def nearest_hint(word: str, known: list[str]) -> str:
    """The one name that `word` misspells, or else all: a name that is merely alike may mislead."""
    nearest = [name for name in known if _letters(name) == _letters(word)]
    nearest = nearest or [name for name in known if _misspells(word, name)]
    if len(nearest) == 1:
        return f"Did you mean {show(nearest[0])}?"
    return f"Use one of: {listing(known, 30)}."


def _letters(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower()[:80])


def _misspells(word: str, name: str) -> bool:
    """By its last letter left off, or a slip in a word. Short words and numbers have no slips."""
    if len(word) > 3 and _letters(word) == _letters(name)[:-1]:
        return True
    typed, meant = (re.findall(r"\d+|[^\W\d_]+", text.lower()[:80]) for text in (word, name))
    return len(typed) == len(meant) > 0 and all(map(_is_slip, typed, meant))


def _is_slip(typed: str, meant: str) -> bool:
    if typed == meant or meant.isdigit() or max(len(typed), len(meant)) < 4:
        return typed == meant
    if sorted(typed) == sorted(meant) and sum(map(str.__ne__, typed, meant)) == 2:
        return True
    changes = difflib.SequenceMatcher(None, typed, meant).get_opcodes()
    slips = sum(max(i2 - i1, j2 - j1) for kind, i1, i2, j1, j2 in changes if kind != "equal")
    return typed[0] == meant[0] and slips <= (2 if len(meant) > 6 else 1)
