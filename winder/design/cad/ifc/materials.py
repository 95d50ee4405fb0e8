"""Materials as property sets: a design's keys, in a design's units."""

from typing import Any

from winder.design.materials import (
    BarMaterial,
    Material,
    ResinMaterial,
    TowMaterial,
    shipped_materials,
)

_MODELS: dict[str, type[Material]] = {
    "bar": BarMaterial,
    "tow": TowMaterial,
    "resin": ResinMaterial,
}


def as_properties(material: Material) -> dict[str, Any]:
    values = material.model_dump(exclude_none=True) | {"assumed": " ".join(material.assumed)}
    return {key: value for key, value in values.items() if value != ""}


def material_in(kind: str, properties: dict[str, Any] | None) -> str | dict[str, Any] | None:
    """The catalogue's name, if the values are still the catalogue's; or else a table of them."""
    model = _MODELS[kind]
    values = {key: value for key, value in (properties or {}).items() if key in model.model_fields}
    name = str(values.get("name"))
    shipped = shipped_materials(kind).get(name)
    if shipped and as_properties(model.model_validate(shipped)) == values:
        return name
    if "assumed" in values:
        values["assumed"] = str(values["assumed"]).split()
    return values or None
