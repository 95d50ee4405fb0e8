"""Parsing TOML as editors save it, within the limits."""

import re
import tomllib
from collections.abc import Iterator, Sized
from os import PathLike
from pathlib import Path
from typing import Any

from winder import limits
from winder.design.text import SAVE_AS_UTF8, decode, printable, show
from winder.errors import InputError
from winder.files import read_bytes

# Every alternative may end unclosed, so that the scan never goes back.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+(?:"{3,5})?'
    r"|'''(?:[^']|'(?!''))*+(?:'{3,5})?"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LONG_DOTTED_KEY = re.compile(rf"(?:\.[\w \t-]*+){{{limits.MAX_TOML_NESTING}}}")
# Other code pages, read as the Western one, give runs of accents and stray signs.
_GARBLED = re.compile(r"[^\x00-\x7f]{3}|[^\x00-\x7fÀ-ÿŒœŠšŽž\xa0°²µ±·«»–—‘’“”…€§]")
_REMEDIES = (
    (r"[“”‘’]", 'Type straight quotes ("), not curly ones.'),
    (r"^[^#\"']*[^\x00-\x7f]", "Retype the line: it has an unusual space, dash or letter."),
    (r'"[^"]*\\', 'Write paths with forward slashes, as in "tables/links.csv".'),
    (r"=\s*-?\d+,\d+\s*(#|$)", "Write numbers with a decimal point and no thousands separator."),
    (
        r"=\s*-?[\d.]+ ?[a-zA-Z°%]+\d?\s*(#|$)",
        'Give the number alone, in mm, degrees, MPa or kN. A design also takes "8 in", in quotes.',
    ),
    (r'\d\s*""', "Write inches as in, or put the text in single quotes: '8\"'."),
    (r"^[^\"']*@", 'Put each zone in quotes, as in zones = ["10 @ 100"].'),
    (r"=\s*-?\.\d|\d\.\s*(#|$)", "A number needs a digit on each side of its point, as in 0.5."),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "Write true or false, in small letters."),
    (r"=\s*[A-Za-z]", 'Put text in quotes, as in pattern = "zigzag".'),
    (r"=\s*(#|$)", "Give the key a value, or delete the line."),
)


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_bytes(path, limits.MAX_TOML_BYTES), path)


def parse_toml(raw: bytes, file: str | PathLike[str]) -> dict[str, Any]:
    """Parse the content of `file`, in any encoding that a Windows editor writes."""
    if len(raw) > limits.MAX_TOML_BYTES:
        problem = f"the file is over the limit of {limits.MAX_TOML_BYTES / 1e6:g} MB"
        raise InputError(problem, "Move long lists into tables.", file=file)
    text, guessed = decode(raw, file)
    _check_nesting(text, file)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(str(error), text, guessed, file) from error
    for key, value in _walk(data):
        if isinstance(value, str):
            if guessed and _GARBLED.search(value):
                problem = f"the file's code page is unknown, so {show(value)} may be misread"
                raise InputError(problem, SAVE_AS_UTF8, file=file, key=printable(key))
        elif len(value) > limits.MAX_TOML_ENTRIES:
            problem = f"this is over the limit of {limits.MAX_TOML_ENTRIES} entries"
            raise InputError(problem, "Give fewer.", file=file, key=printable(key))
    return data


def _check_nesting(text: str, file: str | PathLike[str]) -> None:
    """The parser recurses on brackets, and takes quadratic time on a dotted key."""
    bare = _STRING_OR_COMMENT.sub("s", text)
    depth = 0
    for bracket in re.findall(r"[][{}]", bare):
        depth += 1 if bracket in "[{" else -1
        if depth > limits.MAX_TOML_NESTING:
            break
    if depth > limits.MAX_TOML_NESTING or _LONG_DOTTED_KEY.search(bare):
        problem = f"tables or lists are nested over the limit of {limits.MAX_TOML_NESTING} deep"
        raise InputError(problem, "Look for brackets that are never closed.", file=file)


def _syntax_error(reason: str, text: str, guessed: bool, file: str | PathLike[str]) -> InputError:
    place = re.search(r" \(at line (\d+), column \d+\)$", reason)
    if not place:
        remedy = "Check that the file is whole, and that every bracket and quote is closed."
        return InputError(f"not valid TOML ({printable(reason, 100)})", remedy, file=file)
    line = text.split("\n")[int(place[1]) - 1].strip()[:500]
    reason = reason[: place.start()]
    if reason.startswith("Cannot"):
        remedy = "Give each key and table once; a table that repeats has two brackets: [[links]]."
    elif guessed and not line.isascii():
        remedy = SAVE_AS_UTF8
    else:
        fitting = (remedy for pattern, remedy in _REMEDIES if re.search(pattern, line))
        remedy = next(fitting, "Check the brackets, commas and quotes there and just above.")
    problem = f"not valid TOML ({printable(reason)}): {printable(line)}"
    return InputError(problem, remedy, file=file, key=f"line {place[1]}")


def _walk(value: Any, key: str = "") -> Iterator[tuple[str, Sized]]:
    """Every text, list and table with its key, the outer ones first."""
    if isinstance(value, str | list | dict):
        yield key, value
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _walk(inner, f"{key}.{name[:100]}".lstrip("."))
    elif isinstance(value, list):
        for number, inner in enumerate(value, start=1):
            yield from _walk(inner, f"{key}[{number}]")
