"""What to say of an unknown key that is a real word: the nearest spelling would mislead."""

import re

from winder.design.link_notes import TWO_LEGS
from winder.design.text import nearest_hint

_ONE_BY_ONE = "Write a [[bar]] table for each bar: those take y, depth, from, to and fitted_after."
# A key that tells which table it is (or none, for any), the words, and the advice.
_ADVICE = (
    ("", r"(n|no_of|num|number_of)?_?legs?(_count)?", f"Delete it. {TWO_LEGS}"),
    ("", r"units?", 'Plain numbers are mm, MPa and kN. Give other units value by value: "8 in".'),
    (
        "pattern",
        r"count|number|n|no|qty|quantity|spacings",
        'For links by count, write pattern = "zones" with from and zones = ["10 @ 100"].',
    ),
    (
        "pattern",
        r"(bar_|link_)?(dia|diameter|size|area)|bar",
        "A wound link has no bar size: its strength is in its layers of tow.",
    ),
    ("pattern", r"top|bottom", 'List single links with pattern = "list" and at = [{ top, ... }].'),
    ("pattern", r"start|first|begin", 'Did you mean "from"?'),
    ("pattern", r"end|last|until", 'Did you mean "to"?'),
    ("pattern", r"type|kind", 'Did you mean "pattern"?'),
    ("pattern", r"turns|wraps|plies", "Give the turns of tow in each link as layers."),
    ("pattern", r"(bend_|inner_)?radius", 'Did you mean "corner_radius"?'),
    ("cover", r"h|height|overall_depth", 'Did you mean "depth"?'),
    ("cover", r"b|bw|breadth|web_width", 'Did you mean "width"?'),
    ("cover", r"d|effective_depth", "Give the overall depth as depth; the bars fix the other."),
    ("cover", r"span|clear_span", "Give the whole length as length, and loading.supports."),
    ("cover", r"top_width|width_top", "For a V-shaped web, give width and bottom_width."),
    ("cover", r"width_bottom|soffit_width", 'Did you mean "bottom_width"?'),
    ("cover", r"radius", "For a round member, give its diameter."),
    ("cover", r"flange_\w+", "Write flange = { width = 800, depth = 80 }."),
    ("cover", r"\w+_cover|cover_\w+", f"One cover serves all faces. {_ONE_BY_ONE}"),
    ("top_removed", r"from|to|fitted_after|curtail\w*|sides?|middle|rows|layers", _ONE_BY_ONE),
    ("top_removed", r"dia|size", 'Did you mean "diameter"?'),
    ("fitted_after", r"start|end|length|x|curtail\w*", "Give its ends' stations as from and to."),
    ("fitted_after", r"z|height|level", "Give depth, measured down from the beam's top."),
    ("fitted_after", r"count|number|n", "Each bar has a [[bar]] table of its own."),
    ("helix", r"stirrups?|ties|spirals?|zones?", "Write each run of them as a [[links]] table."),
)
_UNIT_SUFFIX = r"(\w+)_(?:mm|cm|m|in|ft|mpa|gpa|psi|ksi|kn|kip|deg)"


def advice_for(name: str, known: list[str]) -> str:
    if name in ("format", "name", "catalogue") and name not in known:
        return "Move it to the top of the file, above the first [table]."
    word = re.sub(r"[- ]", "_", name.lower()[:80])
    if word not in known:
        for table, words, advice in _ADVICE:
            if (not table or table in known) and re.fullmatch(words, word):
                return advice
        if (suffixed := re.fullmatch(_UNIT_SUFFIX, word)) and suffixed[1] in known:
            return f"Name it {suffixed[1]}, and put any other unit than ours in its value."
    return nearest_hint(name, known)
