"""What the page sends. It holds the texts, so no request depends on an earlier one."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from winder import limits
from winder.design.cad.questions import Question

Name = Annotated[str, Field(max_length=1000)]
Tab = Annotated[str, Field(pattern=r"^[a-z0-9]{1,32}$")]
Which = Literal["design", "machine"]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Paper(_Request):
    """A TOML file as it stands on the page."""

    file: Name
    text: Annotated[str, Field(max_length=limits.MAX_TOML_BYTES)]


class Papers(_Request):
    design: Paper
    machine: Paper


class KeyEdit(_Request):
    """Set a key or a list's entry. One past a list's end appends, and None deletes."""

    paper: Which = "design"
    path: Annotated[list[str | int], Field(min_length=1, max_length=limits.MAX_TOML_NESTING)]
    value: Any = None
    keep_unit: bool = False  # a length in mm, to be written in the unit of the one it replaces


class LinkChange(_Request):
    """What is left out stays. A corner radius of 0 is the bar's own."""

    id: Name
    top: float | None = None
    bottom: float | None = None
    layers: int | None = None
    corner_radius: float | None = None
    remove: bool = False


class LinksEdit(_Request):
    links: Annotated[list[LinkChange], Field(max_length=limits.MAX_LINKS)]


class FromTab(_Request):
    tab: Tab


class About(FromTab):
    papers: Papers


class Changing(About):
    edits: list[KeyEdit | LinksEdit] = []
    # Of the files as the page last read them, by name. Without them, no draft is kept.
    stamps: dict[Name, Name] | None = None


class Saving(About):
    stamps: dict[Name, Name]
    overwrite: bool = False
    rename: Name | None = None


class Sizing(About):
    choose: frozenset[Literal["depth", "bars", "links"]]


class Naming(FromTab):
    file: Name


class Answer(_Request):
    question: Question
    values: list[Name]


class Importing(Naming):
    answers: list[Answer] = []
