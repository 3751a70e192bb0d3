"""Sparse stiffness matrices: putting them together, and solving with them."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from femgen.arrays import Flags, Floats

Solve = Callable[[Floats], Floats]


def diagonal_blocks(blocks: Floats) -> sparse.csr_array:
    count, rows, columns = blocks.shape
    matrix = sparse.csr_array(
        sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1)), (count * rows, count * columns))
    )
    matrix.eliminate_zeros()
    return matrix


def factorise(matrix: sparse.csr_array, free: Flags) -> Solve | None:
    """What gives the displacements under a load, with all but the `free` freedoms held; None if unstable."""
    # scipy's own SuperLU takes several times as long on a large building.
    from cvxopt import cholmod, spmatrix
    from cvxopt import matrix as dense

    places = np.flatnonzero(free)
    lower = sparse.tril(matrix[places][:, places], format="csc").tocoo()
    part = spmatrix(
        dense(lower.data), dense(lower.row.astype(int)), dense(lower.col.astype(int)), lower.shape
    )
    factors = cholmod.symbolic(part)
    try:
        cholmod.numeric(part, factors)
    except ArithmeticError:
        return None

    def solve(load: Floats) -> Floats:
        displacement, column = np.zeros_like(load), dense(load.take(places))
        cholmod.solve(factors, column)
        displacement[places] = np.asarray(column).ravel()
        return displacement

    return solve
