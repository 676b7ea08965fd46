"""What the generational methods share: parents and children side by side, and their breeding."""

from typing import NamedTuple

import numpy as np

from lsmo._jit.compiler import Floats, Indices, Record, inline, kernel, loop
from lsmo.core.search import Search
from lsmo.kernels.arrays import copy, counting, indices
from lsmo.kernels.evaluation import evaluate_rows
from lsmo.kernels.random import below, two_below
from lsmo.kernels.variation import Parents, breed, tournament


class Contestants(NamedTuple):
    """The points that enter binary tournaments. The lower rank wins, then the lower tiebreak."""

    X: Floats
    ranks: Indices
    tiebreak: Floats


class Population:
    """A population, ``X`` and ``F``, followed in memory by room for as many children."""

    def __init__(self, search: Search, X: Floats, F: Floats) -> None:
        self.search, self.size = search, len(X)
        self.all_X, self.all_F = np.vstack([X, X]), np.vstack([F, F])
        self.X, self.F = self.all_X[: self.size], self.all_F[: self.size]

    def running(self) -> bool:
        return self.search.running(self.X, self.F)

    def offspring(self, count: int | None = None) -> Floats:
        """The rows for the next children: a generation, or what the budget leaves of one."""
        count = min(self.size if count is None else count, self.search.remaining)
        return self.all_X[self.size : self.size + count]

    def evaluate(self, children: Floats) -> Floats:
        """Evaluate the offspring, and return the objectives of parents and children together."""
        merged = self.all_F[: self.size + len(children)]
        evaluate_rows(self.search.request, children, merged[self.size :])
        return merged

    def breed(
        self, operators: Record, ranks: Indices, tiebreak: Floats, count: int | None = None
    ) -> Floats:
        """Fill the offspring from the winners of binary tournaments, and `evaluate` it."""
        search, children = self.search, self.offspring(count)
        contestants = Contestants(self.X, ranks, tiebreak)
        breed_rows(search.rng, operators, search.lower, search.upper, contestants, children)
        return self.evaluate(children)

    def keep(self, survivors: Indices) -> Indices:
        """Make the survivors the population. Returns the row that each member came from."""
        return move_survivors(self.all_X, self.all_F, survivors)


@inline
def two_winners(rng: Record, ranks: Indices, tiebreak: Floats) -> tuple[int, int]:
    """The winners of two tournaments; if they are the same, a random other is the second."""
    first, second = tournament(rng, ranks, tiebreak), tournament(rng, ranks, tiebreak)
    if second == first:
        second = (first + 1 + below(rng, len(ranks) - 1)) % len(ranks)
    return first, second


@inline
def choose_parents(
    rng: Record, operators: Record, ranks: Indices, tiebreak: Floats
) -> tuple[int, int, int]:
    """A base and two mates. SBX takes the first mate as its base."""
    if operators.uses_de and operators.random_parents:
        first, second = two_below(rng, len(ranks))
        return below(rng, len(ranks)), first, second
    first, second = two_winners(rng, ranks, tiebreak)
    return tournament(rng, ranks, tiebreak) if operators.uses_de else first, first, second


@loop
def breed_rows(
    rng: Record,
    operators: Record,
    lower: Floats,
    upper: Floats,
    contestants: Contestants,
    children: Floats,
) -> None:
    """Fill the rows of ``children`` from the winners of binary tournaments."""
    X, ranks, tiebreak = contestants
    for i in range(len(children)):
        base, first, second = choose_parents(rng, operators, ranks, tiebreak)
        parents = Parents(X[base], X[base], X[first], X[second])
        breed(rng, operators, lower, upper, parents, children[i])


@kernel
def move_survivors(X: Floats, F: Floats, survivors: Indices) -> Indices:
    """Surviving parents stay in their rows, and children move into the rows that fall free."""
    size = len(survivors)
    origins, taken, free = counting(size), indices(len(X)), 0
    for row in survivors:
        taken[row] = 1
    for row in survivors:
        if row >= size:
            while taken[free]:
                free += 1
            copy(X[row], X[free])
            copy(F[row], F[free])
            origins[free], taken[free] = row, 1
    return origins
