"""The new machine profile, with each value marked as measured or assumed."""

import re
from itertools import takewhile

import tomlkit
from tomlkit.items import Item

from winder.calibration.result import Calibration
from winder.design.machine import Machine
from winder.text import one_line

_SUFFIXES = (", calibrated", ", calibrated in practice")
_HEADING = "Written by `winder calibrate`. Each ± holds about 95 times in 100."
_PRACTICE = "PRACTICE: what is marked as measured was read off the virtual rig, not off yours."
_MARK = re.compile(r"(?P<mark>(measured|assumed)(: [^;]*)?)(; |$)")
_SHIPPED_ASSUMPTION = re.compile("copy this file|No measured figures exist")
_LONGEST_NAME = 200


def profile_text(machine: Machine, source: str, calibration: Calibration, practice: bool) -> str:
    """`source` is the text that `machine` was read from. Its remarks on each value are kept."""
    old, document = tomlkit.parse(source), tomlkit.document()
    for line in [_HEADING, *[_PRACTICE] * practice, *_opening_remarks(source)]:
        document.add(tomlkit.comment(line))
    name = machine.name.removesuffix(" (assumed figures)")
    for suffix in _SUFFIXES:
        name = name.removesuffix(suffix)
    document["format"] = machine.format
    document["name"] = name[: _LONGEST_NAME - len(_SUFFIXES[practice])] + _SUFFIXES[practice]

    tables = machine.model_dump(mode="json", exclude={"format", "name"})
    tables["tow"]["friction_min"], tables["tow"]["friction_max"] = machine.tow.friction_range
    new = {value.key: value for value in calibration.values}
    for title, entries in tables.items():
        for key, value in (entries or {}).items():
            mark, remark = _remarks(old.get(title, {}), key)
            if found := new.get(f"{title}.{key}"):
                value, mark = found.value, found.mark
            elif type(value) is not float or title == "firmware":
                mark = ""  # a setting, not a quantity
            if value is not None:
                item = tomlkit.item(
                    int(value) if type(value) is float and value.is_integer() else value
                )
                if comment := "; ".join(filter(None, (mark, remark))):
                    item.comment(comment)
                document.setdefault(title, tomlkit.table()).add(key, item)
    return tomlkit.dumps(document)


def _remarks(table: object, key: str) -> tuple[str, str]:
    """The mark that an earlier calibration left on a value, and the rest of its comment."""
    item = table.item(key) if hasattr(table, "item") and key in table else None  # type: ignore[operator]
    comment = one_line(item.trivia.comment).lstrip("# ") if isinstance(item, Item) else ""
    if marked := _MARK.match(comment):
        return marked["mark"], comment[marked.end() :]
    return "assumed", comment


def _opening_remarks(source: str) -> list[str]:
    opening = takewhile(lambda line: line.startswith("#"), source.splitlines())
    remarks = (one_line(line).lstrip("# ") for line in opening)
    return [
        remark
        for remark in remarks
        if remark not in (_HEADING, _PRACTICE) and not _SHIPPED_ASSUMPTION.search(remark)
    ]
