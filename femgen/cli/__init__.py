"""The `femgen` command."""

import gc
import os
import signal
import sys
import traceback

from femgen.errors import FemgenError, InputError

FAILED = 1
BAD_INPUT = 2
UNRESOLVED = 3


def main() -> None:
    """Run the command line, turning every failure into a message and an exit status."""
    gc.set_threshold(50_000)  # the imports make many objects and no garbage
    # The arrays here are small: threads only cost start-up time and make sums differ between machines.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal may have no ² or Cyrillic
    # A queue's or a closed terminal's request to stop gets the same tidy ending as Ctrl-C.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        from femgen.cli.app import app

        app(prog_name="femgen")
    except KeyboardInterrupt:
        _stop("Interrupted.", FAILED)
    except SystemExit as request:
        if request.code == 128 + signal.SIGINT:  # typer's translation of Ctrl-C
            _stop("Interrupted.", FAILED)
        raise
    except Exception as error:
        if os.environ.get("FEMGEN_DEBUG"):
            traceback.print_exc()
        _stop(f"Error: {_explain(error)}", BAD_INPUT if isinstance(error, InputError) else FAILED)
    finally:
        gc.freeze()  # spares the interpreter its slow last collection


def _explain(error: Exception) -> str:
    if isinstance(error, FemgenError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "out of memory. Use a coarser mesh or a smaller model."
    return (
        f"{type(error).__name__}: {error}\n"
        "This is a fault in femgen or its installation. Try `femgen doctor`; FEMGEN_DEBUG=1 shows more."
    )


def _stop(message: str, status: int) -> None:
    print(message, file=sys.stderr)
    sys.exit(status)
