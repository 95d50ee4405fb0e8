"""JSON Schemas of the files as users write them, for completion and hints in editors."""

import ast
import inspect
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from winder.design.bars import BottomRow
from winder.design.links import KEYS_BY_PATTERN
from winder.design.machine import Machine
from winder.design.materials import shipped_materials
from winder.design.references import ScheduleFile
from winder.design.schema import Design
from winder.design.table import Table

_MATERIAL_KEYS = {
    "material": "bar",
    "top_material": "bar",
    "bottom_material": "bar",
    "tow": "tow",
    "resin": "resin",
}
_NUMBER_AND_UNIT = r"^\s*[-+−]?\s*[0-9.½¼¾⅛⅜⅝⅞].*[^0-9.,\s][23]?\.?\s*$"


class _TomlSchema(GenerateJsonSchema):
    """TOML has no null, and a title that only repeats its key is noise in an editor."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        if schema.get("default") in (None, ()):
            return self.generate_inner(schema["schema"])
        return super().default_schema(schema)

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        result = super().model_schema(schema)
        model = schema["cls"]
        for base in model.__mro__[: model.__mro__.index(Table)]:
            for name, text in _field_docstrings(base).items():
                key = model.model_fields[name].alias or name
                result["properties"][key]["description"] = text
        return result

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        result = super().tuple_schema(schema)
        if "prefixItems" in result:  # newer than the draft that editors know
            result["items"] = result.pop("prefixItems")
        return result


def _field_docstrings(model: type) -> dict[str, str]:
    """Pydantic can collect these, but would then parse our source at every start."""
    found = {}
    for node in ast.walk(ast.parse(inspect.getsource(model))):
        for field, after in pairwise(node.body if isinstance(node, ast.ClassDef) else []):
            match field, after:
                case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = text
    return found


def _schema(model: type[Table]) -> dict[str, Any]:
    draft = {"$schema": "http://json-schema.org/draft-07/schema#"}
    return draft | model.model_json_schema(schema_generator=_TomlSchema)


def machine_schema() -> dict[str, Any]:
    return _schema(Machine)


def design_schema() -> dict[str, Any]:
    """The model's schema, with the keys that reading a file replaces by what they refer to."""
    schema = _schema(Design)
    tables = schema["$defs"]
    tables["LinkPattern"]["properties"] |= _schema(ScheduleFile)["properties"]
    tables["LinkPattern"]["x-keys-by-pattern"] = {
        pattern: [list(form) for form in forms] for pattern, forms in KEYS_BY_PATTERN.items()
    }
    tables["ListedLink"]["required"] = ["top"]
    tables["ListedLink"] |= _either(["bottom"], ["angle"])
    tables["BarRows"]["properties"] |= _schema(BottomRow)["properties"]
    tables["BarRows"].pop("required")
    tables["BarRows"]["allOf"] = [
        _either(["diameter"], ["bottom_diameter", "top_diameter"]),
        _either(["bottom", "top"], ["count"]),
    ]
    tables["Beam"]["required"] = ["length", "cover"]  # `winder size` can choose the depth
    tables["Beam"] |= _either(["width"], ["diameter"])
    schema["properties"]["catalogue"] = {
        "description": "Files of your own materials, relative to this one.",
        "type": ["string", "array"],
        "items": {"type": "string"},
    }
    for kind in set(_MATERIAL_KEYS.values()):
        table = tables[f"{kind.title()}Material"]
        table["properties"]["base"] = {
            "description": "The catalogue entry whose other values this one keeps.",
            "type": "string",
            "examples": list(shipped_materials(kind)),
        }
        table["anyOf"] = [{"required": table.pop("required")}, {"required": ["base"]}]
    for name in ("BarRows", "FreeBar", "Winding"):
        for key, value in tables[name]["properties"].items():
            if key in _MATERIAL_KEYS:
                value["examples"] = list(shipped_materials(_MATERIAL_KEYS[key]))
    _allow_unit_texts(schema)
    return schema


def _either(*choices: list[str]) -> dict[str, Any]:
    return {"anyOf": [{"required": keys} for keys in choices]}


def _allow_unit_texts(node: Any) -> None:
    """Wherever a number has a unit, text such as "8 in" will do."""
    if isinstance(node, dict) and "x-unit" in node and node.get("type") == "number":
        node |= {"type": ["number", "string"], "pattern": _NUMBER_AND_UNIT}
    elif isinstance(node, dict | list):
        for inner in node.values() if isinstance(node, dict) else node:
            _allow_unit_texts(inner)
