"""Solve long buildings with a cut-out and whole, and compare: python -m benchmarks.cutout."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import femgen
from benchmarks.scenarios import Table, random_scenario

MARGINS = {"cut": "6 m", "whole": "10 km"}


def long_building(seed: int, number: int) -> Table:
    """The campaign's offices, and now and then a hall, made long. The event stays at one end."""
    is_hall = number % 4 == 3
    table = random_scenario(seed, 5 * number + is_hall)[1]
    building = table["building"]
    building["bays_x"] = f"{20 if is_hall else 12} x {building['bays_x'].split(' x ')[1]}"
    building["braces"]["bays"] += ["T1-U1", "T2-U2"] if is_hall else ["L3-M3", "M2-M3"]
    if "fire" in table:
        table["fire"]["compartment"] = "A1-B2"
    return table | {"solver": {"wall_time_limit": "5 min"}}


def failures(summary: dict[str, Any]) -> dict[str, float]:
    return {name: row["failure_time_s"] for name, row in summary["members"].items() if row["failure_stage"]}


def compare(seed: int, number: int, out: Path) -> str:
    scenario = femgen.Scenario.from_dict(long_building(seed, number))
    cut, whole = (
        femgen.run(
            scenario.with_overrides({"solver.cutout_margin": margin}),
            out / f"{number:02d}-{name}",
            pictures=False,
            overwrite=True,
        ).summary
        for name, margin in MARGINS.items()
    )

    def change(read: Any) -> str:
        return f"{read(cut) / read(whole) - 1:+.1%}" if read(cut) and read(whole) else ""

    cells = (
        str(number),
        ", ".join(stage["name"] for stage in whole["stages"][1:]),
        f"{cut['solver']['cutout_steps']} of {sum(stage['steps'] for stage in cut['stages'][1:])}",
        " / ".join(dict.fromkeys((cut["outcome"], whole["outcome"]))),
        "same" if failures(cut).keys() == failures(whole).keys() else "differ",
        change(lambda summary: max(stage["peak_displacement_m"] for stage in summary["stages"])),
        change(lambda summary: min(failures(summary).values(), default=0.0)),
        change(lambda summary: sum(stage["wall_time_s"] for stage in summary["stages"])),
    )
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=24)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("out/cutout"))
    options = parser.parse_args()
    print("| Case | Stages | Steps cut out | Outcome | Failed members | Peak | First failure | Time |")
    print("|--:|---|---|---|---|--:|--:|--:|")
    disagree = False
    with ThreadPoolExecutor(options.workers) as pool:
        for row in pool.map(lambda n: compare(options.seed, n, options.out), range(options.count)):
            print(row, flush=True)
            disagree |= " / " in row
    return int(disagree)


if __name__ == "__main__":
    sys.exit(main())
