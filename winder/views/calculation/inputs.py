"""Every value in a design, defaults included, under the key that a design file gives it."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel

from winder.design.links import ListedLink
from winder.design.profile import Curve
from winder.design.schema import Design
from winder.design.table import InUnit


def input_rows(design: Design) -> list[tuple[str, str]]:
    """A row for each table: its name, and its keys with their values and units."""
    return list(_tables("", design))


def _tables(name: str, table: BaseModel) -> Iterator[tuple[str, str]]:
    values, inner = [], []
    for attribute, field in type(table).model_fields.items():
        key, value = field.alias or attribute, getattr(table, attribute)
        path = f"{name}.{key}".removeprefix(".")
        if value is None or value in ((), ""):
            continue
        if isinstance(value, BaseModel) and not isinstance(value, Curve):
            inner.append(_tables(path, value))
        elif isinstance(value, tuple) and isinstance(value[0], ListedLink):
            values.append(f"{key}: {len(value)} links, which are in the table of links")
        elif isinstance(value, tuple) and isinstance(value[0], BaseModel):
            inner += [_tables(f"{path}[{n}]", each) for n, each in enumerate(value, start=1)]
        else:
            unit = "mm" if isinstance(value, Curve) else _unit([*field.metadata, field.annotation])
            values.append(f"{key} = {_text(value)} {unit}".rstrip())
    yield name or "design", "; ".join(values)
    for tables in inner:
        yield from tables


def _unit(annotations: Any) -> str:
    for each in annotations:
        unit = each.measure.unit if isinstance(each, InUnit) else _unit(get_args(each))
        if unit:
            return unit
    return ""


def _text(value: Any) -> str:
    if isinstance(value, Curve):
        if len(value.points) == 1:
            return _text(value.points[0][1])
        kind = "parabola" if value.parabola else "smooth" if value.smooth else "linear"
        return f"{kind} through {', '.join(f'{_text(v)} at {_text(x)}' for x, v in value.points)}"
    if isinstance(value, tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.7g}" if isinstance(value, float) else str(value)
