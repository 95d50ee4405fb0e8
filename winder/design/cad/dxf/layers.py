"""What a layer's name says of its lines, and the layers that the flags name."""

import re

from winder import limits
from winder.design.cad.dxf.sheet import Sheet
from winder.design.cad.questions import Choice, Question, Unanswered, ask, choices
from winder.design.text import nearest_hint, show
from winder.errors import InputError

_LINKS = re.compile(
    r"link|stirr|strp|shear|\btow\b|w-?frp|\bties\b|hoop|b(ü|ue)gel|estrib|[eé]trier|staffe|cerco",
    re.IGNORECASE,
)
_OUTLINE = re.compile(r"outline|beam|conc|contour|profile|elevation|formwork", re.IGNORECASE)
_NOTES = re.compile(r"dim|text|label|note|anno|hatch|defpoints|leader", re.IGNORECASE)
_SETTING_OUT = re.compile(r"grid|axis|axes|cent(er|re)|border|title|ttlb", re.IGNORECASE)


def shown(sheet: Sheet) -> list[str]:
    return [name for name in sheet.layers if name not in sheet.hidden_layers]


def plain(sheet: Sheet) -> list[str]:
    """The layers that may hold the beam or its bars: all that show, if none seems to."""
    names = shown(sheet)
    return [
        name for name in names if not _NOTES.search(name) and not _SETTING_OUT.search(name)
    ] or names


def named_for_links(layers: list[str]) -> list[str]:
    return [name for name in layers if _LINKS.search(name) and not _NOTES.search(name)]


def named_for_outline(layers: list[str]) -> list[str]:
    return [name for name in layers if _OUTLINE.search(name) and not _LINKS.search(name)]


def layer_named(sheet: Sheet, name: str, flag: str) -> str:
    for layer in sheet.layers:
        if layer.lower() == name.lower():
            return layer
    hint = nearest_hint(name, sheet.layers)
    raise InputError(f"nothing is drawn on layer {show(name)}", hint, key=flag)


def flagged_links(sheet: Sheet, flags: tuple[str, ...]) -> dict[str, int | None]:
    """The layers that --links names, each with its links' layers of tow if given."""
    links: dict[str, int | None] = {}
    for flag in flags if flags != ("none",) else ():
        name, equals, count = flag.partition("=")
        if equals and not (
            re.fullmatch("[0-9]{1,3}", count) and 0 < int(count) <= limits.MAX_LAYERS
        ):
            remedy = f"Write LAYER=N, with N from 1 to {limits.MAX_LAYERS}."
            raise InputError(f"{show(count)} is not a number of layers", remedy, key="--links")
        links[layer_named(sheet, name, "--links")] = int(count) if equals else None
    return links


def which_links(problem: str, layers: list[str]) -> Unanswered:
    options = (*choices(layers), Choice("none", "None: read the concrete alone"))
    question = Question("links", "Which layers hold the links?", options, takes_several=True)
    return ask(question, problem, "Name each with --links LAYER, or give --links none.")
