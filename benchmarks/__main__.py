"""Measure speed: python -m benchmarks [PART]... Each part prints rows of the table in docs/performance.md."""

import argparse
import json
import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from benchmarks import workers
from benchmarks.timing import Timed, timed, timed_run

ROOT = Path(__file__).parent.parent
REFERENCE, EXAMPLES, OUT = ROOT / "models/reference.toml", ROOT / "tests/examples", Path("out/benchmark")
COLUMN = "D1/2"
NOTABLE = 5e-3  # m
Rows = Iterator[tuple[str, str]]


@cache
def _default() -> Timed:
    return timed_run(REFERENCE, OUT / "adaptive")


def reference() -> Rows:
    run = _default()
    stages, solver = run.summary["stages"], run.summary["solver"]
    analysis = sum(stage["wall_time_s"] for stage in stages)
    yield "Reference building, without pictures", f"{run.seconds:.0f} s, {run.megabytes:.0f} MB"
    yield "Its steps", ", ".join(f"{stage['name']} {stage['steps']}" for stage in stages)
    yield "Its lines with fibres at the end", f"{solver['fibre_lines']} of {solver['lines']}"
    yield "Share of the analysis inside OpenSees", f"{sum(s['solver_time_s'] for s in stages) / analysis:.0%}"
    yield "Share spent on heating", f"{solver['heating_time_s'] / analysis:.1%}"
    drawing = timed("report", OUT / "adaptive")
    yield "Its pictures and report", f"{drawing.seconds:.0f} s, {drawing.megabytes:.0f} MB"


def strategies() -> Rows:
    """The default runs over and over beside plain, so that both meet the same noise from the machine."""
    with ThreadPoolExecutor(1) as pool:
        slow, runs = pool.submit(timed_run, REFERENCE, OUT / "plain", "solver.strategy=plain"), []
        while not (runs and slow.done()):
            runs.append(timed_run(REFERENCE, OUT / "beside"))
    plain, runs = slow.result(), runs[:-1] or runs  # the last one ended alone
    seconds = [run.seconds for run in runs]
    fast, mean = runs[0], statistics.mean(seconds)
    yield (
        f"plain over adaptive, whole run, side by side ({len(runs)} runs)",
        f"{plain.seconds / mean:.1f}, from {plain.seconds / max(seconds):.1f} to "
        f"{plain.seconds / min(seconds):.1f} ({plain.seconds:.0f} s, {mean:.0f} s)",
    )
    for name, run in (("adaptive", fast), ("plain", plain)):
        failed = [member for member, row in run.summary["members"].items() if row["failure_stage"]]
        yield f"Outcome, {name}", f"{run.summary['outcome']}: {', '.join(failed) or 'nothing failed'}"
    for key in ("peak_deflection_m", "coating_lost_fraction", "failure_time_s"):
        ours, theirs = (run.summary["members"][COLUMN][key] for run in (fast, plain))
        yield (
            f"`{key}` of {COLUMN}, adaptive and plain",
            f"{ours:.4g}, {theirs:.4g} ({ours / theirs - 1:+.1%})",
        )
    yield from _deflections(fast, plain)
    for ours, theirs in zip(fast.summary["stages"], plain.summary["stages"], strict=True):
        for key in ("wall_time_s", "peak_displacement_m"):
            yield f"`{key}` of {ours['name']}, adaptive and plain", f"{ours[key]:.3g}, {theirs[key]:.3g}"


def _deflections(fast: Timed, plain: Timed) -> Rows:
    members = plain.summary["members"]
    ours, theirs = (
        {name: row["peak_deflection_m"] for name, row in run.summary["members"].items()}
        for run in (fast, plain)
    )
    most, true = max(ours.values()), max(theirs.values())
    yield (
        "Largest `peak_deflection_m`, adaptive and plain",
        f"{most:.4g}, {true:.4g} ({most / true - 1:+.1%})",
    )
    errors: dict[str, list[float]] = {}
    for name, deflection in theirs.items():
        if deflection > NOTABLE:
            errors.setdefault(members[name]["kind"], []).append(ours[name] / deflection - 1)
    for kind, each in errors.items():
        within = sum(abs(error) <= 0.03 for error in each)
        yield (
            f"Every {kind} that deflects over {NOTABLE * 1e3:g} mm",
            f"{min(each):+.0%} to {max(each):+.0%}; {within} of {len(each)} within 3%",
        )


def scaling() -> Rows:
    """The same burst and fire on a building of 18 by 11 bays, braced as densely."""
    letters = "ABCDEFGHIJKLMNOPQRS"
    along = [
        f"{letters[i]}{line}-{letters[i + 1]}{line}" for i in (0, 5, 11, 17) for line in (1, 4, 7, 10, 12)
    ]
    across = [f"{letter}{line}-{letter}{line + 1}" for letter in "AGJMPS" for line in (2, 5, 8)]
    settings = "bays_x=18 x 6 m", "bays_y=11 x 8 m", f"braces.bays={json.dumps(along + across)}"
    small, large = _default(), timed_run(REFERENCE, OUT / "large", *(f"building.{each}" for each in settings))
    members = len(large.summary["members"]) / len(small.summary["members"])
    yield (
        f"A building with {members:.1f} times the members ({large.summary['outcome']})",
        f"{large.seconds / small.seconds:.1f} times the time, "
        f"{large.megabytes / small.megabytes:.1f} the memory",
    )


def small_jobs() -> Rows:
    jobs: dict[str, Callable[[], Timed]] = {
        "`--help`": lambda: timed("--help"),
        "`blast point`": lambda: timed(
            "blast", "point", "--tnt", "100 kg", "--distance", "20 m", "--burst", "air"
        ),
        "`heat section --model lumped`": lambda: timed(
            "heat", "section", "HEB 200", "--time", "30 min", "--model", "lumped"
        ),
        "A beam under a pulse, without pictures": lambda: timed_run(
            EXAMPLES / "beam-pulse.toml", OUT / "beam"
        ),
        "A column in fire, without pictures": lambda: timed_run(
            EXAMPLES / "column-fire.toml", OUT / "column"
        ),
    }
    for name, job in jobs.items():
        yield name, f"{statistics.median(job().seconds for _ in range(3)):.2f} s"


def studies() -> Rows:
    yield "A study's throughput, two workers over one", f"{workers.measure()['throughput_ratio']:.2f}"


PARTS = {part.__name__: part for part in (small_jobs, studies, reference, strategies, scaling)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    names = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}. Choose from: {', '.join(PARTS)}")
    print("| Measure | Result |\n|---|---|")
    for name in names:
        for measure, result in PARTS[name]():
            print(f"| {measure} | {result} |", flush=True)
