"""A benchmark with its variables reversed and bent, which takes its optimum off the diagonal.

Each variable is mapped onto its own range, alone. So the front, the bounds, and the classes and
groups of the variables stay as they are, and so does partial evaluation.
"""

from typing import Annotated

import numpy as np

from lsmo._base.checks import Range
from lsmo._jit.compiler import Flags, Floats, Record, c_function, inline
from lsmo.core.evaluator import Program
from lsmo.kernels.evaluation import REQUEST, invoke, unpack
from lsmo.kernels.random import generator, permutation, uniforms
from lsmo.problems.benchmark import Benchmark

_Seed = Annotated[int, Range(0, 2**32 - 1)]
_STREAM = 2**64  # added to the seed, so that a run with the same seed draws other numbers


def shifted(problem: Benchmark, *, shift: _Seed = 0) -> Benchmark:
    """Reverse each variable with probability 1/2, and bend it. A ``shift`` of 0 does neither."""
    if shift == 0:
        return problem
    # A variable's three numbers are adjacent, so that its map does not depend on n_var.
    draws = uniforms(generator(_STREAM + shift), 3 * problem.n_var).reshape(-1, 3)
    reverses, size, inverts = draws[:, 0] < 0.5, 1.0 + draws[:, 1], draws[:, 2] < 0.5
    return Mapped(problem.name, problem, reverses, np.where(inverts, 1.0 / size, size))


def mirrored(problem: Benchmark) -> Benchmark:
    """Reverse a fixed, random half of the variables, and bend none."""
    reverses = permutation(generator(0), problem.n_var) < problem.n_var // 2
    return Mapped(f"mirrored {problem.name}", problem, reverses, np.ones(problem.n_var))


class Mapped(Benchmark):
    """The ``original`` problem, evaluated at the image of each point.

    Parameters
    ----------
    reverses
        Which variables run from their upper bound to their lower.
    bends
        For each variable, the k of u / (u + k (1 - u)), where u is its place in its range.
    """

    def __init__(self, name: str, original: Benchmark, reverses: Flags, bends: Floats) -> None:
        inner, bounds = original._compiled, (original.lower, original.upper)
        program = inner._replace(function=_objective, memo_size=inner.memo_size + inner.n_var)
        super().__init__(name, program, bounds, original._make_front, original._structure.groups)
        self._original, self._signed_bends = original, np.where(reverses, -bends, bends)

    def _program(self) -> Program:
        # An address holds in one process only, so it is no part of the problem, which is pickled.
        inner = self._original._program()
        address = c_function(inner.function, REQUEST).address
        differs = (self.lower != self.lower[-1]) | (self.upper != self.upper[-1])
        alike_from = np.flatnonzero(differs).max(initial=-1) + 1
        own = self.lower, self.upper, self._signed_bends, [alike_from, address]
        return self._compiled._replace(table=np.concatenate([inner.table, *own]))


@inline
def image(x: float, low: float, high: float, signed_bend: float) -> float:
    """Reverse x if the sign is negative, then bend it.

    The bend is written as a step from x. That keeps the bounds, and all of x where k is 1, exact.
    """
    x, bend = (low + high) - x if signed_bend < 0.0 else x, abs(signed_bend)
    below, above = x - low, high - x
    return x + (1.0 - bend) * below * above / (below + bend * above)


def _objective(request: Record) -> None:
    """Pass the request on. The table and the memo begin with those of the original problem."""
    x, _, memo, changed, table = unpack(request)
    n, own_size = len(x), 3 * len(x) + 2
    own, mapped = table[len(table) - own_size :], memo[len(memo) - n :]
    lower, upper, bends = own[:n], own[n:], own[2 * n :]
    if len(changed) == 0:
        alike_from, low, high = np.uintp(own[-2]), lower[n - 1], upper[n - 1]
        for j in range(alike_from):
            mapped[j] = image(x[j], lower[j], upper[j], bends[j])
        for j in range(alike_from, np.uintp(n)):  # these share their bounds, so less is read
            mapped[j] = image(x[j], low, high, bends[j])
    for j in changed:
        mapped[j] = image(x[j], lower[j], upper[j], bends[j])
    request.x = mapped.ctypes.data
    request.table_size, request.memo_size = len(table) - own_size, len(memo) - n
    invoke(int(own[-1]), request)
    request.x, request.table_size, request.memo_size = x.ctypes.data, len(table), len(memo)
