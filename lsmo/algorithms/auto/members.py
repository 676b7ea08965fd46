"""The population: each member is the best point so far for a subproblem of its own.

A subproblem is a smooth Tchebycheff function: the sum over the objectives of exp(z - target), with
z the normalised objective. The exponentials of a point serve all subproblems, and the targets
become weights. Unlike a maximum it has a gradient, and unlike a sum it reaches concave fronts.
"""

from typing import NamedTuple

import numpy as np

from lsmo._jit.compiler import Floats, Matrix, inline, kernel, standalone
from lsmo.kernels.arrays import copy, fill, floats, matrix
from lsmo.kernels.maths import clip, exp, log

_FARTHEST = 1e20  # of a feasible point's normalised objectives
_MOST_GAIN = 5.0  # a first feasible point would otherwise outweigh all later gains


class Members(NamedTuple):
    X: Floats
    F: Floats
    weights: Floats  # exp(-target), one subproblem a column
    values: Floats  # of each member, in its own subproblem
    steps: Floats  # by which each member differs from its parent


class Scale(NamedTuple):
    ideal: Floats
    unit: Floats
    limit: float  # objectives above it stand for a violation or a failure


@standalone
def normalised(F: Floats, scale: Scale) -> Matrix:
    """One point a column. Infeasible and failed points stay in their order, above all others."""
    Z = matrix(F.shape[1], len(F))
    for k in range(len(Z)):
        for i in range(len(F)):
            z = clip((F[i, k] - scale.ideal[k]) / scale.unit[k], -_FARTHEST, _FARTHEST)
            Z[k, i] = z if F[i, k] < scale.limit else F[i, k]
    return Z


@standalone
def exponentials(Z: Floats) -> Matrix:
    """exp(Z), but finite, and still with the infeasible points in their order."""
    E = matrix(len(Z), Z.shape[1])
    for k in range(len(Z)):
        for i in range(Z.shape[1]):
            z = Z[k, i]
            E[k, i] = exp(clip(z, -300.0, 300.0)) if z <= _FARTHEST else z * 1e130
    return E


@kernel
def logarithms(values: Floats) -> Floats:
    result = floats(len(values))
    for i in range(len(values)):
        result[i] = log(values[i])
    return result


@kernel
def log_values(F: Floats, weights: Floats, scale: Scale) -> tuple[Floats, Floats]:
    """The logarithm of each row's value in one subproblem, and each objective's share in it.

    Unlike the members' own values, these tell points apart however far they are from the front.
    """
    Z = normalised(F, scale)
    logs, shares = floats(len(F)), matrix(len(F), len(Z))
    for i in range(len(F)):
        top, whole = -np.inf, 0.0
        for k in range(len(Z)):
            top = max(top, Z[k, i])
        for k in range(len(Z)):
            shares[i, k] = weights[k] * exp(max(Z[k, i] - top, -300.0))
            whole += shares[i, k]
        for k in range(len(Z)):
            shares[i, k] /= whole
        logs[i] = top + log(whole)
    return logs, shares


@inline
def value_of(E: Floats, point: int, weights: Floats, member: int) -> float:
    """A point's value in a member's subproblem, from the `exponentials` of its objectives."""
    value = 0.0
    for k in range(len(E)):
        value += weights[k, member] * E[k, point]
    return value


@kernel
def replace(members: Members, X: Floats, F: Floats, E: Floats, parents: Floats) -> Floats:
    """Each point replaces the two best-suited members that it improves on. Returns its gain."""
    gains, values, weights = floats(len(X)), floats(len(members.values)), members.weights
    for row in range(len(X)):
        fill(values, 0.0)
        for k in range(len(weights)):
            for i in range(len(values)):
                values[i] += weights[k, i] * E[k, row]
        improved = 0
        for i in range(len(values)):
            improved += values[i] < members.values[i]
        for _ in range(min(improved, 2)):
            best, least = 0, np.inf
            for i in range(len(values)):
                if values[i] < members.values[i] and values[i] < least:
                    best, least = i, values[i]
            gains[row] += min(_MOST_GAIN, log(members.values[best] / least))
            for j in range(X.shape[1]):
                members.steps[best, j] = X[row, j] - parents[row, j]
            copy(X[row], members.X[best])
            copy(F[row], members.F[best])
            members.values[best] = least
    return gains
