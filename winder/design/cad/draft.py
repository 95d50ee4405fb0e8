"""What an import is told, and what it finds. Sizes are in mm."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from winder.arrays import Floats
from winder.design.links import ListedLink
from winder.design.profile import Curve
from winder.design.schema import Flange

# Stand-ins for what neither the file nor a flag gives. The design marks each one that it uses.
ASSUMED_WIDTH_MM = 150.0
ASSUMED_COVER_MM = 20.0
ASSUMED_BAR_DIAMETER_MM = 10.0
ASSUMED_LAYERS = 2


@dataclass(frozen=True)
class Options:
    """The flags of `winder import`. None leaves the matter to the file."""

    unit: str | None = None
    along: str | None = None
    up: str | None = None
    outline: str | None = None
    links: tuple[str, ...] = ()
    keep_angles: bool = False
    tolerance: float = 2.0
    width: float | None = None
    cover: float | None = None
    bar_diameter: float | None = None
    layers: int | None = None
    view: str | None = None  # of a drawing: its number in the list, or its title
    beam: str | None = None  # of a model: its number in the list, its name or its GlobalId
    scale: float | None = None  # true size over drawn size
    notes: str | None = None  # "ignore": the links are as drawn, whatever the notes say
    u_shapes: str | None = None  # "one" or "two": the links that a U or a rectangle stands for

    @property
    def bar_inset(self) -> float:
        """From the concrete's face to a bar's centre."""
        return (self.cover or ASSUMED_COVER_MM) + (self.bar_diameter or ASSUMED_BAR_DIAMETER_MM) / 2


class Label(NamedTuple):
    x: float
    down: float
    text: str


@dataclass(frozen=True, eq=False)
class Original:
    """The file as it is seen from the side, for a picture. Each line is (n, 2): x and down."""

    lines: tuple[Floats, ...] = ()
    labels: tuple[Label, ...] = ()
    left_out: tuple[Floats, ...] = ()  # lines that cross the beam, and were not taken for links


@dataclass(frozen=True)
class BarPattern:
    """Bars that a design's [bars] table can describe."""

    diameter: float
    bottom: int = 0
    top: int = 0
    ring: int = 0
    top_diameter: float | None = None
    top_removed: bool = False
    material: str | dict[str, Any] | None = None


@dataclass(frozen=True)
class FoundBar:
    id: str
    diameter: float
    y: Curve
    depth: Curve
    start: float | None = None
    end: float | None = None
    removed: bool = False
    fitted_after: bool = False
    material: str | dict[str, Any] | None = None


@dataclass(frozen=True)
class FoundSpiral:
    start: float
    end: float
    pitch: float
    mirror: bool = False
    layers: int | None = None
    corner_radius: float | None = None


@dataclass
class Draft:
    length: float
    depth: Curve
    width: Curve | None = None
    flange: Flange | None = None
    bottom_width: Curve | None = None
    diameter: float | None = None
    name: str | None = None
    cover: float | None = None
    bars: BarPattern | list[FoundBar] | None = None
    links: list[ListedLink] = field(default_factory=list)
    spirals: list[FoundSpiral] = field(default_factory=list)
    winding: dict[str, Any] = field(default_factory=dict)  # keys of the [winding] table
    notes: list[str] = field(default_factory=list)  # how the file was read
    original: Original = field(default_factory=Original)  # in stations and depths
