"""What the staged analysis assumes, in words for the report."""

import math

from femgen.mesh.model import Mesh
from femgen.scenario.root import Scenario


def analysis_assumptions(scenario: Scenario, mesh: Mesh) -> list[str]:
    solver, criteria = scenario.solver, scenario.criteria
    buckling = ", ".join(f"{strain:g}" for strain in criteria.local_buckling_strains)
    said = [
        f"Steel is elastic-plastic, hardening at {solver.hardening:.2%} of its modulus. "
        f"Cracked concrete keeps {solver.tension_stiffening:.0%} of its tensile strength. "
        "Members do not deform or fail in shear.",
        f"Damping is {solver.damping:.1%} of critical in the first mode, and proportional to mass. "
        "Periods are those of the loaded structure, with its concrete cracked.",
        f"A member fails at a steel strain of {criteria.steel_strain:g} ({criteria.bar_strain:g} in bars), a "
        f"concrete strain of {criteria.concrete_strain:g}, a support rotation of "
        f"{math.degrees(criteria.support_rotation):.3g}°, or by local buckling at {buckling} past yield for "
        f"classes 1 to 4. A column or wall also fails when it shortens by {criteria.column_shortening:.1%} "
        f"or sways by {criteria.column_drift:.0%} of its height.",
    ]
    if (scenario.blast or scenario.impact) and any(member.protection for member in mesh.members):
        said.append(
            f"Coated steel rings with {solver.ringing_damping:.1%} of critical damping at 300 Hz. "
            "With less, more coating is lost."
        )
    if scenario.impact:
        said.append(
            "The striking mass stays on the member until it is thrown off. Its weight is left out. "
            f"Strength is multiplied by {scenario.impact.strength_increase:g} for the strain rate."
        )
    if scenario.building is None:
        return [*said, "If the member fails, the outcome is collapse."]
    if solver.strategy == "adaptive":
        said.append(
            "Elements are linear until they near yield, so a floor's vibration is approximate. "
            f"In a large building, what is over {solver.cutout_margin:g} m from a nonlinear element may be "
            "solved apart, and its balance checked."
        )
    return [
        *said,
        "Lateral-torsional buckling is not modelled: beams are taken to be held by their floors.",
        "A failed member leaves the model whole, and so does a beam when either of its connections fails.",
        f"Floor is damaged where it has sagged by {criteria.damaged_sag:.3g} of the shorter bay span, or is "
        f"torn. A bay falls whole once part of it has dropped by {criteria.fallen_sag:.3g} of that span.",
        f"What falls lands at once on the floor straight below, with an impact factor of "
        f"{criteria.impact_factor:g}. There is no contact model: nothing bears on, or is struck by, "
        "anything else.",
        f"The outcome is collapse when {criteria.collapse_share:.0%} of all floor area has fallen, or more "
        "than half of the columns and walls of a storey are gone.",
    ]
