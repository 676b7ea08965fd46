"""A population whose size changes from one generation to the next."""

import numpy as np

from lsmo._base.checks import require_room
from lsmo._jit.compiler import Floats, Indices, Record, loop
from lsmo.algorithms.parts.generations import Population
from lsmo.core.search import Search
from lsmo.kernels.maths import clip
from lsmo.kernels.variation import mutate


class VaryingPopulation(Population):
    """New points join it by `add`, and any number of its members stay by `keep`.

    ``capacity`` is the most rows that members and new points ever take together.
    """

    def __init__(self, search: Search, X: Floats, F: Floats, capacity: int) -> None:
        require_room("the population with its new points", capacity, search.n_var)
        self.search = search
        self.all_X = np.empty((capacity, search.n_var))
        self.all_F = np.empty((capacity, search.n_obj))
        self._resize(len(X))
        self.X[:], self.F[:] = X, F

    def room(self, count: int) -> Floats:
        """The rows after the members, in which to make new points."""
        return self.all_X[self.size : self.size + count]

    def add(self, count: int) -> Floats:
        """Evaluate the first points of the `room`, as far as the budget goes, and let them join.

        Returns their objectives.
        """
        before = self.size
        self._resize(len(self.evaluate(self.offspring(count))))
        return self.F[before:]

    def adopt(self, X: Floats, F: Floats) -> None:
        """Let points join that are evaluated already."""
        before = self.size
        self._resize(before + len(X))
        self.X[before:], self.F[before:] = X, F

    def keep(self, survivors: Indices) -> Indices:
        origins = super().keep(survivors)
        self.shrink(len(survivors))
        return origins

    def shrink(self, size: int) -> None:
        """Let the first rows be the members."""
        self._resize(size)
        # The other rows are free for new points, so an early end must not show them.
        self.search.population = self.X, self.F

    def comparable(self) -> Indices:
        return comparable_rows(self.search, self.F)

    def _resize(self, size: int) -> None:
        self.size, self.X, self.F = size, self.all_X[:size], self.all_F[:size]


def comparable_rows(search: Search, F: Floats) -> Indices:
    """The rows that neither failed nor break a constraint; all of them if there is no such row."""
    rows = search.feasible(F).nonzero()[0]
    return rows if len(rows) else np.arange(len(F))


@loop
def clip_and_mutate(
    rng: Record, operators: Record, lower: Floats, upper: Floats, X: Floats
) -> None:
    """Bring each row into the box, and apply polynomial mutation."""
    for i in range(len(X)):
        x = X[i]
        for j in range(len(x)):
            x[j] = clip(x[j], lower[j], upper[j])
        mutate(rng, operators, lower, upper, x)
