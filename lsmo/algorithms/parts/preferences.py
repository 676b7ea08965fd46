"""The frame of MOEA/D-STM and MOEA/D-IR: solutions and subproblems that prefer one another.

A subproblem prefers solutions of low Tchebycheff value. A solution prefers subproblems that are
near it and little used. Rows of preferences are computed when needed, and never stored or sorted.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from lsmo._jit.compiler import Floats, Indices, Record, inline, kernel, loop
from lsmo.algorithms.parts.allocation import Allocator
from lsmo.algorithms.parts.decomposition import Subproblems, mating_pool
from lsmo.kernels.arrays import (
    copy,
    counting,
    fill,
    floats,
    indices,
    squared_distances,
    transposed,
)
from lsmo.kernels.directions import unit_columns
from lsmo.kernels.evaluation import WORST, evaluate_rows
from lsmo.kernels.random import below, two_below
from lsmo.kernels.variation import Parents, Variation, breed

Distance = Literal["simplex", "perpendicular"]
Base = Literal["own", "random"]


class Preferences(NamedTuple):
    """Solutions are stored one a column, and subproblems one a row."""

    gaps: Floats  # the objectives less the ideal point
    scales: Floats
    points: Floats  # the objectives as distances are measured on them
    lengths: Floats  # their squared lengths
    directions: Floats  # the weights likewise
    perpendicular: bool
    in_line: bool  # whether there are two objectives on the simplex, and the first weight falls


class Candidates(NamedTuple):
    """The objectives of parents and children, and the frame in which they are judged."""

    F: Floats
    scales: Floats
    ideal: Floats
    nadir: Floats


class _Mating(NamedTuple):
    """The population, and how a subproblem draws its parents from it."""

    X: Floats
    lower: Floats
    upper: Floats
    subproblems: Subproblems
    locality: float
    base_is_own: bool


def directions_for(weights: Floats, distance: Distance) -> Floats:
    """The weights as `preferences_of` takes them."""
    return weights if distance == "simplex" else unit_columns(weights).T.copy()


@kernel
def preferences_of(
    F: Floats, directions: Floats, scales: Floats, ideal: Floats, nadir: Floats, perpendicular: bool
) -> Preferences:
    """Algorithm 1 of MOEA/D-IR, up to the niche counts.

    The perpendicular distance is equation 6. The authors' code measures on the simplex instead,
    from the objectives over their sum; here negative objectives are first shifted to 0.
    """
    gaps, points, lengths, sums = transposed(F), transposed(F), floats(len(F)), floats(len(F))
    for k in range(len(ideal)):
        low, span = (ideal[k], nadir[k] - ideal[k]) if perpendicular else (min(ideal[k], 0.0), 1.0)
        for i in range(len(F)):
            gaps[k, i] = max(0.0, gaps[k, i] - ideal[k])
            points[k, i] = (points[k, i] - low) / max(span, 1e-12)
            sums[i] += points[k, i]
    for k in range(len(ideal)):
        for i in range(len(F)):
            value = min(points[k, i], 1e6) if perpendicular else points[k, i] / max(sums[i], 1e-300)
            points[k, i], lengths[i] = value, lengths[i] + value * value
    in_line = len(ideal) == 2 and not perpendicular
    for subproblem in range(1, len(directions)):
        in_line &= directions[subproblem, 0] < directions[subproblem - 1, 0]
    return Preferences(gaps, scales, points, lengths, directions, perpendicular, in_line)


@inline
def values_for(gaps: Floats, scales: Floats, excluded: Floats, values: Floats) -> None:
    """Each solution's Tchebycheff value (Delta_P); infinite where ``excluded`` is."""
    first, second, a, b = gaps[0], gaps[1], scales[0], scales[1]
    for i in range(len(values)):
        values[i] = max(excluded[i], max(first[i] * a, second[i] * b))
    for k in range(2, len(gaps)):
        further, scale = gaps[k], scales[k]
        for i in range(len(values)):
            values[i] = max(values[i], further[i] * scale)


@inline
def squares_for(preferences: Preferences, subproblem: int, squares: Floats) -> None:
    """Each solution's squared distance from a subproblem."""
    direction, points, lengths = (
        preferences.directions[subproblem],
        preferences.points,
        preferences.lengths,
    )
    if not preferences.perpendicular:
        squared_distances(points, direction, squares)
        return
    first, second, a, b = points[0], points[1], direction[0], direction[1]
    for i in range(len(squares)):
        squares[i] = first[i] * a + second[i] * b
    for k in range(2, len(direction)):
        further, weight = points[k], direction[k]
        for i in range(len(squares)):
            squares[i] += weight * further[i]
    for i in range(len(squares)):
        squares[i] = max(0.0, lengths[i] - squares[i] * squares[i])


@kernel
def windows(preferences: Preferences, subproblems: Indices, reach: int) -> tuple[Indices, int]:
    """For each solution, a stretch of the ascending ``subproblems`` with its ``reach`` nearest.

    Returns where the stretches start, and their length. Unless the subproblems lie in line, each
    stretch is the whole list.
    """
    points, directions = preferences.points, preferences.directions
    starts, width = indices(len(preferences.lengths)), 2 * reach
    if not preferences.in_line or len(subproblems) <= width:
        return starts, len(subproblems)
    along = floats(len(subproblems))
    for place in range(len(along)):
        along[place] = directions[subproblems[place], 0] - directions[subproblems[place], 1]
    length = len(along) - width + 1
    while length > 1:  # a bisection, for all solutions at once
        half = length >> 1
        for i in range(len(starts)):
            middle = np.uintp(starts[i] + half + reach - 1)
            starts[i] += half * (along[middle] > points[0, i] - points[1, i])
        length -= half
    return starts, width


@loop
def squares_at(
    preferences: Preferences, subproblems: Indices, starts: Indices, squares: Floats
) -> None:
    """Each solution's squared distance from the subproblem at the start of its window."""
    if not preferences.in_line:
        squares_for(preferences, subproblems[0], squares)
        return
    first, second, directions = preferences.points[0], preferences.points[1], preferences.directions
    for i in range(len(starts)):
        subproblem = np.uintp(subproblems[np.uintp(starts[i])])
        a, b = first[i] - directions[subproblem, 0], second[i] - directions[subproblem, 1]
        squares[i] = a * a + b * b


@kernel
def niche_counts(preferences: Preferences, scaled: bool) -> Floats:
    """How many solutions are nearest to each subproblem (nc), in units of distance.

    If ``scaled``, the counts span the range of the distances, as if both were scaled to [0, 1].
    """
    n, counts = len(preferences.lengths), floats(len(preferences.scales))
    nearest, least, most, squares = indices(n), floats(n), floats(n), floats(n)
    fill(least, np.inf)
    subproblems = counting(len(counts))
    starts, width = windows(preferences, subproblems, len(counts) if scaled else 1)
    for step in range(width):
        squares_at(preferences, subproblems[step:], starts, squares)
        for i in range(n):
            nearest[i] = step if squares[i] < least[i] else nearest[i]
            least[i] = min(least[i], squares[i])
        for i in range(n if scaled else 0):
            most[i] = max(most[i], squares[i])
    for i in range(n):
        counts[starts[i] + nearest[i]] += 1.0
    if scaled:
        span = math.sqrt(most.max()) - math.sqrt(least.min())
        unit = span / max(1.0, counts.max() - counts.min())
        for subproblem in range(len(counts)):
            counts[subproblem] *= unit
    return counts


def evolve(
    state: Allocator,
    variation: Variation,
    de_base: Base,
    select: Callable[[Candidates], Indices],
) -> None:
    """Algorithm 4 of MOEA/D-IR."""
    search, size, nadir = state.search, len(state.X), np.full(len(state.F[0]), -np.inf)
    X, F = np.vstack([state.X, state.X]), np.vstack([state.F, state.F])
    state.X, state.F = X[:size], F[:size]
    operators, rules = variation.compiled(), (state.options.locality, de_base == "own")
    mating = _Mating(state.X, search.lower, search.upper, state.subproblems, *rules)
    while search.running(state.X, state.F):
        order = state.next_parents()
        stop = size + len(order)
        _breed(search.rng, operators, mating, order, X[size:stop])
        evaluate_rows(search.request, X[size:stop], F[size:stop])
        _update_extremes(state.subproblems.ideal, nadir, F[:stop])
        _rearrange(X, F, select(_candidates(state, F[:stop], nadir)))


def _candidates(state: Allocator, F: Floats, nadir: Floats) -> Candidates:
    subproblems = state.subproblems
    if state.normalisation is None:
        return Candidates(F, subproblems.scales, subproblems.ideal, nadir)
    spans = state.normalisation.spans
    scaled = np.minimum((F - subproblems.ideal) / spans, WORST)
    return Candidates(scaled, subproblems.factors, np.zeros(len(spans)), np.ones(len(spans)))


@loop
def _update_extremes(ideal: Floats, nadir: Floats, F: Floats) -> None:
    for i in range(len(F)):
        for k in range(len(ideal) if F[i, 0] < WORST else 0):
            ideal[k], nadir[k] = min(ideal[k], F[i, k]), max(nadir[k], F[i, k])


@kernel
def _rearrange(X: Floats, F: Floats, chosen: Indices) -> None:
    """``X[: len(chosen)] = X[chosen]``, and so for F. Many members stay in their rows."""
    readers, spare_x, spare_f = indices(len(X)), floats(X.shape[1]), floats(F.shape[1])
    sources = indices(len(chosen))  # where a row's new member is now; the row itself once done
    for row in range(len(chosen)):
        sources[row] = chosen[row]
        readers[chosen[row]] += 1
    for first in range(len(chosen)):  # a row may be overwritten once no other needs its member
        row = first
        while row < len(chosen) and sources[row] != row and readers[row] == 0:
            source, sources[row] = sources[row], row
            copy(X[source], X[row])
            copy(F[source], F[row])
            readers[source] -= 1
            row = source
    for first in range(len(chosen)):  # those that are left take each other's rows, in rings
        row = first
        if sources[row] != row:
            copy(X[first], spare_x)
            copy(F[first], spare_f)
        while sources[row] != row:
            source, sources[row] = sources[row], row
            copy(spare_x if source == first else X[source], X[row])
            copy(spare_f if source == first else F[source], F[row])
            row = source


@loop
def _breed(
    rng: Record, operators: Record, mating: _Mating, order: Indices, children: Floats
) -> None:
    X, lower, upper, subproblems, locality, base_is_own = mating
    for place in range(len(order)):
        i = order[place]
        pool = mating_pool(rng, subproblems, i, locality)
        a, b = two_below(rng, len(pool))
        base = X[i if base_is_own else pool[below(rng, len(pool))]]
        parents = Parents(X[i], base, X[pool[a]], X[pool[b]])
        breed(rng, operators, lower, upper, parents, children[place])
