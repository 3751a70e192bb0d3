"""The tables that steer the analysis: [solver], [criteria], [[stages]] and [impact]."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import model_validator

from femgen.scenario.base import Field, Table, quantity

if TYPE_CHECKING:
    from femgen.scenario.root import Scenario

Rotation = Annotated[float, quantity("angle", "0.1 deg", "60 deg")]


class Solver(Table):
    """How the equations are solved."""

    strategy: Literal["adaptive", "plain"] = Field(
        "adaptive",
        description="adaptive keeps elements linear until they near yield, and reuses the factorisation. "
        "plain has fibres everywhere and a fresh tangent at every iteration; it is the slow reference.",
    )
    cutout_margin: Annotated[float, quantity("length", "1 m", "10 km")] = Field(
        "6 m",
        description="With the adaptive strategy, OpenSees solves a large building only this far from "
        "anything nonlinear, and a linear model follows the rest. The margin widens where it must. One "
        "longer than the building keeps it all in OpenSees.",
    )
    step_factor: float = Field(1.0, ge=0.05, le=4, description="Multiplies every time step; 0.5 halves them.")
    tolerance: float = Field(
        1e-4, ge=1e-9, le=1e-3, description="Out-of-balance force allowed, as a share of the weight."
    )
    damping: float = Field(
        0.01, ge=0, le=0.2, description="Share of critical damping in the first mode, proportional to mass."
    )
    ringing_damping: float = Field(
        0.05,
        ge=0.001,
        le=0.1,
        description="Share of critical damping at 300 Hz, proportional to stiffness, while a blast shakes "
        "coated members. It stands for the energy that the coat takes. Less of it strips more coating.",
    )
    hardening: float = Field(
        0.001, ge=1e-5, le=0.05, description="Slope of cold steel after yield, as a share of its modulus."
    )
    steel_branches: int = Field(
        4, ge=3, le=40, description="Straight pieces that make up the hot steel curve."
    )
    concrete_branches: int = Field(
        1, ge=1, le=20, description="Parabolas that make up the hot concrete curve."
    )
    tension_stiffening: float = Field(
        0.1,
        ge=0.001,
        le=1,
        description="Tension kept by cracked concrete, as a share of its tensile strength.",
    )
    max_steps: int = Field(
        20_000, ge=1, le=1_000_000, description="Steps after which the run ends as unresolved."
    )
    wall_time_limit: Annotated[float, quantity("time")] | None = Field(
        None, description="Clock time after which the run ends as unresolved."
    )


class Criteria(Table):
    """When a part has failed and leaves the model, and how the result is judged."""

    steel_strain: float = Field(
        0.15,
        gt=0,
        le=0.5,
        description="Strain at which structural steel ruptures (EN 1993-1-2 limiting strain).",
    )
    bar_strain: float = Field(
        0.05, gt=0, le=0.5, description="Strain at which reinforcement ruptures (EN 1992-1-1 class B)."
    )
    concrete_strain: float = Field(
        0.02,
        gt=0,
        le=0.1,
        description="Strain at which cold concrete is crushed; it grows with temperature as in EN 1992-1-2. "
        "A section fails when half of its concrete is crushed.",
    )
    local_buckling_strains: tuple[float, float, float, float] = Field(
        (0.15, 0.05, 0.02, 0.002),
        description="Compressive strain past yield at which a section of class 1, 2, 3 and 4 fails by local "
        "buckling. The last two are the strains at which EN 1993-1-2 takes their strength; "
        "class 2 is assumed.",
    )
    column_shortening: float = Field(
        0.01,
        gt=0,
        le=0.5,
        description="Shortening, as a share of its height, at which a column or wall fails.",
    )
    column_drift: float = Field(
        0.1, gt=0, le=1, description="Sway, as a share of its height, at which a column or wall fails."
    )
    support_rotation: Rotation = Field(
        "12 deg",
        description="Support rotation at which a beam, column or wall fails (UFC 3-340-02, category 2).",
    )
    damaged_sag: float = Field(
        0.05, gt=0, le=1, description="Drop, as a share of the shorter bay span, past which floor is damaged."
    )
    fallen_sag: float = Field(
        0.25,
        gt=0,
        le=2,
        description="Drop, as a share of the shorter bay span, past which a bay of floor has fallen.",
    )
    impact_factor: float = Field(
        2.0, ge=1, le=20, description="Fallen weight strikes the floor below multiplied by this."
    )
    collapse_share: float = Field(
        0.25,
        gt=0,
        le=1,
        description="Share of all floor area that must fall for the outcome to be collapse; "
        "the run stops there.",
    )
    lost_area_limit: Annotated[float, quantity("area", zero=True)] | None = Field(
        None, description="Your own limit on the area that may fall on any one floor, besides EN 1991-1-7's."
    )

    def problems(self, scenario: "Scenario") -> list[str]:
        found = []
        if self.fallen_sag < self.damaged_sag:
            found.append(f"fallen_sag: {self.fallen_sag} is below damaged_sag ({self.damaged_sag}). Raise it")
        if min(self.local_buckling_strains) <= 0:
            found.append(f"local_buckling_strains: {self.local_buckling_strains} must all be above zero")
        return found


class Stage(Table):
    """One stage of the analysis; a stage with no other key may be written as its kind alone."""

    kind: Literal["gravity", "blast", "removal", "fire", "cooling"] = Field(
        description="What happens. Gravity always comes first, listed or not."
    )
    members: tuple[str, ...] = Field((), description="removal: the members taken away at once.")
    location: Literal["corner", "long_side", "short_side"] | None = Field(
        None, description="removal: a standard column position of UFC 4-023-03, instead of members."
    )
    storey: int = Field(1, ge=1, description="removal: the storey of the column at that location.")

    @model_validator(mode="before")
    @classmethod
    def _from_word(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    def problems(self, scenario: "Scenario") -> list[str]:
        kinds = [stage.kind for stage in scenario.stages or ()]
        place = next(i for i, stage in enumerate(scenario.stages or ()) if stage is self)
        before = kinds[:place]
        has_targets = bool(self.members) or self.location is not None
        if self.kind == "removal":
            if scenario.building is None:
                return ['kind: "removal" needs a [building]. Leave this stage out']
            if bool(self.members) == (self.location is not None):
                return ['kind: "removal" needs either members = ["D1/1"] or location = "corner". Give one']
            return []
        rules = (
            (has_targets, "takes no members or location. Remove them"),
            (self.kind in before, "is listed twice. Keep one"),
            (self.kind == "gravity" and place > 0, "must come first. Move it up or leave it out"),
            (self.kind == "blast" and "fire" in before, "cannot follow the fire. Put it first"),
            (
                self.kind == "blast" and not (scenario.blast or scenario.impact),
                "needs a [blast] table. Add one",
            ),
            (self.kind == "fire" and scenario.fire is None, "needs a [fire] table. Add one"),
            (
                self.kind == "cooling" and "fire" not in before,
                'must follow a "fire" stage. Add one before it',
            ),
        )
        return [f'kind: "{self.kind}" {remedy}' for broken, remedy in rules if broken]


class Impact(Table):
    """A falling mass that strikes the middle of a single member, in place of a blast."""

    mass: Annotated[float, quantity("mass", "0.1 kg", "100000 kg")] = Field(description="The striking mass.")
    velocity: Annotated[float, quantity("velocity", "0.01 m/s", "50 m/s")] = Field(
        description="Its speed at contact."
    )
    strength_increase: float = Field(
        1.0, ge=1, le=2, description="Factor on the strength of every material, for its strain rate."
    )

    def problems(self, scenario: "Scenario") -> list[str]:
        if scenario.member is None or scenario.blast is not None:
            return ["impact: it needs a [member] and cannot go with [blast]. Remove one of the two tables"]
        return []
