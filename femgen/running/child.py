"""The child's end: read one request, do the task, answer, and never outlive the parent."""

import contextlib
import ctypes
import faulthandler
import gc
import json
import os
import signal
import sys
import threading
import traceback
from importlib import import_module
from typing import Any

from femgen.errors import FemgenError, InputError

_PR_SET_PDEATHSIG = 1


def serve(task: str) -> None:
    """Run `task`, named "module:function", as `function(progress, **arguments)`."""
    gc.set_threshold(50_000)  # the imports make many objects and no garbage
    channel = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # the libraries print to both

    def send(**message: Any) -> None:
        channel.write(json.dumps(message) + "\n")

    def progress(stage: str, fraction: float, text: str) -> None:
        send(progress=(stage, float(fraction), text))

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches both; the parent decides
    if sys.platform == "linux":
        # Works even while the solver holds the interpreter lock, which the watcher thread cannot.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    try:
        module, function = task.split(":")
        work = getattr(import_module(module), function)
        request = json.loads(sys.stdin.buffer.readline())
        threading.Thread(target=_end_with_parent, daemon=True).start()
        if request["log"]:
            _log_to(request["log"])
        reply = {"answer": work(progress, **request["arguments"])}
    except Exception as error:
        reply = _describe(error)
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        send(**reply)
        os._exit(0)  # the libraries' own farewells are slow and can crash


def _end_with_parent() -> None:
    os.read(0, 1)  # returns when the parent's end closes
    os._exit(1)


def _log_to(path: str) -> None:
    log = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
    os.dup2(log, 1)
    os.dup2(log, 2)
    faulthandler.enable()


def _describe(error: Exception) -> dict[str, Any]:
    if isinstance(error, FemgenError):
        return {"kind": "input" if isinstance(error, InputError) else "femgen", "error": str(error)}
    if isinstance(error, OSError) and error.errno:
        filename = error.filename and str(error.filename)
        return {"kind": "system", "error": error.strerror, "errno": error.errno, "filename": filename}
    with contextlib.suppress(OSError):  # there may be no room for the log
        traceback.print_exc()
    return {"kind": "fault", "error": f"{type(error).__name__}: {error}"}
