"""Wording what pydantic found as key, problem and remedy."""

from collections.abc import Iterator
from typing import NamedTuple

from pydantic_core import ErrorDetails

from winder.design.key_advice import advice_for
from winder.design.text import nearest_hint, printable, show


class Fault(NamedTuple):
    key: str
    problem: str
    remedy: str


_A_TABLE = ("is not a table", "Write a [table] with one pair of brackets, or {{ key = value }}.")
_A_LIST = ("is not a list", "Write [a, b], or for tables two pairs of brackets, as in [[links]].")
_A_FLAG = ("is not true or false", "Write one of them, without quotes.")
_WORDING = {
    "float_type": ("is not a number", "Give a number, without quotes or a unit."),
    "finite_number": ("is not a finite number", "Give the real value."),
    "int_type": ("is not a whole number", "Give one, without quotes or a decimal point."),
    "bool_type": _A_FLAG,
    "bool_parsing": _A_FLAG,
    "string_type": ("is not text", "Put it in quotes."),
    "string_too_short": ("is empty", "Fill it in."),
    "string_too_long": ("is too long", "Keep it to {max_length} characters."),
    "string_pattern_mismatch": (
        "cannot be an id",
        "Use up to 32 letters (A to Z), digits and - _ . with a letter or digit first.",
    ),
    "greater_than": ("is too small", "Make it more than {gt:g}."),
    "greater_than_equal": ("is too small", "Make it at least {ge:g}."),
    "less_than": ("is too large", "Make it less than {lt:g}."),
    "less_than_equal": ("is over the limit of {le:g}", "Check its unit, or make it smaller."),
    "too_short": ("of {actual_length} is too short", "Give at least {min_length}."),
    "too_long": ("is over the limit of {max_length} entries", "Give fewer."),
    "model_type": _A_TABLE,
    "dict_type": _A_TABLE,
    "tuple_type": _A_LIST,
    "list_type": _A_LIST,
}


def word_faults(errors: list[ErrorDetails]) -> Iterator[Fault]:
    """One fault for each error, less those that only follow from an earlier one."""
    seen: set[tuple[int | str, ...]] = set()
    for error in errors:
        place = error["loc"]
        if error["type"] == "default_factory_not_called":
            continue
        if error["type"] == "too_short" and place in seen:
            continue  # the list is short only because its entries were refused
        seen.update(place[:length] for length in range(len(place)))
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place)
        details = error.get("ctx", {})
        if error["type"] == "refusal":
            yield Fault(_join(key, details["key"]), details["problem"], details["remedy"])
        elif error["type"] == "unknown":
            for name in details["keys"]:
                yield Fault(_join(key, name), "unknown key", advice_for(name, details["known"]))
        else:
            yield Fault(_join(key, ""), *_word(error))


def _join(key: str, inner: str) -> str:
    return printable(f"{key}.{inner}".strip("."), 100)


def _word(error: ErrorDetails) -> tuple[str, str]:
    kind, value, details = error["type"], error["input"], error.get("ctx", {})
    if kind == "missing":
        last = error["loc"][-1]
        if isinstance(last, int):
            return "this is missing", "The list needs another value."
        if error["loc"] == ("beam", "depth"):
            return "this is missing", "Add it, or have `winder size` choose it for the loads."
        return "this is missing", f"Add {last}; `winder init` writes an example."
    if kind in ("literal_error", "enum"):
        choices = details["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        word = value if isinstance(value, str) else ""
        return f"{show(value)} is not one of the choices", nearest_hint(word, choices)
    if isinstance(value, float) and value != value:
        kind = "finite_number"
    if kind in _WORDING:
        problem, remedy = (part.format(**details) for part in _WORDING[kind])
        return f"{show(value)} {problem}", remedy
    return f"{show(value)} will not do", error["msg"].replace("Input should", "It must") + "."
