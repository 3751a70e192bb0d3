"""Run many random scenarios and count how many are resolved: python -m benchmarks.campaign."""

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import femgen
from benchmarks.scenarios import VARIATIONS, random_scenario
from femgen.analysis.energy import WARNING_ERROR

OUTCOMES = ("stands", "local_failure", "collapse", "unresolved", "crashed")
LEAST_RESOLVED = 0.95
TIME_LIMIT = "10 min"


@dataclass(frozen=True)
class Trial:
    template: str
    outcome: str
    unbalanced: bool = False
    unflagged: bool = False


def try_one(seed: int, number: int, out: Path) -> Trial:
    name, table = random_scenario(seed, number)
    scenario = femgen.Scenario.from_dict(table | {"solver": {"wall_time_limit": TIME_LIMIT}})
    start = time.perf_counter()
    summary = femgen.run(scenario, out / f"{number:03d}", pictures=False, overwrite=True).summary
    error = max(stage.get("energy", {}).get("error", 0.0) for stage in summary["stages"])
    # Only an analysis that gave up by itself leaves such an event.
    gave_up = any(event["kind"] == "unresolved" for event in summary["events"])
    outcome = "crashed" if summary["outcome"] == "unresolved" and not gave_up else summary["outcome"]
    flagged = any("energy balance" in warning for warning in summary["warnings"])
    print(
        f"{number:3d} {name:16} {outcome:14} {time.perf_counter() - start:5.0f} s  energy {error:5.1%}  "
        + summary["outcome_reason"],
        file=sys.stderr,
    )
    return Trial(name, outcome, error > WARNING_ERROR, error > WARNING_ERROR and not flagged)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("out/campaign"))
    options = parser.parse_args()
    with ThreadPoolExecutor(options.workers) as pool:
        trials = list(pool.map(lambda n: try_one(options.seed, n, options.out), range(options.count)))

    print("| Template | " + " | ".join(OUTCOMES) + " |\n|---" + "|---:" * len(OUTCOMES) + "|")
    for name in (*VARIATIONS, "all"):
        counts = Counter(trial.outcome for trial in trials if name in (trial.template, "all"))
        print(f"| {name} | " + " | ".join(str(counts[outcome]) for outcome in OUTCOMES) + " |")
    resolved = sum(counts[outcome] for outcome in OUTCOMES[:3]) / len(trials)
    unflagged = sum(trial.unflagged for trial in trials)
    print(
        f"\n{resolved:.1%} resolved. Energy balance out by over {WARNING_ERROR:.0%} in "
        f"{sum(trial.unbalanced for trial in trials)}, without a warning in {unflagged}."
    )
    return int(resolved < LEAST_RESOLVED or counts["crashed"] > 0 or unflagged > 0)


if __name__ == "__main__":
    sys.exit(main())
