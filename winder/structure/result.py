"""What a structural check finds. The field names are the keys of `winder check --json`."""

from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal

from winder.geometry.cage import Cage
from winder.structure.link_strength import LinkStrength

CHECK_FORMAT = 1
MOST_RATIO = 999.0  # stands for a demand that meets no capacity at all


@dataclass(frozen=True)
class Along:
    """Demand and capacity at each of `CheckResult.sections`, in the requirement's unit."""

    demand: tuple[float, ...]
    capacity: tuple[float, ...]


@dataclass(frozen=True)
class Requirement:
    """One rule, where it comes nearest to being broken. It is met while demand ≤ capacity."""

    kind: str
    name: str
    source: str
    second_hand: bool  # the code's own text was not read
    equation: str
    working: tuple[str, ...]  # the equation with its numbers put in, a step a line
    demand: float
    capacity: float
    unit: str
    ratio: float
    passed: bool
    x_mm: float | None  # None for a rule about the whole beam
    loads: str  # the combination and pattern that govern; empty where no load matters
    remedy: str  # what to change if it is broken
    along: Along | None = field(default=None, repr=False)


@dataclass(frozen=True)
class NominalLoads:
    """The total loads at which a code has the beam fail, with no factors, and where."""

    model: str
    flexure_kn: float
    flexure_x_mm: float
    flexure_mode: Literal["concrete crushes", "bars break"]
    shear_kn: float
    shear_x_mm: float


@dataclass(frozen=True)
class McftEstimate:
    model: str
    shear_kn: float  # nominal, total
    shear_x_mm: float


@dataclass(frozen=True)
class Utilisation:
    ratio: float  # factored demand over design strength, at the worst section
    x_mm: float
    combination: str


@dataclass(frozen=True)
class DesignStrength:
    """ACI with its strength factors: the basis of the verdict."""

    flexure_kn: float  # the total factored load allowed
    shear_kn: float
    combinations: tuple[str, ...]
    factored_kn: float | None  # None, as are the next two, where the loads have no magnitudes
    flexure: Utilisation | None
    shear: Utilisation | None
    anchorage_kn: float  # the total factored load that the anchorage allows


@dataclass(frozen=True)
class Deflection:
    limit_mm: float
    load_at_limit_kn: float  # total, unfactored
    service_mm: float | None  # short-term, under dead + live
    long_term_mm: float | None  # live load and creep


@dataclass(frozen=True)
class Anchorage:
    """The force in all the tension bars together, at one support."""

    x_mm: float
    bars: int
    overhang_mm: float
    factored_kn: float | None
    at_failure_kn: float  # at ACI's nominal failure load
    code_estimate_kn: float  # at the same load; too low for shallow supports
    method: str  # of at_failure_kn
    resistance_kn: float  # nominal
    slip_load_kn: float  # the nominal total load at which the force reaches that
    links_whole_kn: float | None  # Yang's force at the same load, before the links break


@dataclass(frozen=True)
class Service:
    """The greatest of each along the beam."""

    bar_stress_mpa: float  # under dead + live
    crack_width_mm: float
    sustained_stress_mpa: float


@dataclass(frozen=True)
class Cover:
    """The least concrete over the bars, and over the outside of the links."""

    bars_mm: float
    links_mm: float | None
    links_x_mm: float | None


@dataclass(frozen=True)
class StrutAndTie:
    """Krall's best estimate for the short shear span at one support, with no safety factor."""

    x_mm: float
    shear_span_mm: float
    span_to_depth: float
    bearing_mm: float
    point_bearing_mm: float
    shear_kn: float  # at the support
    load_kn: float  # total
    governs: str
    untested: tuple[str, ...]  # how this beam differs from Krall's


@dataclass(frozen=True)
class VWeb:
    """A V-shaped web, where shear governs."""

    x_mm: float
    least_width_mm: float
    area_mm2: float  # that width times d, which the check counts
    effective_area_mm2: float  # Visser's, which it does not


@dataclass(frozen=True)
class CheckedLink:
    id: str
    top: float | None  # None for a spiral
    bottom: float | None
    strength: LinkStrength


@dataclass(frozen=True)
class Notice:
    kind: str
    message: str
    x_mm: float | None = None  # where it is worst, or first; None if it has no one place


@dataclass(frozen=True)
class SectionCheck:
    """Demand is factored; with no magnitudes given, it is the most that the beam may carry."""

    x_mm: float
    effective_depth_mm: float
    moment_knm: float
    design_moment_knm: float
    aci_moment_knm: float  # nominal, as are the other aci_ and csa_ values
    csa_moment_knm: float
    shear_kn: float
    web_shear_kn: float  # what the inclined bars' bending force leaves to the web
    design_shear_kn: float  # this and the next three are strengths to set against web_shear_kn
    design_shear_unlinked_kn: float
    aci_shear_kn: float
    csa_shear_kn: float | None  # None where the full load leaves the section no shear
    legs_crossing: int
    hogging_knm: float
    design_hogging_knm: float | None  # None where no overhang is a cantilever


@dataclass(frozen=True)
class CheckResult:
    name: str
    passed: bool | None  # None where the loads have no magnitudes
    failures: tuple[Notice, ...]
    load_shape: str  # how the total loads are spread
    aci: NominalLoads
    csa: NominalLoads
    mcft: McftEstimate | None  # None where no link crosses a crack
    design: DesignStrength
    deflection: Deflection
    anchorage: tuple[Anchorage, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    links: tuple[CheckedLink, ...]
    sections: tuple[SectionCheck, ...] = field(repr=False)
    cage: Cage = field(repr=False)
    requirements: tuple[Requirement, ...] = field(repr=False)  # what was checked
    not_checked: tuple[str, ...]
    assumptions: tuple[str, ...]
    service: Service | None  # None where the loads have no magnitudes
    cover: Cover
    strut_and_tie: tuple[StrutAndTie, ...]
    v_web: VWeb | None
    fingerprint: str  # of the design, whatever its comments, layout and units

    @property
    def governing(self) -> Requirement:
        """The requirement with the greatest ratio."""
        return max(self.requirements, key=lambda each: each.ratio)

    def to_json(self) -> dict[str, Any]:
        """Plain data for `json.dumps`; everything but the cage."""

        def plain(value: Any) -> Any:
            if isinstance(value, float):
                return round(value, 4)
            if isinstance(value, tuple):
                return [plain(inner) for inner in value]
            if is_dataclass(value):
                return {key: plain(inner) for key, inner in vars(value).items()}
            return value

        names = [entry.name for entry in fields(self) if entry.name != "cage"]
        data = {"format": CHECK_FORMAT} | {name: plain(getattr(self, name)) for name in names}
        return data | {"governing": self.requirements.index(self.governing)}
