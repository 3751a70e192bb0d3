"""Which software made a result."""

import platform
from functools import cache
from importlib import metadata

import femgen


@cache
def versions() -> dict[str, str]:
    found = {"femgen": femgen.__version__, "python": platform.python_version()}
    for name in ("openseespy", "gmsh", "numpy", "scipy", "scikit-fem", "cvxopt", "pyvista"):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not installed"
    return found
