"""Changing keys in TOML text, and nothing else in it."""

import re
import tomllib
from collections.abc import Sequence
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Item, Table

from winder.design.units import LENGTH
from winder.errors import InputError
from winder.text import number
from winder.views.editor.requests import KeyEdit

_GAP = r"(?:^[ \t]*(?:#.*)?\n)*+"
_HEADER = re.compile(rf"({_GAP})(^[ \t]*\[\[?[\w. \t-]+\]\]?[ \t]*(?:#.*)?$)", re.MULTILINE)
_MARK = "#\N{OBJECT REPLACEMENT CHARACTER}"
_MARKED = re.compile(rf"(?:^\n)*+^(.*) {_MARK}(\d+)$", re.MULTILINE)
_LONGEST_LINE = 80
# Kept as tables of their own, as the examples write them. All others are written inline.
_BLOCK_LISTS = {"links", "bar", "helix", "point", "spread"}


def edit_text(text: str, edits: Sequence[KeyEdit]) -> str:
    """Comments, order, layout and all other keys stay. Raises InputError if they cannot."""
    try:
        expected = tomllib.loads(text)
        bare, gaps, tail = _lift_comments(text)
        document = tomlkit.parse(bare)
        for edit in edits:
            value = _in_same_unit(expected, edit) if edit.keep_unit else edit.value
            if _change_data(expected, edit.path, value):
                _change_item(document, edit.path, value)
        edited = _restore_comments(document.as_string(), gaps, tail)
        if repr(_settled(tomllib.loads(edited))) == repr(_settled(expected)):
            return edited
    except (ValueError, LookupError, TypeError, AttributeError, tomlkit.exceptions.TOMLKitError):
        pass
    raise InputError("this change does not fit the file as it is written", "Make it under File.")


def _settled(value: Any) -> Any:
    """For comparing: in one order, and without the empty lists and tables that TOML may drop."""
    if isinstance(value, dict):
        inner = ((key, _settled(value[key])) for key in sorted(value))
        return {key: each for key, each in inner if each not in ([], {})}
    return [_settled(each) for each in value] if isinstance(value, list) else value


def _lift_comments(text: str) -> tuple[str, list[str], str]:
    """To tomlkit, the comments above a table are the end of the one before, and share its fate."""
    gaps: list[str] = []

    def lift(header: re.Match[str]) -> str:
        gaps.append(header[1])
        return f"{header[2]} {_MARK}{len(gaps) - 1}"

    lines = _HEADER.sub(lift, text.removesuffix("\n") + "\n").splitlines(keepends=True)
    end = len(lines)
    while end and re.fullmatch(r"\s*(#.*)?\n", lines[end - 1]):
        end -= 1
    return "".join(lines[:end]), gaps, "".join(lines[end:])


def _restore_comments(text: str, gaps: list[str], tail: str) -> str:
    text = re.sub(r"(?m)(?<=[^\n]\n)(?=\[\[?[\w.]+\]\]?$)", "\n", text)  # above a new table
    return _MARKED.sub(lambda header: gaps[int(header[2])] + header[1], text).rstrip() + "\n" + tail


def _in_same_unit(data: Any, edit: KeyEdit) -> Any:
    try:
        for key in edit.path:
            data = data[key]
    except (LookupError, TypeError):
        return edit.value
    unit = re.search(r"(\s*(?:[a-zA-Z]+\.?|['\"″′]))\s*$", data) if isinstance(data, str) else None
    size_mm = unit and LENGTH.read_or_none(f"1{unit[1]}")
    return f"{number(edit.value / size_mm, 5)}{unit[1]}" if unit and size_mm else edit.value


def _change_data(node: Any, path: Sequence[str | int], value: Any) -> bool:
    """Whether anything changed."""
    key, *rest = path
    is_there = key in node if isinstance(node, dict) else 0 <= int(key) < len(node)
    if rest and is_there:
        return _change_data(node[key], rest, value)
    if value is None:
        if is_there:
            del node[key]
        return is_there
    value = _nested(rest, value)
    if is_there and node[key] == value and isinstance(node[key], bool) == isinstance(value, bool):
        return False
    if is_there or isinstance(node, dict):
        node[key] = value
    else:
        node.append(value)
    return True


def _nested(path: Sequence[str | int], value: Any) -> Any:
    for key in reversed(path):
        value = {key: value} if isinstance(key, str) else [value]
    return value


def _change_item(document: Any, path: Sequence[str | int], value: Any) -> None:
    node, depth = document, 0
    for depth, key in enumerate(path):
        is_there = key in node if isinstance(key, str) else key < len(node)
        if not is_there or depth == len(path) - 1:
            break
        node = node[key]
    if value is None:
        _delete(node, key)
        return
    value = _nested(path[depth + 1 :], value)
    is_block = not isinstance(node, Array | InlineTable) and (
        isinstance(node, AoT) or depth == 0 or key in _BLOCK_LISTS
    )
    item = (
        _block(value) if is_block else _inline(value, may_break=not isinstance(node, InlineTable))
    )
    if is_there or isinstance(key, str):
        node[key] = item
    else:
        node.append(item)


def _delete(node: Any, key: Any) -> None:
    """A key with a comment becomes a comment itself, so that the user's words are not lost."""
    item = node.item(key) if isinstance(node, Table) else None
    del node[key]
    if isinstance(item, Item) and not isinstance(item, Table | AoT) and item.trivia.comment:
        value = " ".join(item.as_string().split())[:_LONGEST_LINE]
        node.add(tomlkit.comment(f"{key} = {value}  {item.trivia.comment}"))


def _block(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.table()
        for key, inner in value.items():
            table[key] = _block(inner) if key in _BLOCK_LISTS else _inline(inner)
        return table
    if value and isinstance(value, list) and all(isinstance(each, dict) for each in value):
        return AoT([_block(each) for each in value])
    return _inline(value)


def _inline(value: Any, *, may_break: bool = True) -> Any:
    text = _spelled(value)
    if may_break and isinstance(value, list) and len(text) > _LONGEST_LINE:
        text = "[\n" + "".join(f"    {_spelled(each)},\n" for each in value) + "]"
    return tomlkit.value(text)


def _spelled(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{tomlkit.key(key).as_string()} = {_spelled(each)}" for key, each in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_spelled, value))}]"
    return str(tomlkit.item(value).as_string())
