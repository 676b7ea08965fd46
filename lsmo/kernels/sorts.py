"""Three published non-dominated sorts. `dominance.pareto_ranks` picks the fastest for a size.

Each takes the rows in lexical order, and returns the front of every row, counted from 0.
"""

import numpy as np

from lsmo._jit.compiler import Floats, Indices, inline, kernel, standalone
from lsmo.kernels.arrays import fill, indices, same
from lsmo.kernels.random import uniform_at


@inline
def _covers(earlier: Floats, later: Floats) -> bool:
    """Whether a point that comes earlier in lexical order dominates or equals a later one."""
    for k in range(1, len(later)):
        if later[k] < earlier[k]:
            return False
    return True


@standalone
def tree_ranks(F: Floats, order: Indices) -> Indices:
    """T-ENS (Zhang, Tian, Cheng and Jin 2018, Algorithms 6-8): one tree a front.

    A node has its own random sequence of the objectives after the first. Branch b holds the points
    that first beat the node in objective ``sequence[b]``; a newcomer that beats it there cannot be
    dominated from any later branch.
    """
    n, width = len(F), F.shape[1] - 1
    ranks, sequences, branches = indices(n), indices(n * width), indices(n * width)
    waiting, stack, n_waiting = indices(n), indices(n + width), 0
    fill(branches, -1)
    for i in range(n):
        sequence = sequences[i * width : (i + 1) * width]
        for k in range(width):  # the fronts do not depend on it, so it needs no seed
            other = int(uniform_at(np.uint64(1), i * width + k) * (k + 1))
            sequence[k] = sequence[other]
            sequence[other] = k + 1
        waiting[n_waiting] = order[i]
        n_waiting += i == 0 or not same(F[order[i]], F[order[i - 1]])
    front = 0
    while n_waiting > 0:
        root, n_left = waiting[0], 0
        ranks[root] = front
        for i in range(1, n_waiting):
            point = waiting[i]
            if _joins(F, sequences, branches, stack, root, point):
                ranks[point] = front
            else:
                waiting[n_left], n_left = point, n_left + 1
        n_waiting, front = n_left, front + 1
    for i in range(1, n):
        if same(F[order[i]], F[order[i - 1]]):
            ranks[order[i]] = ranks[order[i - 1]]
    return ranks


@inline
def _joins(
    F: Floats, sequences: Indices, branches: Indices, stack: Indices, root: int, point: int
) -> bool:
    """Algorithm 8: hang the point in the tree, unless a node dominates it."""
    width, height, host, slot = F.shape[1] - 1, 1, root, 0
    stack[0] = root
    while height > 0:
        height -= 1
        node = stack[height]
        for place in range(node * width, (node + 1) * width):
            stack[height] = branches[place]
            height += branches[place] >= 0
            if F[point, sequences[place]] < F[node, sequences[place]]:
                if node == host:
                    host, slot = branches[place], place
                break
        else:
            return False
    branches[slot] = point
    return True


@kernel
def sequential_ranks(F: Floats, order: Indices) -> Indices:
    """ENS with sequential search (Zhang, Tian, Cheng and Jin 2015): try each front in turn."""
    ranks, latest, before = indices(len(F)), indices(len(F) + 1), indices(len(F))
    fill(latest, -1)
    for point in order:
        front, member = 0, latest[0]
        while member >= 0:
            if _covers(F[member], F[point]) and not same(F[member], F[point]):
                front += 1
                member = latest[front]
            else:
                member = before[member]
        ranks[point], before[point], latest[front] = front, latest[front], point
    return ranks


@kernel
def classic_ranks(F: Floats, order: Indices) -> Indices:
    """NSGA-II's sort (Deb et al. 2002): compare all pairs, then peel the fronts off."""
    n = len(F)
    beats, counts, ranks, queue = np.zeros((n, n), np.bool_), indices(n), indices(n), indices(n)
    for i in range(n):
        for j in range(i):
            first, second = order[j], order[i]
            if _covers(F[first], F[second]) and not same(F[first], F[second]):
                beats[first, second] = True
                counts[second] += 1
    length = 0
    for i in range(n):
        if counts[i] == 0:
            queue[length], length = i, length + 1
    for place in range(n):
        point = queue[place]
        for other in range(n):
            if beats[point, other]:
                counts[other] -= 1
                if counts[other] == 0:
                    ranks[other], queue[length], length = ranks[point] + 1, other, length + 1
    return ranks
