"""Time and memory of a femgen command, as a user would run it."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Timed:
    seconds: float
    megabytes: float  # of the largest process
    summary: dict[str, Any] = field(default_factory=dict)


def timed(*arguments: str | Path) -> Timed:
    start = time.perf_counter()
    command = [sys.executable, "-m", "femgen", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {' '.join(command)}")
    return Timed(time.perf_counter() - start, usage.ru_maxrss / 1024)


def timed_run(scenario: Path, out: Path, *settings: str, pictures: bool = False) -> Timed:
    shutil.rmtree(out, ignore_errors=True)
    options = [word for setting in settings for word in ("--set", setting)]
    run = timed("run", scenario, "--out", out, *options, *([] if pictures else ["--no-pictures"]))
    return Timed(run.seconds, run.megabytes, json.loads((out / "summary.json").read_text(encoding="utf-8")))
