"""Where the coating is gone: worked out from the steel's motion, or observed."""

from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.coating.law import Law
from femgen.coating.motion import FaceLoad, Motion
from femgen.coating.observed import observed_left
from femgen.coating.patch import CAUSES, QUIET, Drive, Options, Patches, bounds, elastic_demand, respond
from femgen.coating.surface import Surface, coated_surface, line_stations, surface_strain, surface_velocity
from femgen.errors import FemgenError, InputError
from femgen.materials.coating import BONDS, Bond, Protection
from femgen.materials.section import MOST_FACES
from femgen.mesh.model import Mesh
from femgen.structure.lookup import find_member

if TYPE_CHECKING:
    from femgen.scenario.root import Scenario

NEAR_MISS = 0.8
_CAUSES = (*CAUSES, "observed")
_VALUES_PER_BLOCK = 150_000  # of lines times steps times faces; keeps the screen within the cache
_VALUES_PER_BATCH = 4_000_000  # of patches times steps; keeps the integration within 300 MB


@dataclass(frozen=True)
class CoatingState:
    """The first three arrays have a row for each line and a column for each face of its section.

    `left` is the share of thickness left, 0 on bare members. `demand` is the square root of the work done on
    the bond over the work that frees the coat, so it grows about as the motion does and stops at 1.
    """

    left: Floats
    demand: Floats
    lost: Flags
    member_lost_fraction: Floats
    member_demand: Floats
    patches: tuple[dict[str, Any], ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def coating_state(
    scenario: "Scenario", mesh: Mesh, motion: Motion | None = None, load: FaceLoad | None = None
) -> CoatingState:
    """The coating after the observed damage and, if it is given, the motion of a blast or an impact."""
    table = scenario.protection
    for name in table.members:
        member = mesh.members[find_member(mesh, name, "protection.members")]
        if member.protection is None and table.members[name] != "none":
            raise InputError(f'protection.members = "{name}": only steel members can be coated. Remove it')
    surface = coated_surface(mesh)
    left, warnings = observed_left(mesh, surface, scenario.damage)
    cause = np.full(left.shape, _CAUSES.index("observed"))
    demand, assumptions = np.zeros(left.shape), []
    if scenario.damage:
        assumptions.append(
            "Observed damage to the coating is there when the fire starts, besides any other loss."
        )
    if motion is not None and surface.line_coated.any():
        if table.blast_loss:
            options = Options(table.restitution, table.damping, table.critical_damage)
            demand, computed = bond_demand(mesh, motion, load, options)
            cause = np.where((demand >= 1) & (left > 0), computed, cause)
            left[demand >= 1] = 0.0
            assumptions += _assumptions(mesh, options)
            warnings += _missing_bonds(mesh)
        else:
            warnings.append(
                "The coating is assumed to survive the blast, because protection.blast_loss is false."
            )

    area, count = surface.coated_area, len(mesh.members)
    whole = np.bincount(mesh.line_member, area.sum(axis=1), count)
    gone = np.bincount(mesh.line_member, (area * (1 - left)).sum(axis=1), count)
    member_demand = np.zeros(count)
    np.maximum.at(member_demand, mesh.line_member, demand.max(axis=1))
    near = [m.name for m, d in zip(mesh.members, member_demand, strict=True) if NEAR_MISS <= d < 1]
    if near:
        names = ", ".join(near[:6]) + (f" and {len(near) - 6} more" if len(near) > 6 else "")
        warnings.append(
            f"The coating of {names} held, but with a demand over {NEAR_MISS:g}, which is within the model's "
            "uncertainty. See what a bond_factor of 0.5 does."
        )
    return CoatingState(
        left=left * surface.line_coated[:, None],
        demand=demand,
        lost=left == 0,
        member_lost_fraction=np.divide(gone, whole, out=np.zeros(count), where=whole > 0),
        member_demand=member_demand,
        patches=_patch_rows(mesh, left, cause),
        assumptions=tuple(assumptions),
        warnings=tuple(warnings),
    )


def bond_demand(mesh: Mesh, motion: Motion, load: FaceLoad | None, options: Options) -> tuple[Floats, Ints]:
    """The demand on each face of each line, and an index into CAUSES for those that are lost."""
    surface = coated_surface(mesh)
    demand = np.zeros(surface.coated_area.shape)
    cause = np.zeros(demand.shape, dtype=np.int64)
    bonded = np.array([m.protection is not None and _bond(m.protection) is not None for m in mesh.members])
    lines = np.flatnonzero(bonded[mesh.line_member])
    times = motion.times
    if len(lines) == 0 or len(times) < 2:
        return demand, cause
    if not (np.all(np.diff(times) > 0) and np.isfinite(motion.velocity.sum() + motion.displacement.sum())):
        raise FemgenError("The loss of coating needs a finite motion at increasing times.")
    impulse = np.zeros((len(times), len(lines), MOST_FACES), dtype=np.float32)
    if load is not None:
        for k, time in enumerate(times):
            impulse[k] = load.face_impulse(float(time), lines)
    patches = _patches(mesh, surface, lines)
    thickness = np.repeat([_protection(mesh, line).thickness for line in lines.tolist()], MOST_FACES)

    def driven(slots: Ints, real: type[np.floating]) -> Drive:
        """`slots` count through the faces of `lines`."""
        rows, row = np.unique(slots // MOST_FACES, return_inverse=True)
        pick = row * MOST_FACES + slots % MOST_FACES
        velocity = surface_velocity(mesh, surface, motion, lines[rows], real).reshape(len(times), 3, -1)
        strain = surface_strain(mesh, surface, motion, lines[rows], real).reshape(len(times), -1)
        velocity, step = velocity.take(pick, axis=2), np.diff(times).astype(real)
        return Drive(
            times,
            np.diff(velocity, axis=0) / step[:, None, None],
            np.diff(impulse.reshape(len(times), -1).take(slots, axis=1), axis=0) / step[:, None],
            patches.law[slots]
            .astype(real)
            .edge_slip(strain.take(pick, axis=1), thickness[slots].astype(real)),
            velocity[0],
        )

    found, why = np.zeros(len(lines) * MOST_FACES), np.zeros(len(lines) * MOST_FACES, dtype=np.int64)
    coated = np.flatnonzero(surface.coated_area[lines] > 0)
    loud = np.zeros(len(found), dtype=bool)
    for slots in _pieces(coated, max(_VALUES_PER_BLOCK // len(times), 256)):
        # Single precision is ample for a screen, and twice as fast.
        by_step = bounds(patches[slots], driven(slots, np.float32), options)
        opening, slip = (bound.max(axis=0).astype(float) for bound in by_step)
        found[slots] = elastic_demand(patches[slots], opening, slip, options)
        loud[slots] = patches.law[slots].separation(opening, slip) > QUIET
    for slots in _pieces(np.flatnonzero(loud), max(_VALUES_PER_BATCH // len(times), 256)):
        response = respond(patches[slots], driven(slots, np.float64), options)
        found[slots], why[slots] = response.demand, response.cause
    demand[lines], cause[lines] = found.reshape(-1, MOST_FACES), why.reshape(-1, MOST_FACES)
    return demand, cause


def _pieces(index: Ints, size: int) -> list[Ints]:
    return [index[start : start + size] for start in range(0, len(index), size)]


def _protection(mesh: Mesh, line: int) -> Protection:
    protection = mesh.members[mesh.line_member[line]].protection
    assert protection is not None
    return protection


def _bond(protection: Protection) -> Bond | None:
    coating = protection.coating
    bond = coating.bond or (BONDS["gypsum"] if coating.kind == "spray" else None)
    return bond and bond.scaled(protection.bond_factor)


def _patches(mesh: Mesh, surface: Surface, lines: Ints) -> Patches:
    _, first, which = np.unique(mesh.line_member[lines], return_index=True, return_inverse=True)
    coats = [_protection(mesh, line) for line in lines[first]]
    each = np.repeat(which, MOST_FACES)
    values = [(c.coating.density * c.thickness, c.mesh_strength, c.anchor_traction, c.travel) for c in coats]
    mass, wrap, anchors, travel = np.array(values)[each].T
    # A wrapped mesh holds a face back by its two legs.
    retention = anchors + 2 * wrap / np.maximum(surface.breadth[lines].ravel(), 1e-3)
    return Patches(Law.of([bond for c in coats if (bond := _bond(c))])[each], mass, retention, travel)


def _patch_rows(mesh: Mesh, left: Floats, cause: Ints) -> tuple[dict[str, Any], ...]:
    """One row for each unbroken length of a face that is in the same state for the same reason."""
    rows = []
    for member in np.unique(mesh.line_member[(left < 1).any(axis=1)]):
        lines, stations = line_stations(mesh, member)
        for slot, face in enumerate(mesh.sections[mesh.line_section[lines[0]]].faces):
            first = 0
            for (share, why), run in groupby(zip(left[lines, slot], cause[lines, slot], strict=True)):
                last = first + len(list(run))
                if share < 1:
                    where = {
                        "from_m": round(float(stations[first]), 4),
                        "to_m": round(float(stations[last]), 4),
                    }
                    state = {"cause": _CAUSES[why], "left": float(share)}
                    rows.append({"member": mesh.members[member].name, "face": face.name} | where | state)
                first = last
    return tuple(rows)


def _coats(mesh: Mesh) -> list[Protection]:
    return list(dict.fromkeys(m.protection for m in mesh.members if m.protection is not None))


def _missing_bonds(mesh: Mesh) -> list[str]:
    return [
        f'Coating "{coating.name}" has no bond, so it was given that of a gypsum spray. State its bond.'
        if coating.kind == "spray"
        else f'Coating "{coating.name}" has no bond, so it is assumed to stay on, which may be unsafe. '
        "State its bond, or list the expected loss as [[damage]]."
        for coating in dict.fromkeys(coat.coating for coat in _coats(mesh))
        if coating.bond is None
    ]


def _assumptions(mesh: Mesh, options: Options) -> list[str]:
    found = [
        "The model of lost coating has only a qualitative check against experiment. Each face of each "
        "element is a mass on a cohesive bond, driven by the steel's motion and strain and by the pressure "
        "on it; fragments, blast wind and support from neighbouring patches are left out.",
        "Members do not deform in shear. In a deep one that would bring higher modes nearer the coat's own "
        "frequency, and could raise the demand on it by half.",
        f"The coat has a restitution of {options.restitution:g} against the steel and {options.damping:.0%} "
        f"damping on its bond, which counts as gone at a damage of {options.critical_damage:g}.",
    ]
    for coat in _coats(mesh):
        if bond := _bond(coat):
            found.append(
                f'The bond of "{coat.coating.name}" has strengths of {bond.normal_strength / 1e3:.3g} and '
                f"{bond.shear_strength / 1e3:.3g} kPa and energies of {bond.normal_energy:.3g} and "
                f"{bond.shear_energy:.3g} J/m² in opening and sliding, a mixed-mode exponent of "
                f"{bond.mixed_mode_exponent:g} and friction of {bond.friction:g}; the coat cracks at "
                f"{bond.cracking_strength / 1e3:.3g} kPa and crushes at "
                f"{bond.crushing_strength / 1e3:.3g} kPa."
            )
        if coat.mesh_strength or coat.anchor_traction:
            found.append(
                f"Mesh of {coat.mesh_strength / 1e3:g} kN/m and anchors of {coat.anchor_traction / 1e3:g} "
                f'kPa hold "{coat.coating.name}" on until they have stretched {coat.travel * 1e3:g} mm. '
                "No test supports this part of the model."
            )
    return list(dict.fromkeys(found))
