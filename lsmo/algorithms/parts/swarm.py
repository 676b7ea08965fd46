"""The competitive swarm of LMOCSO and FDV: members meet in pairs, and the losers learn."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lsmo._jit.compiler import Floats, Indices, Record, inline, kernel, loop
from lsmo.algorithms.parts.generations import move_survivors
from lsmo.algorithms.parts.reference_vectors import AnglePenalty, least_penalised, unit_scaled
from lsmo.algorithms.parts.varying_population import VaryingPopulation
from lsmo.core.search import Search
from lsmo.kernels.arrays import (
    copy,
    fill,
    floats,
    indices,
    lower_to,
    matrix,
    transposed,
    where_equal,
)
from lsmo.kernels.dominance import pareto_ranks
from lsmo.kernels.random import permutation, uniform


class Contests(NamedTuple):
    """One entry for each pair of members."""

    winners: Indices
    losers: Indices
    draws: Floats  # the pair's two uniform numbers, r1 and r2


class Swarm(VaryingPopulation):
    """A population whose members have velocities, which start at zero.

    A swarm can shrink to a single pair, so a generation makes few calls to compiled code, and
    passes plain arrays, whose types numba finds quickly.
    """

    def __init__(self, search: Search, population: int | None) -> None:
        self._vectors = AnglePenalty(search, population)
        size = self._vectors.size
        # A pair has up to three children, and a batched run has at least so many pairs.
        self._least_pairs = search.LEAST_BATCH // 2 if search.batched else 1
        capacity = size + 3 * (size // 2 + self._least_pairs)
        super().__init__(search, *search.start(search.random_points(size)), capacity)
        self._velocities = np.zeros_like(self.all_X)
        self._select(self.F)

    def advance(self, breed: Callable[..., int], operators: Record, *settings: float) -> None:
        """One generation. ``breed`` puts children after the members, and returns their number.

        It takes the random state, the operators, both bounds, all rows of X and of the velocities,
        the members' objectives, the least number of pairs, and then the settings.
        """
        search = self.search
        state = self.all_X, self._velocities, self.F, self._least_pairs
        count = breed(search.rng, operators, search.lower, search.upper, *state, *settings)
        self._select(self.evaluate(self.offspring(count)))

    def _select(self, F: Floats) -> None:
        vectors = self._vectors
        self.shrink(
            _keep_best(
                self.all_X, self._velocities, F, vectors.lines, vectors.gaps, vectors.penalty()
            )
        )


@kernel
def _keep_best(
    X: Floats, velocities: Floats, F: Floats, lines: Floats, gaps: Floats, penalty: float
) -> int:
    """Keep at most one non-dominated member for each reference vector. Returns their number."""
    survivors = least_penalised(F, where_equal(pareto_ranks(F), 0), lines, gaps, penalty)
    _copy_rows(velocities, move_survivors(X, F, survivors), 0)
    return len(survivors)


@inline
def copy_members(X: Floats, velocities: Floats, rows: Indices, first: int) -> int:
    """Copy these members to the rows from ``first`` on. Returns the next free row."""
    _copy_rows(X, rows, first)
    _copy_rows(velocities, rows, first)
    return first + len(rows)


@loop
def _copy_rows(array: Floats, rows: Indices, first: int) -> None:
    for i in range(len(rows)):
        if rows[i] != first + i:
            copy(array[rows[i]], array[first + i])


@kernel
def shifted_density_fitness(F: Floats) -> Floats:
    """The squared distance to the nearest other point, counting only where that point is worse.

    This is the shift-based density estimate of Li, Yang and Liu (2014): a dominated point has 0.
    """
    columns, fitness, distances = transposed(F), floats(len(F)), floats(len(F))
    fill(fitness, np.inf)
    for other in range(len(F)):
        fill(distances, 0.0)
        for k in range(F.shape[1]):
            value, column = F[other, k], columns[k]
            for i in range(len(F)):
                lead = max(0.0, value - column[i])
                distances[i] += lead * lead
        distances[other] = np.inf
        lower_to(fitness, distances)
    return fitness


@kernel
def compete(rng: Record, F: Floats, least: int) -> Contests:
    """Pair the members at random. In each pair, the one of larger fitness wins.

    An odd member sits out, and a lone one meets itself. Rounds repeat for ``least`` pairs.
    """
    size, fitness = len(F), shifted_density_fitness(unit_scaled(F))
    per_round = max(1, size // 2)
    count = (least + per_round - 1) // per_round * per_round
    winners, losers, draws = indices(count), indices(count), matrix(count, 2)
    for first in range(0, count, per_round):
        order = permutation(rng, size)
        for pair in range(first, first + per_round):
            a, b = order[pair - first], order[size - 1 - (pair - first)]
            winners[pair], losers[pair] = (a, b) if fitness[a] >= fitness[b] else (b, a)
            draws[pair, 0], draws[pair, 1] = uniform(rng), uniform(rng)
    return Contests(winners, losers, draws)


@inline
def move_losers(
    X: Floats, velocities: Floats, contests: Contests, first: int, accelerates: bool
) -> int:
    """Write each loser's child to the rows from ``first`` on. Returns the next free row."""
    for pair in range(len(contests.losers)):
        velocity = velocities[contests.losers[pair]]
        learn(X, velocities, contests, pair, velocity, first + pair, accelerates)
    return first + len(contests.losers)


@loop
def learn(
    X: Floats,
    velocities: Floats,
    contests: Contests,
    pair: int,
    velocity: Floats,
    row: int,
    accelerates: bool,
) -> None:
    """Write to ``row`` the child of a pair's loser, which moves on from this ``velocity``.

    The velocity becomes v' = r1 v + r2 (winner - x), and the position x + v'. LMOCSO, which
    ``accelerates``, adds r1 (v' - v) to that.
    """
    inertia, pull = contests.draws[pair, 0], contests.draws[pair, 1]
    acceleration = inertia if accelerates else 0.0
    x, winner = X[contests.losers[pair]], X[contests.winners[pair]]
    child, new_velocity = X[row], velocities[row]
    for j in range(len(x)):
        new = inertia * velocity[j] + pull * (winner[j] - x[j])
        child[j] = x[j] + (new + acceleration * (new - velocity[j]))
        new_velocity[j] = new
