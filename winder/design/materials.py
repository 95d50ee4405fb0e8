"""Bars, tows and resins, given by catalogue name or in full."""

import math
import re
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from winder.design.shipped import shipped_files
from winder.design.sources import Sources
from winder.design.table import (
    KG_PER_M3,
    MM,
    MM2,
    MPA,
    Flag,
    Number,
    Positive,
    Table,
    check_format,
    refusal,
    validate,
)
from winder.design.text import nearest_hint, printable, show
from winder.design.toml_file import read_toml
from winder.errors import InputError

CATALOGUE_FORMAT = 1
DEFAULT_TOW = "carbon-50k-wet"

Entries = dict[str, dict[str, Any]]


def _in_unit(unit: str, mistaken: str, least: float, most: float = math.inf) -> AfterValidator:
    """Data sheets often use a unit a thousand times larger than ours, or else psi."""

    def check(value: float) -> float:
        if value < least:
            raise refusal(f"{value:g} is too small", f"Give it in {unit}, not {mistaken}.")
        if value > most:
            raise refusal(f"{value:g} is too large", f"Give it in {unit}, not psi or Pa.")
        return value

    return AfterValidator(check)


Modulus = Annotated[Positive, MPA, _in_unit("MPa", "GPa", 1000, 1.2e6)]
Strength = Annotated[Positive, MPA, _in_unit("MPa", "GPa", 10, 10_000)]
Density = Annotated[Positive, KG_PER_M3, _in_unit("kg/m³", "g/cm³", 100)]


class Material(Table):
    name: Annotated[str, Field(max_length=200)] = "custom"
    """Shown in the bill of materials."""
    source: str = ""
    """Where its figures come from."""
    assumed: tuple[str, ...] = ()
    """The keys whose values nobody has measured."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        keys = [key for key in type(self).model_fields if key not in Material.model_fields]
        for key in self.assumed:
            if key not in keys:
                raise refusal(f"there is no key {show(key)}", nearest_hint(key, keys), "assumed")
        return self


class BarMaterial(Material):
    area: Annotated[Positive, MM2]
    """Of one bar, in mm²."""
    modulus: Modulus
    """In tension."""
    strength: Strength
    """In tension."""
    diameter: Annotated[float, Field(strict=True, ge=0.1, le=1000), MM] | None = None
    """Of the bar that has this area; other sizes scale from it."""

    @property
    def rupture_strain(self) -> float:
        return self.strength / self.modulus

    def area_mm2(self, diameter_mm: float) -> float:
        """One bar's area. A catalogue entry for another size scales with the diameter."""
        return self.area * (diameter_mm / (self.diameter or diameter_mm)) ** 2


class TowMaterial(Material):
    fibre_area: Annotated[float, Field(strict=True, ge=0.001, le=1000), MM2]
    """Of the fibre in one tow, in mm²."""
    modulus: Modulus
    """Of the fibre."""
    strength: Strength
    """Of the fibre, in tension."""
    density: Density
    """Of the fibre."""
    fibre_fraction: Annotated[float, Field(strict=True, ge=0.05, lt=1)]
    """By volume, cured."""
    width: Annotated[float, Field(strict=True, ge=0.1, le=1000), MM]
    """As laid."""
    prepreg: Flag = False
    """It comes with its resin, so there is none to mix."""
    resin: str | None = None
    """The catalogue's resin that goes with it, unless the design names another."""

    @property
    def layer_area_mm2(self) -> float:
        return self.fibre_area / self.fibre_fraction

    @property
    def layer_thickness_mm(self) -> float:
        return self.layer_area_mm2 / self.width


class ResinMaterial(Material):
    modulus: Annotated[Positive, MPA, _in_unit("MPa", "GPa", 100)]
    """Cured."""
    strength: Annotated[Positive, MPA]
    """Cured, in tension."""
    density: Density
    """Mixed."""
    cure_hours: Positive
    """How long it takes to cure, in hours."""
    cure_celsius: Number
    """The temperature of that cure, in °C."""
    pot_life: Annotated[float, Field(strict=True, ge=0.01, le=1e6)] | None = None
    """In minutes. If left out, the machine profile's."""
    mix_ratio: Positive | None = None
    """Parts of hardener to 100 of resin, by weight."""
    prepreg: Flag = False
    """It comes in a pre-preg tow."""


class _CatalogueFile(Table):
    format: int
    bar: Entries = Field(default_factory=dict)
    tow: Entries = Field(default_factory=dict)
    resin: Entries = Field(default_factory=dict)


# Resins come before the tows that name them.
_MODELS: dict[str, type[Material]] = {
    "bar": BarMaterial,
    "resin": ResinMaterial,
    "tow": TowMaterial,
}


@cache
def shipped_materials(kind: str) -> Entries:
    entries: Entries = {}
    for path in shipped_files("materials").values():
        entries |= read_toml(path).get(kind, {})
    return {name: {"name": name, **entry} for name, entry in entries.items()}


def _plain(name: str) -> str:
    """Letter case, spaces and dashes do not tell names apart: "Aslan 200" is aslan-200."""
    return re.sub(r"[\s_-]+", "-", name.strip().lower())


def _entries(kind: str, context: Any) -> Entries:
    return shipped_materials(kind) | (
        context.catalogue.get(kind, {}) if isinstance(context, Sources) else {}
    )


def _expand(kind: str, value: Any, entries: Entries) -> Any:
    """A name, or a table with a `base`, as a whole table. `entries` are by plain name."""
    if isinstance(value, str):
        if _plain(value) not in entries:
            problem = f"there is no {kind} {show(value)} in the catalogue"
            raise LookupError(problem, nearest_hint(value, list(entries)))
        return entries[_plain(value)]
    if isinstance(value, dict) and "base" in value:
        base = _expand(kind, str(value["base"]) if isinstance(value["base"], str) else "", entries)
        changes = {key: inner for key, inner in value.items() if key != "base"}
        assumed = [key for key in base.get("assumed", ()) if key not in changes]
        if isinstance(changes.get("assumed"), list):
            assumed += [key for key in changes.pop("assumed") if key not in assumed]
        return base | {"name": f"{base['name']}, changed"[:200], "assumed": assumed} | changes
    return value


def _look_up(kind: str, value: Any, info: ValidationInfo) -> Any:
    try:
        return _expand(kind, value, _entries(kind, info.context))
    except LookupError as error:
        raise refusal(*error.args) from error


def resin_of(tow: Any, info: ValidationInfo) -> Any:
    """The name of the resin that goes with a tow, as the design gives it, if it has one."""
    try:
        tow = _expand("tow", tow or DEFAULT_TOW, _entries("tow", info.context))
    except LookupError:
        return None  # the tow's own check reports it
    return tow.get("resin") if isinstance(tow, dict) else getattr(tow, "resin", None)


def read_catalogues(names: Any, info: ValidationInfo) -> None:
    """Add the user's catalogue files to those that this design's materials are looked up in."""
    sources = info.context
    names = names if isinstance(names, list) else [names]
    if not isinstance(sources, Sources) or not all(isinstance(name, str) for name in names):
        remedy = 'In a design file, write catalogue = "materials.toml", or a list of such paths.'
        raise refusal("this does not name catalogue files", remedy, "catalogue")
    for name in names:
        _read_catalogue(sources.find(name, "catalogue"), sources)


def _read_catalogue(path: Path, sources: Sources) -> None:
    data = read_toml(path)
    check_format(data, CATALOGUE_FORMAT, path)
    validate(_CatalogueFile, data, path)
    for kind, model in _MODELS.items():
        entries = sources.catalogue[kind] = _entries(kind, sources)
        for name, entry in data.get(kind, {}).items():
            key = f"{kind}.{printable(name)}"
            if _plain(name) in entries:
                remedy = f"Give it another; base = {show(name)} starts from that one's values."
                raise InputError("this name is taken", remedy, file=path, key=key)
            try:
                whole = _expand(kind, {"name": name} | entry, entries)
                validate(model, whole, path, sources)
            except LookupError as error:
                raise InputError(*error.args, file=path, key=f"{key}.base") from error
            except InputError as error:
                key = f"{key}.{error.key}"
                raise InputError(error.problem, error.remedy, file=path, key=key) from error
            resins = sources.catalogue.get("resin", {})
            if (resin := whole.get("resin")) and _plain(resin) not in resins:
                problem, hint = (
                    f"there is no resin {show(resin)}",
                    nearest_hint(resin, list(resins)),
                )
                raise InputError(problem, hint, file=path, key=f"{key}.resin")
            entries[_plain(name)] = whole


NamedBar = Annotated[
    BarMaterial, BeforeValidator(partial(_look_up, "bar"), json_schema_input_type=str | BarMaterial)
]
BarChoice = Annotated[NamedBar, Field(default="aslan-200", validate_default=True)]
TowChoice = Annotated[
    TowMaterial,
    BeforeValidator(partial(_look_up, "tow"), json_schema_input_type=str | TowMaterial),
    Field(default=DEFAULT_TOW, validate_default=True),
]
ResinChoice = Annotated[
    ResinMaterial,
    BeforeValidator(partial(_look_up, "resin"), json_schema_input_type=str | ResinMaterial),
    Field(default="tyfo-s", validate_default=True),
]
