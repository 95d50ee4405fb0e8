"""The [[links]] tables: one pattern of links each."""

from typing import Annotated, Any, ClassVar, Literal, Self, cast

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from winder import limits
from winder.design.link_notes import LEAST_NOTED_SPACING_MM, TWO_LEGS, parse_link_note
from winder.design.references import ScheduleFile, follow
from winder.design.sources import Sources
from winder.design.table import DEGREES, MM, Flag, Layers, Size, Station, Table, refusal
from winder.design.text import show
from winder.design.units import LENGTH
from winder.errors import InputError

Angle = Annotated[float, Field(strict=True, gt=0, lt=180), DEGREES]

KEYS_BY_PATTERN: dict[str, list[tuple[str, ...]]] = {
    "vertical": [("from", "to", "spacing")],
    "inclined": [("from", "to", "spacing", "angle")],
    "zigzag": [("from", "to", "spacing"), ("from", "to", "angles")],
    "spiral": [("from", "to", "pitch")],
    "zones": [("from", "zones"), ("from", "zones", "angle")],
    "list": [("at",)],
}


class ListedLink(Table):
    """One link."""

    top: Station
    """The station at the top bars' centres."""
    bottom: Station
    """The station at the bottom bars' centres."""
    layers: Layers | None = None
    """If left out, the pattern's."""
    corner_radius: Size | None = None
    """If left out, the pattern's."""
    angle: Angle | None = None
    """To the beam's axis. It places the bottom, where that is left out or is the top's station."""

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return {"bottom": data["top"]} | data if data.keys() >= {"top", "angle"} else data


class Zone(Table):
    """A run of links, each of which lies one spacing beyond the link before it."""

    count: Annotated[int, Field(strict=True, ge=1, le=limits.MAX_LINKS)]
    """How many links."""
    spacing: Size
    """From the link before."""


def _as_zone(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, dict | Zone):
        return value
    note = parse_link_note(value) if isinstance(value, str) else None
    remedy = 'Write how many links and their spacing, as in "10 @ 100" or "6 @ 8 in".'
    if note is None:
        raise refusal(f"{show(value)} is not a zone", remedy)
    if note.legs not in (None, 2):
        raise refusal(f"{show(value)} asks for {note.legs} legs", TWO_LEGS)
    if note.count is None:
        raise refusal(f"{show(value)} does not say how many links there are", remedy)
    if note.counts_spaces:
        raise refusal(f"{show(value)} counts spaces, and a zone counts links", remedy)
    if note.bar_size and not note.has_unit and note.spacing < LEAST_NOTED_SPACING_MM:
        problem = f"the spacing in {show(value)} looks like cm or inches"
        raise refusal(problem, 'Add its unit, as in "10 Ø8 @ 15 cm".')
    if note.bar_size and isinstance(info.context, Sources):
        info.context.warnings.append(
            f"The bar size in {show(value)} is not used: a wound link's strength is in its layers."
        )
    return {"count": note.count, "spacing": note.spacing}


Zones = Annotated[
    tuple[Annotated[Zone, BeforeValidator(_as_zone, json_schema_input_type=str | Zone)], ...],
    Field(min_length=1, max_length=limits.MAX_LINKS),
]


class LinkPattern(Table):
    """One run of links."""

    pattern: Literal["vertical", "inclined", "zigzag", "spiral", "zones", "list"]
    """How the links are laid out; each pattern takes keys of its own."""
    layers: Layers | None = None
    """Turns of tow in each link."""
    corner_radius: Size | None = None
    """The inner radius. More than the bar's puts a sleeve at each corner."""
    mirror: Flag = False
    """Also reflect these links about mid-length."""
    start: Station | None = Field(default=None, alias="from")
    """The first station."""
    to: Station | None = None
    """The last station that may be used."""
    spacing: Size | None = None
    """From one link's top to the next."""
    angle: Angle | None = None
    """To the beam's axis; below 90 the top is left of the bottom."""
    angles: tuple[Angle, Angle] | None = None
    """A zigzag goes down at the first angle, and back up at the second."""
    pitch: Size | None = None
    """A spiral's advance in one turn."""
    zones: Zones | None = None
    """Runs of links by count and spacing, as in ["10 @ 100", "6 @ 200"]."""
    at: (
        Annotated[tuple[ListedLink, ...], Field(min_length=1, max_length=limits.MAX_LINKS)] | None
    ) = None
    """The links of a list, one by one."""

    reference_keys: ClassVar = tuple(ScheduleFile.model_fields)

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        keys = {key: data[key] for key in cls.reference_keys if key in data}
        if not keys:
            return data
        if data.get("pattern") not in ("list", "zones"):
            raise refusal("only a list is read from a file", 'Set pattern = "list".', min(keys))
        for twice in sorted(data.keys() & {"at", "zones"}):
            raise refusal("the links are given twice", f"Give either {twice} or file.", min(keys))
        from winder.design.tables.schedule import Beside, read_schedule

        if type(keys.get("beam")) is int:
            keys["beam"] = show(keys["beam"])
        table, path = follow(ScheduleFile, keys, info)
        sources = cast(Sources, info.context)
        start = LENGTH.read_or_none(MM.convert(data.get("from"), info))
        if start is None and "from" in data:
            raise refusal(f"{show(data['from'])} is not a station", "Give a number.", "from")
        beside = Beside("layers" in data, start, data.get("mirror") is True)
        links = read_schedule(path, table, beside, sources)
        sources.listed_links += len(links)
        if sources.listed_links > limits.MAX_LINKS:
            problem = f"with this table the design is over the limit of {limits.MAX_LINKS} links"
            raise InputError(problem, "Check that it is the right table.", file=path)
        rest = {key: value for key, value in data.items() if key not in (*keys, "from")}
        return rest | {"pattern": "list", "at": links}

    @model_validator(mode="after")
    def _check(self) -> Self:
        values = {"from": self.start} | {
            key: getattr(self, key)
            for key in ("to", "spacing", "angle", "angles", "pitch", "zones", "at")
        }
        given = {key for key, value in values.items() if value is not None}
        forms = KEYS_BY_PATTERN[self.pattern]
        if wrong := min((given ^ set(form) for form in forms), key=len):
            key = min(wrong)
            problem = "this key does not belong here" if key in given else "this is missing"
            takes = ", or else ".join(" + ".join(form) for form in forms)
            takes += ", or else file" if self.pattern == "list" else ""
            raise refusal(problem, f"The {self.pattern} pattern takes {takes}.", key)
        if self.start is not None and self.to is not None and self.to < self.start:
            raise refusal(f"{self.to:g} is left of from = {self.start:g}", "Swap them.", "to")
        if self.layers is None and (not self.at or any(not link.layers for link in self.at)):
            raise refusal("this is missing", "Say how many layers each link has.", "layers")
        return self
