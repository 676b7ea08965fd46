"""Pareto dominance, non-dominated sorting and crowding. All objectives are minimised."""

import numpy as np

from lsmo._jit.compiler import Floats, Indices, inline, kernel, standalone
from lsmo.kernels.arrays import ascending, copy, fill, floats, indices, same, sort_with
from lsmo.kernels.sorts import tree_ranks

_MOST_FOR_BITS = 20_000  # points; their bits take 50 MB


@inline
def compare(first: Floats, second: Floats) -> tuple[bool, bool]:
    """Whether the first point is better in some objective, and whether the second is."""
    first_wins = second_wins = False
    for k in range(len(first)):
        first_wins |= first[k] < second[k]
        second_wins |= second[k] < first[k]
    return first_wins, second_wins


@inline
def dominates(first: Floats, second: Floats) -> bool:
    first_wins, second_wins = compare(first, second)
    return first_wins and not second_wins


@inline
def _precedes(first: Floats, second: Floats) -> bool:
    for k in range(len(first)):
        if first[k] != second[k]:
            return first[k] < second[k]
    return False


@kernel
def lexical_order(F: Floats) -> Indices:
    """Order the rows so that no point is dominated by a later one, and equal ones are adjacent."""
    keys = floats(len(F))
    for i in range(len(F)):
        keys[i] = F[i, 0]
    order = ascending(keys)
    for i in range(1, len(F)):  # an insertion sort settles the few ties
        point, place = order[i], i
        while place > 0 and _precedes(F[point], F[order[place - 1]]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = point
    return order


@kernel
def _ranks_of_two(F: Floats, order: Indices) -> Indices:
    """With two objectives a front is decided by its lowest f2, and bisection finds the front."""
    ranks, lowest, n_fronts = indices(len(F)), floats(len(F)), 0
    for i in range(len(F)):
        point = order[i]
        if i > 0 and same(F[point], F[order[i - 1]]):
            ranks[point] = ranks[order[i - 1]]
            continue
        low, length, second = 0, n_fronts + 1, F[point, 1]
        while length > 1:
            half = length >> 1
            low, length = low + half * (lowest[np.uintp(low + half - 1)] <= second), length - half
        ranks[point], lowest[low], n_fronts = low, F[point, 1], max(n_fronts, low + 1)
    return ranks


@inline
def _overlap(first: Indices, second: Indices, words: int) -> bool:
    common = 0
    for word in range(words):
        common |= first[word] & second[word]
    return common != 0


@standalone
def _ranks_by_bits(F: Floats, order: Indices) -> Indices:
    """Each point's dominators as a row of bits: the earlier points no worse in every objective.

    Points are named by their place in lexical order. A stable sort keeps earlier points before
    later ones that tie with them, and only the earlier ones matter.
    """
    n, width = len(F), (len(F) + 255) // 256 * 4
    dominators, seen, keys = indices(n * width), indices(width), floats(n)
    is_clear, n_clear = indices(n), 0  # points that are known to have no dominator
    for i in range(n):
        copy(seen, dominators[i * width :][: (i >> 6) + 1])
        seen[i >> 6] |= 1 << (i & 63)
    for k in range(1, F.shape[1]):
        for i in range(n):
            keys[i] = F[order[i], k]
        fill(seen, 0)
        for i in ascending(keys):
            if not is_clear[i]:
                row, left = dominators[i * width :], 0
                for word in range((i >> 6) + 1):
                    row[word] &= seen[word]
                    left |= row[word]
                is_clear[i], n_clear = left == 0, n_clear + (left == 0)
            seen[i >> 6] |= 1 << (i & 63)
        if n_clear == n:
            return indices(n)
    ranks, fronts, n_fronts = indices(n), dominators, 0  # a front takes the row of an earlier point
    for i in range(n):
        low, high = 0, 0 if is_clear[i] else n_fronts
        while low < high:
            middle = (low + high) >> 1
            is_behind = _overlap(dominators[i * width :], fronts[middle * width :], (i >> 6) + 1)
            low, high = (middle + 1, high) if is_behind else (low, middle)
        if i > 0 and same(F[order[i]], F[order[i - 1]]):
            low = ranks[order[i - 1]]
        if low == n_fronts:
            fill(fronts[low * width :][:width], 0)
            n_fronts += 1
        ranks[order[i]] = low
        fronts[low * width + (i >> 6)] |= 1 << (i & 63)
    return ranks


@standalone
def pareto_ranks(F: Floats) -> Indices:
    """The front of each row, from 0. Equal rows share a front."""
    order = lexical_order(F)
    if F.shape[1] == 2:
        return _ranks_of_two(F, order)
    return _ranks_by_bits(F, order) if len(F) <= _MOST_FOR_BITS else tree_ranks(F, order)


@kernel
def split_at(ranks: Indices, count: int) -> tuple[Indices, Indices]:
    """The points whose whole fronts fit into ``count`` places, and the front that comes next."""
    sizes = indices(len(ranks) + 1)
    for i in range(len(ranks)):
        sizes[ranks[i]] += 1
    boundary = fitting = 0
    while sizes[boundary] > 0 and fitting + sizes[boundary] < count:
        fitting, boundary = fitting + sizes[boundary], boundary + 1
    safe, contested = indices(fitting), indices(sizes[boundary])
    n_safe = n_contested = 0
    for i in range(len(ranks)):
        if ranks[i] < boundary:
            safe[n_safe], n_safe = i, n_safe + 1
        elif ranks[i] == boundary:
            contested[n_contested], n_contested = i, n_contested + 1
    return safe, contested


@kernel
def crowding_distances(F: Floats, ranks: Indices) -> Floats:
    """NSGA-II's crowding distance of each point within its front; infinite at the ends."""
    n = len(F)
    distances, keys, low, high = floats(n), floats(n), floats(n), floats(n)
    latest, before = indices(n), indices(n)
    for k in range(F.shape[1]):
        for i in range(n):
            keys[i] = F[i, k]
        order = ascending(keys)
        fill(latest, -1)
        for i in order:
            front = ranks[i]
            if latest[front] < 0:
                low[front] = keys[i]
            before[i], latest[front], high[front] = latest[front], i, keys[i]
        for i in range(n):
            front, middle = ranks[i], before[i]
            if middle < 0 or latest[front] == i:
                distances[i] = np.inf
            if middle >= 0 and before[middle] >= 0 and high[front] > low[front]:
                distances[middle] += (keys[i] - keys[before[middle]]) / (high[front] - low[front])
    return distances


@kernel
def crowded_best(F: Floats, count: int) -> tuple[Indices, Indices, Floats]:
    """NSGA-II's survivors, with the rank and the negated crowding distance of every point."""
    ranks = pareto_ranks(F)
    closeness = crowding_distances(F, ranks)
    for i in range(len(F)):
        closeness[i] = -closeness[i]
    safe, contested = split_at(ranks, count)
    sort_with(closeness, contested, indices(len(contested)))
    return joined(safe, contested, count), ranks, closeness


@kernel
def joined(first: Indices, second: Indices, count: int) -> Indices:
    """The first ``count`` entries of the two lists, one after the other."""
    result = indices(min(count, len(first) + len(second)))
    for i in range(len(result)):
        result[i] = first[i] if i < len(first) else second[i - len(first)]
    return result


def nondominated(F: Floats) -> Indices:
    """The rows of the first front."""
    return np.flatnonzero(pareto_ranks(np.ascontiguousarray(F)) == 0)
