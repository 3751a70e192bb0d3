"""A scenario's stages, one after another on one model."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femgen.analysis import plan
from femgen.analysis.blast import BlastStage
from femgen.analysis.cracking import crack
from femgen.analysis.endings import Collapsed, Leapt, TooNarrow, Unresolved
from femgen.analysis.failures import Failures
from femgen.analysis.fire import follow_fire
from femgen.analysis.gravity import apply_gravity, standing_load
from femgen.analysis.march import March
from femgen.analysis.near_field import near_field
from femgen.analysis.promotion import Outgrown, whole_members
from femgen.analysis.pulse import kicks
from femgen.analysis.simulation import Simulation
from femgen.analysis.solver import MakeSolver, Settings
from femgen.analysis.summary import Knowledge, findings
from femgen.arrays import Flags
from femgen.blast.loading import blast_load
from femgen.coating.loss import coating_state
from femgen.fire.exposure import heat_structure
from femgen.mesh.model import Mesh
from femgen.results.record import Findings, Observer
from femgen.scenario.analysis import Stage
from femgen.scenario.root import Scenario

MOST_REPLAYS = 4  # after these, everything has fibres


def analyse(
    scenario: Scenario, mesh: Mesh, make_solver: MakeSolver, observer: Observer, until: str | None = None
) -> Findings:
    """Run the stages up to `until`, telling the observer as they go."""
    started = time.perf_counter()
    stages = plan.stages(scenario)
    if until is not None:
        stages = dict(list(stages.items())[: list(stages).index(until) + 1])
    for stage in stages.values():
        plan.members_to_remove(mesh, stage)
    load = blast_load(scenario, mesh) if scenario.blast and "blast" in stages else None
    seeds: dict[str, Flags] = {}
    shunned: set[int] = set()
    settings, replays = plan.solver_settings(scenario, mesh), 0
    cracking = crack(mesh, settings, standing_load(mesh)) if plan.has_far_field(scenario, mesh) else None
    if cracking is not None:
        settings = replace(settings, stiffening=cracking.stiffening)
    while True:
        known = Knowledge(scenario, mesh, list(stages), load, coating_state(scenario, mesh), replays=replays)
        attempt = _Attempt(known, stages, settings, make_solver, observer, started)
        attempt.march.shunned = shunned
        if cracking is not None:
            attempt.march.simulation.relief.crack(cracking.relief)
        try:
            return attempt.run(seeds)
        except Outgrown as outgrown:
            replays += 1
            lines = outgrown.lines if not seeds else whole_members(mesh, outgrown.lines)
            seeds[attempt.march.recorder.stage.name] = lines | (replays >= MOST_REPLAYS)
            shunned = set()
            attempt.march.report(0.0, "the linear part was outgrown; starting again with more fibres")
        except TooNarrow as narrow:
            replays += 1
            settings, shunned = replace(settings, cutout_margin=4 * narrow.margin), set()
            attempt.march.report(0.0, "the cut-out was too narrow; starting again with a wider one")
        except Leapt as leap:
            # A converged step cannot be taken back, but the same steps lead up to it again.
            shunned.add(leap.trial)
            attempt.march.report(0.0, "a step was too long; starting again")
        observer.restart()


class _Attempt:
    """One pass through the stages."""

    def __init__(
        self,
        known: Knowledge,
        stages: dict[str, Stage],
        settings: Settings,
        make_solver: MakeSolver,
        observer: Observer,
        started: float,
    ) -> None:
        self._known, self._stages, self._observer = known, stages, observer
        scenario, mesh = known.scenario, known.mesh
        simulation = Simulation(mesh, scenario.criteria, settings, make_solver(mesh, settings))
        failures = Failures(simulation, scenario.criteria, list(stages))
        self.march = March(simulation, failures, observer, scenario.solver, started)

    def run(self, seeds: dict[str, Flags]) -> Findings:
        march, known = self.march, self._known
        simulation, failures = march.simulation, march.failures
        everything = np.full(len(known.mesh.lines), not plan.has_far_field(known.scenario, known.mesh))
        simulation.promote(everything | seeds.get("blast", False))
        if known.load is not None:
            simulation.promote(*near_field(known.mesh, kicks(known.load, simulation.mass)))
        for name, stage in self._stages.items():
            simulation.begin_stage()
            failures.stage = name
            march.recorder.begin(name)
            march.report(0.0, "")
            if name in seeds:
                simulation.promote(seeds[name])
            try:
                self._work(stage)()
            except Collapsed as collapse:
                known.ending = "collapse", str(collapse)
            except Unresolved as trouble:
                when = "" if name == "gravity" else f" {simulation.time:.6g} s into"
                known.ending = "unresolved", f"{when or 'in'} the {name} stage, {trouble}".strip()
                failures.note("unresolved", None, str(trouble))
            failures.floors.note_sag(simulation.gauges.quad_sag(simulation.state.displacement))
            # A failed single member stays in its last frame, as there would be nothing else to see.
            if simulation.standing.lines.any() and (known.mesh.grid_x or not failures.members):
                march.recorder.show()
            march.recorder.end(completed=known.ending is None or known.ending[0] == "collapse")
            march.report(1.0, "")
            is_last = known.ending is not None or name == known.stages[-1]
            found = findings(known, march, is_last=is_last)
            self._observer.checkpoint(found)
            if is_last:
                break
        return found

    def _work(self, stage: Stage) -> Callable[[], None]:
        return {
            "gravity": self._gravity,
            "blast": self._blast,
            "removal": lambda: self._removal(stage),
            "fire": self._fire,
            "cooling": self._cooling,
        }[stage.kind]

    def _gravity(self) -> None:
        self._known.reaction = apply_gravity(self.march, self._known.scenario.solver.damping)
        self.march.simulation.solver.narrow()

    def _blast(self) -> None:
        known, scenario, mesh = self._known, self._known.scenario, self._known.mesh
        stage = BlastStage(self.march, scenario.blast, keep_motion=any(m.protection for m in mesh.members))
        try:
            if known.load is not None:
                stage.blast(known.load)
            elif scenario.impact is not None:
                stage.impact(scenario.impact)
        except Collapsed:
            self._strip_coating(stage)
            raise
        self._strip_coating(stage)

    def _strip_coating(self, stage: BlastStage) -> None:
        known = self._known
        if (motion := stage.motion) is None:
            return
        self.march.report(0.97, "loss of coating")
        before = known.coating.member_lost_fraction
        known.coating = coating_state(known.scenario, known.mesh, motion, known.load)
        lost, when = known.coating.member_lost_fraction, self.march.recorder.stage.duration
        for member in sorted(np.flatnonzero(lost > before).tolist(), key=lambda member: -lost[member]):
            self.march.failures.note(
                "coating_lost", member, f"{lost[member]:.1%} of its coating is gone", when
            )

    def _removal(self, stage: Stage) -> None:
        march = self.march
        march.failures.take_out(plan.members_to_remove(self._known.mesh, stage))
        march.pace.jolt()
        march.settle()

    def _fire(self) -> None:
        known = self._known
        self.march.report(0.0, "heating")
        clock = time.perf_counter()
        known.heating = heat_structure(
            known.scenario, known.mesh, known.coating.left, "cooling" in known.stages
        )
        known.heating_time = time.perf_counter() - clock
        follow_fire(self.march, known.heating, 0.0, known.heating.duration)

    def _cooling(self) -> None:
        heating = self._known.heating
        assert heating is not None
        follow_fire(self.march, heating, heating.duration, float(heating.times[-1]))
