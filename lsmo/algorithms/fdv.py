"""FDV, the fuzzy decision variables framework (Yang, Zou, Yang, Zheng and Liu 2023)."""

import bisect
import math
from typing import Annotated

import numpy as np

from lsmo._base.checks import NonNegative, PopulationSize, Probability, Range
from lsmo._jit.compiler import Floats, Record, kernel, loop
from lsmo.algorithms.parts.swarm import Swarm, compete, copy_members, learn, move_losers
from lsmo.algorithms.parts.varying_population import clip_and_mutate
from lsmo.core.method import MethodSpec
from lsmo.core.search import Search
from lsmo.kernels.arrays import floats
from lsmo.kernels.random import reserve, uniform_at
from lsmo.kernels.variation import Variation


def fdv(
    search: Search,
    *,
    population: PopulationSize | None = None,
    fuzzy_share: Probability = 0.8,
    step_acceleration: Annotated[float, Range(0.01, 1)] = 0.4,
    mutations: NonNegative = 1.0,
) -> None:
    """Round a swarm's children to a grid, which gets ten times finer in each stage, and then ends.

    FDV of Yang, Zou, Yang, Zheng and Liu (2023), in PlatEMO's form, on its default optimiser.
    PlatEMO calls that LMOCSO, but it differs from ``lmocso``: a loser moves without the
    acceleration, and while children are rounded, each loser has a second child that starts from a
    random velocity. ``population`` is rounded down to a simplex lattice.

    Parameters
    ----------
    fuzzy_share
        The share of the budget in which children are rounded (Rate).
    step_acceleration
        By what share of the budget each stage is shorter than the one before (Acc). By default the
        grid has tenths of each range for 60% of the budget, and then hundredths for 20%.
    mutations
        The expected number of mutated variables in a child.
    """
    ends = stage_ends(fuzzy_share, step_acceleration)
    swarm, operators = Swarm(search, population), Variation(mutations=mutations).compiled()
    while swarm.running():
        spent = search.count / search.budget
        stage = 1 + bisect.bisect_left(ends, spent)
        swarm.advance(_breed, operators, float(10**stage) if spent <= fuzzy_share else 0.0)


@kernel
def _breed(
    rng: Record,
    operators: Record,
    lower: Floats,
    upper: Floats,
    X: Floats,
    velocities: Floats,
    F: Floats,
    least_pairs: int,
    divisions: float,
) -> int:
    """``divisions`` are those of the grid, or 0 once children are no longer rounded."""
    contests, size, is_fuzzy = compete(rng, F, least_pairs), len(F), divisions > 0.0
    stop = move_losers(X, velocities, contests, size, accelerates=False)
    if is_fuzzy:
        pairs, velocity = len(contests.losers), floats(X.shape[1])
        for pair in range(pairs):
            _randomise(rng, velocity)
            learn(X, velocities, contests, pair, velocity, stop + pair, accelerates=True)
        stop += pairs
    stop = copy_members(X, velocities, contests.winners, stop)
    for row in range(size, stop):  # one row at a time stays in the processor's cache
        clip_and_mutate(rng, operators, lower, upper, X[row : row + 1])
        if is_fuzzy:
            round_to_grid(X[row : row + 1], lower, upper, divisions)
    return stop - size


def stage_ends(fuzzy_share: float, acceleration: float) -> list[float]:
    """The shares of the budget at which the stages end. One more lasts to ``fuzzy_share``."""
    stages = math.floor(math.sqrt(2 * fuzzy_share / acceleration))
    return [(stages * i - i * i / 2) * acceleration for i in range(1, stages + 1)]


@loop
def _randomise(rng: Record, velocity: Floats) -> None:
    """Uniform between 0 and 1, whatever the bounds."""
    start = reserve(rng, len(velocity))
    for j in range(len(velocity)):
        velocity[j] = uniform_at(start, j)


@loop
def round_to_grid(X: Floats, lower: Floats, upper: Floats, divisions: float) -> None:
    """Move each value to the nearest of the points that divide its range evenly; ties go up."""
    step = 1.0 / divisions
    for i in range(len(X)):
        x = X[i]
        for j in range(len(x)):
            span = upper[j] - lower[j]
            place = np.floor((x[j] - lower[j]) * divisions / span + 0.5) if span > 0.0 else 0.0
            x[j] = min(upper[j], lower[j] + span * (place * step))


FDV = MethodSpec(
    name="fdv",
    title="FDV",
    citation="Yang, Zou, Yang, Zheng and Liu 2023",
    version=1,
    function=fdv,
    generational=True,
)
