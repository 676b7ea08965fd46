"""What each point of a front adds to the hypervolume: exact in 2 and 3 objectives, else sampled."""

from lsmo._jit.compiler import Floats, Indices, Record, inline, kernel, loop, standalone
from lsmo.kernels.arrays import copy, fill, floats, indices, lower_to, transposed
from lsmo.kernels.random import between

SAMPLES = 1000


@loop
def _contributions_2d(F: Floats, front: Indices, reference: Floats, volumes: Floats) -> None:
    for place in range(len(front)):
        right = F[front[place - 1], 0] if place > 0 else reference[0]
        top = F[front[place + 1], 1] if place + 1 < len(front) else reference[1]
        volumes[place] = (right - F[front[place], 0]) * (top - F[front[place], 1])


@inline
def _own_area(x: Floats, y: Floats, point: int, right: float, top: float, hidden: Indices) -> float:
    """The rectangle from a point to its neighbours, less what the points hidden by it cover."""
    area, edge = 0.0, x[point]
    for other in hidden:
        if x[other] >= right:
            break
        area += (x[other] - edge) * (top - y[point])
        edge, top = x[other], min(top, y[other])
    return area + (right - edge) * (top - y[point])


@standalone
def _contributions_3d(F: Floats, front: Indices, reference: Floats, volumes: Floats) -> None:
    """Sweep up the third objective, keeping the staircase that the first two make.

    A point's volume grows at the rate of its own area, which changes only when a new point lands
    beside it on the staircase, or hides it.
    """
    n = len(front)
    numbers, lists = floats(4 * n + 8), indices(4 * n + 4)
    x, y, area, since = (
        numbers[: n + 2],
        numbers[n + 2 :],
        numbers[2 * n + 4 :],
        numbers[3 * n + 6 :],
    )
    stairs, hidden, hidden_from = lists[: n + 2], lists[n + 2 :], lists[2 * n + 2 :]
    # Two sentinels close the staircase at the reference point.
    x[n], y[n], x[n + 1], y[n + 1] = -1e300, reference[1], reference[0], -1e300
    stairs[0], stairs[1], height = n, n + 1, 2
    for new in range(n):
        x[new], y[new], z = F[front[new], 0], F[front[new], 1], F[front[new], 2]
        first = 0
        for step in range(height - 1):
            first += x[stairs[step]] < x[new]
        last, n_hidden = first, hidden_from[new]
        while y[stairs[last]] >= y[new]:
            old = stairs[last]
            volumes[old] += area[old] * (z - since[old])
            area[old], hidden[n_hidden] = 0.0, old
            last, n_hidden = last + 1, n_hidden + 1
        hidden_from[new + 1] = n_hidden
        if last == first:
            for step in range(height, first, -1):
                stairs[step] = stairs[step - 1]
        elif last > first + 1:
            copy(stairs[last:height], stairs[first + 1 : first + 1 + height - last])
        stairs[first], height, volumes[new] = new, height + 1 - (last - first), 0.0
        for step in range(max(first - 1, 1), min(first + 2, height - 1)):
            point = stairs[step]
            volumes[point] += area[point] * (z - since[point])
            behind = hidden[hidden_from[point] : hidden_from[point + 1]]
            area[point] = _own_area(x, y, point, x[stairs[step + 1]], y[stairs[step - 1]], behind)
            since[point] = z
    for point in range(n):
        volumes[point] += area[point] * (reference[2] - since[point])


@standalone
def _contributions_sampled(
    rng: Record, F: Floats, front: Indices, reference: Floats, volumes: Floats
) -> None:
    """Count the random points that exactly one member dominates."""
    columns, ideal, covers = transposed(F), floats(len(reference)), indices(len(F))
    copy(reference, ideal)
    for member in front:
        lower_to(ideal, F[member])
    fill(volumes, 0.0)
    for _ in range(SAMPLES):
        fill(covers, 1)
        for k in range(len(reference)):
            value, column = between(rng, ideal[k], reference[k]), columns[k]
            for i in range(len(F)):
                covers[i] &= column[i] <= value
        count = owner = 0
        for place in range(len(front)):
            count += covers[front[place]]
            owner += place * covers[front[place]]
        if count == 1:
            volumes[owner] += 1.0


@kernel
def contributions(rng: Record, F: Floats, front: Indices, reference: Floats) -> Floats:
    """The volume that only ``F[front[i]]`` dominates; above 3 objectives, a count of samples.

    ``front`` lists mutually non-dominated rows, better than the reference in every objective,
    in ascending order of the last objective. Equal rows contribute nothing.
    """
    volumes = floats(len(front))
    if F.shape[1] == 2:
        _contributions_2d(F, front, reference, volumes)
    elif F.shape[1] == 3:
        _contributions_3d(F, front, reference, volumes)
    else:
        _contributions_sampled(rng, F, front, reference, volumes)
    return volumes
