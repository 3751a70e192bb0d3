"""Measure speed: python -m benchmarks [PART]... Each part prints rows of the table in docs/performance.md."""

import argparse
import json
import statistics
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from benchmarks import workers
from benchmarks.timing import Timed, timed, timed_run

ROOT = Path(__file__).parent.parent
REFERENCE, EXAMPLES, OUT = ROOT / "models/reference.toml", ROOT / "tests/examples", Path("out/benchmark")
COLUMN = "D1/2"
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
    fast, plain = _default(), timed_run(REFERENCE, OUT / "plain", "solver.strategy=plain")
    yield "plain over adaptive, whole run", f"{plain.seconds / fast.seconds:.1f} ({plain.seconds:.0f} s)"
    for name, run in (("adaptive", fast), ("plain", plain)):
        failed = [member for member, row in run.summary["members"].items() if row["failure_stage"]]
        yield f"Outcome, {name}", f"{run.summary['outcome']}: {', '.join(failed) or 'nothing failed'}"
    for key in ("peak_deflection_m", "coating_lost_fraction", "failure_time_s"):
        ours, theirs = (run.summary["members"][COLUMN][key] for run in (fast, plain))
        yield (
            f"`{key}` of {COLUMN}, adaptive and plain",
            f"{ours:.4g}, {theirs:.4g} ({ours / theirs - 1:+.1%})",
        )
    for ours, theirs in zip(fast.summary["stages"], plain.summary["stages"], strict=True):
        for key in ("wall_time_s", "peak_displacement_m"):
            yield f"`{key}` of {ours['name']}, adaptive and plain", f"{ours[key]:.3g}, {theirs[key]:.3g}"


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
