"""Running one scenario. However it ends, its folder opens and says truthfully how far it got."""

import contextlib
import errno
import os
from pathlib import Path
from typing import Any

import femgen
from femgen.analysis import plan
from femgen.analysis.blank import blank_summary
from femgen.errors import FemgenError, InputError
from femgen.mesh.build import build_mesh
from femgen.mesh.model import Mesh
from femgen.results.files import write_atomic, write_json
from femgen.results.record import Findings
from femgen.results.store import Results, open_results
from femgen.results.tables import read_summary, write_summary
from femgen.results.writer import ResultsWriter
from femgen.running import bundle
from femgen.running.folder import LOG, RECORD, RESERVE, RESULT_FILES, claim, is_empty, read_record, remove
from femgen.running.process import SOLVE, Child, ChildDied, ChildTimedOut, Progress
from femgen.running.versions import versions
from femgen.scenario import load
from femgen.scenario.root import Scenario

# The analysis ends itself at its time limit, between steps. This much later it is taken to be hung.
GRACE = 10.0  # s
_REPLAY = "The solver's state cannot be restored, so the run is replayed from the start."


def run(
    scenario: Scenario | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    until: str | None = None,
    pictures: bool = True,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Analyse a scenario, and write its results and report into the folder `out`.

    Parameters
    ----------
    scenario
        A scenario, or the path of its file.
    until
        The last stage to run; by default, all.
    pictures
        Whether the report has pictures.
    resume
        Finish the same scenario's run that was cut short in `out`, by replaying it. A finished run is
        returned as it is.
    overwrite
        Replace earlier results in `out`. A folder that femgen did not write is always refused.
    progress
        Called now and then with a stage's name, the fraction of it done, and a few words.

    Returns
    -------
    Results
        If the solver stopped converging, died or ran out of time, their outcome is `unresolved`.
    """
    with Child(SOLVE) as solver:
        if not isinstance(scenario, Scenario):
            scenario = load(Path(scenario))
        solve(solver, scenario, out, until=until, resume=resume, overwrite=overwrite, progress=progress)
    report_once(out, pictures=pictures, progress=progress)
    return open_results(Path(out))


def solve(
    solver: Child,
    scenario: Scenario,
    out: str | os.PathLike[str],
    *,
    until: str | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> None:
    """The numbers of `run`, without the report."""
    progress = progress or _silent
    folder = Path(out).expanduser()
    if resume and overwrite:
        raise InputError("--resume keeps earlier results and --overwrite replaces them. Give only one.")
    stages = stages_until(scenario, until)
    inputs = bundle.pack(scenario)
    record = {
        "femgen": femgen.__version__,
        "fingerprint": bundle.fingerprint(inputs),
        "inputs": list(inputs),
        "stages": stages,
        "time_limit": scenario.solver.wall_time_limit,
        "ending": None,
        "solved": False,
        "report": None,
    }
    earlier = _earlier_run(folder, record, resume, overwrite)
    if resume and _has_finished(earlier, stages):
        progress("resume", 1.0, "The run had already finished; its results are left as they are.")
        return
    progress("mesh", 0.0, "")
    mesh = build_mesh(scenario)  # before the folder is touched, since this may yet refuse the input
    if earlier and overwrite:
        from femgen.running.statements import statements

        statements(scenario, mesh)  # so may this, and then the earlier results must still be there
    progress("mesh", 1.0, f"{len(mesh.points)} points, {len(mesh.lines)} lines, {len(mesh.quads)} plates")
    is_new = not folder.exists()
    with claim(folder):
        if earlier := _earlier_run(folder, record, resume, overwrite):  # again, now that the folder is ours
            if resume:
                progress("resume", 1.0, _REPLAY)
            write_json(folder / RECORD, earlier | {"solved": False})
            _clear(folder, earlier)
        write_json(folder / RECORD, record)
        try:
            ending = _analyse(solver, scenario, mesh, inputs, folder, until and stages[-1], progress)
        except InputError:
            _discard_if_trivial(folder, record, is_new)
            raise
        solved = read_summary(folder)["outcome"] != "unresolved"
        write_json(folder / RECORD, record | {"ending": ending, "solved": solved})


def report_once(out: str | os.PathLike[str], *, pictures: bool, progress: Progress | None = None) -> None:
    """Write the report unless the run has it already. A failure here only adds a warning."""
    from femgen.view.report import write_report

    progress = progress or _silent
    folder = Path(out).expanduser()
    wanted = "pictures" if pictures else "text"
    with claim(folder):
        record = read_record(folder / RECORD) or {}
        if record.get("report") in (wanted, "pictures") and (folder / "report.html").exists():
            return
        progress("report", 0.0, "")
        try:
            warnings = write_report(folder, pictures=pictures)
        except Exception as error:
            warnings = [f"The report could not be written ({error}). Try `femgen report` on the folder."]
        with contextlib.suppress(OSError):  # the numbers are safe already
            if warnings:
                summary = read_summary(folder)
                merged = list(dict.fromkeys([*summary["warnings"], *warnings]))
                write_summary(folder, summary | {"warnings": merged})
            else:
                write_json(folder / RECORD, record | {"report": wanted})
        progress("report", 1.0, "")


def stages_until(scenario: Scenario, until: str | None) -> list[str]:
    """The names of the stages that will run."""
    stages = list(plan.stages(scenario))
    if until is None:
        return stages
    name = until.strip().lower()
    if name not in stages:
        raise InputError(f"--until {until}: this scenario has no such stage. It has: {', '.join(stages)}.")
    return stages[: stages.index(name) + 1]


def _silent(stage: str, fraction: float, text: str) -> None:
    pass


def _earlier_run(folder: Path, record: dict[str, Any], resume: bool, overwrite: bool) -> dict[str, Any]:
    """The record of the run that we may replace; empty if there is none."""
    if is_empty(folder):
        return {}
    earlier = read_record(folder / RECORD)
    if earlier is None:
        raise InputError(f"{folder} holds files that are not the results of a femgen run. Name a new folder.")
    if not (resume or overwrite):
        remedy = "" if earlier.get("solved") else "--resume to finish that run, or "
        raise InputError(
            f"{folder} already holds results. Name a new folder, or add {remedy}--overwrite to replace them."
        )
    if resume and earlier["fingerprint"] != record["fingerprint"]:
        raise InputError(
            f"{folder} holds a run of a different scenario, so it cannot be resumed. Give the same file and "
            "--set values as before, name a new folder, or use --overwrite."
        )
    return earlier


def _has_finished(record: dict[str, Any], stages: list[str]) -> bool:
    return bool(record.get("solved")) and len(record["stages"]) >= len(stages)


def _clear(folder: Path, record: dict[str, Any]) -> None:
    remove(folder, RESULT_FILES)
    for name in record.get("inputs", []):
        path = bundle.inside(folder, name)
        path.unlink(missing_ok=True)
        if path.parent != folder:
            with contextlib.suppress(OSError):
                path.parent.rmdir()


def _discard_if_trivial(folder: Path, record: dict[str, Any], is_new: bool) -> None:
    """A refused run that got no further than gravity would only stand in the corrected command's way."""
    if sum(stage["completed"] for stage in read_summary(folder)["stages"]) <= 1:
        _clear(folder, record)
        (folder / RECORD).unlink()
        if is_new and is_empty(folder):
            folder.rmdir()


def _analyse(
    solver: Child,
    scenario: Scenario,
    mesh: Mesh,
    inputs: bundle.Bundle,
    folder: Path,
    until: str | None,
    progress: Progress,
) -> str:
    """Have the child solve. Returns how it went: "ended" by itself, "died", or "hung"."""
    place = "before its first stage"

    def follow(stage: str, fraction: float, text: str) -> None:
        nonlocal place
        place = f"in the {stage} stage" + (f" ({text})" if text else "")
        progress(stage, fraction, text)

    def give_up(cause: str) -> None:
        solver.stop()
        _mark_unresolved(folder, f"{cause} {place}. The stages completed before are kept.")

    limit = scenario.solver.wall_time_limit
    try:
        blank = blank_summary(scenario, mesh) | {"versions": versions()}
        ResultsWriter(folder, mesh).checkpoint(Findings(blank))
        bundle.unpack(inputs, folder)
        # Given back if the disk fills, so that there is room to say so.
        write_atomic(folder / RESERVE, os.urandom(4 * (folder / "summary.json").stat().st_size + 16384))
        solver.call(
            {"folder": str(folder.absolute()), "until": until},
            log=folder.absolute() / LOG,
            progress=follow,
            time_limit=limit and limit + GRACE,
        )
        return "ended"
    except ChildTimedOut:
        give_up(f"The solver overran solver.wall_time_limit ({limit:g} s) and was stopped")
        return "hung"
    except ChildDied as death:
        give_up(f"The solver {death}")
        return "died"
    except OSError as error:
        give_up(f"The results could not be written ({error.strerror})")
        remedy = "Make room" if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) else "Put that right"
        raise FemgenError(f"{folder}: {error.strerror}. {remedy}, then run again with --resume.") from error
    except BaseException as error:
        give_up(f"The run {f'failed ({error})' if isinstance(error, Exception) else 'was interrupted'}")
        raise
    finally:
        (folder / RESERVE).unlink(missing_ok=True)


def _mark_unresolved(folder: Path, reason: str) -> None:
    """Say why the run ended. Should even this fail, the last checkpoint already says `unresolved`."""
    with contextlib.suppress(OSError, InputError):
        remove(folder, (RESERVE, "**/.*.part", ".part.*"))
        summary = read_summary(folder)
        if summary["outcome"] == "unresolved":  # else the last checkpoint got there first
            warnings = [*summary["warnings"], reason]
            write_summary(folder, summary | {"outcome_reason": reason, "warnings": warnings})
