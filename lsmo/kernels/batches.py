"""Evaluating many changed members in one call."""

from lsmo._jit.compiler import Floats, Indices, Record, standalone
from lsmo.kernels.arrays import matrix, overlay
from lsmo.kernels.evaluation import evaluate_rows


@standalone
def try_changes(
    request: Record, X: Floats, rows: Indices, variables: Indices, values: Floats, F: Floats
) -> None:
    """Write to ``F[r]`` the objectives of ``X[rows[r]]``, as if its variables had ``values[r]``."""
    trials = matrix(len(rows), X.shape[1])
    for r in range(len(rows)):
        overlay(X[rows[r]], values[r], variables, trials[r])
    evaluate_rows(request, trials, F)
