"""The particle swarm of SMPSO (Nebro et al. 2009), with the constants of Zille's code of WOF."""

import math
from typing import NamedTuple

import numpy as np

from lsmo._jit.compiler import Floats, Record, inline, kernel
from lsmo.algorithms.parts.generations import Contestants
from lsmo.kernels.arrays import copy, where_equal
from lsmo.kernels.maths import clip
from lsmo.kernels.random import below, between, uniform
from lsmo.kernels.variation import Box, mutate

_MUTATED_SHARE = 0.15
_SPEED_KEPT_AT_A_BOUND = 0.001


class Particles(NamedTuple):
    """Their positions and velocities, and the best point that each has visited."""

    X: Floats
    velocities: Floats
    best_X: Floats
    best_F: Floats


def at_rest(X: Floats, F: Floats) -> Particles:
    return Particles(X.copy(), np.zeros_like(X), X.copy(), F.copy())


def remember(swarm: Particles, F: Floats) -> None:
    """A new position becomes its particle's best if it is better in any objective."""
    rows = np.flatnonzero(np.any(swarm.best_F[: len(F)] > F, axis=1))
    swarm.best_X[rows], swarm.best_F[rows] = swarm.X[rows], F[rows]


@inline
def constriction(pulls: float) -> float:
    """The factor chi, which slows a particle down if the sum of its pulls, C1 + C2, exceeds 4."""
    return 2.0 / (pulls - 2.0 + math.sqrt(pulls * (pulls - 4.0))) if pulls > 4.0 else 1.0


@kernel
def fly(
    rng: Record, operators: Record, box: Box, archive: Contestants, swarm: Particles, moved: Floats
) -> None:
    """Move as many particles as ``moved`` has rows, and copy their new positions there.

    Each is pulled towards its own best point, and towards the less crowded of two non-dominated
    members of the archive. Its speed is limited to half of each variable's range.
    """
    (lower, upper), leaders = box, where_equal(archive.ranks, 0)
    for i in range(len(moved)):
        a, b = leaders[below(rng, len(leaders))], leaders[below(rng, len(leaders))]
        leader = archive.X[b if archive.tiebreak[b] < archive.tiebreak[a] else a]
        own_pull, leader_pull = between(rng, 1.5, 2.5), between(rng, 1.5, 2.5)
        brake, inertia = constriction(own_pull + leader_pull), between(rng, 0.1, 0.5)
        own_pull, leader_pull = own_pull * uniform(rng), leader_pull * uniform(rng)
        x, velocity, best = swarm.X[i], swarm.velocities[i], swarm.best_X[i]
        for j in range(len(x)):
            pull = own_pull * (best[j] - x[j]) + leader_pull * (leader[j] - x[j])
            limit = 0.5 * (upper[j] - lower[j])
            speed = clip(brake * (inertia * velocity[j] + pull), -limit, limit)
            free = x[j] + speed
            x[j] = clip(free, lower[j], upper[j])
            velocity[j] = speed if x[j] == free else _SPEED_KEPT_AT_A_BOUND * speed
        if uniform(rng) < _MUTATED_SHARE:
            mutate(rng, operators, lower, upper, x)
        copy(x, moved[i])
