"""Reference vectors, and RVEA's selection by angle-penalised distance (Cheng et al. 2016)."""

import math

import numpy as np

from lsmo._jit.compiler import Floats, Indices, inline, kernel
from lsmo.core.search import Search
from lsmo.kernels.arrays import dot, fill, floats, indices, matrix
from lsmo.kernels.directions import nearest_directions, unit_columns
from lsmo.kernels.weights import layers_for, spread_weights


def lattice_within(n_obj: int, size: int) -> Floats:
    """The largest simplex lattice, of one or two layers, that has at most ``size`` vectors.

    The axes are the least. As in PlatEMO, zeros are raised to 1e-6.
    """
    fitting = (count for count in range(size, n_obj, -1) if layers_for(n_obj, count))
    return np.maximum(spread_weights(n_obj, next(fitting, n_obj)), 1e-6)


@kernel
def unit_scaled(F: Floats) -> Floats:
    """Each objective scaled to run from 0 to 1; one that does not vary becomes 0."""
    scaled = matrix(len(F), F.shape[1])
    for k in range(F.shape[1]):
        low, high = np.inf, -np.inf
        for i in range(len(F)):
            low, high = min(low, F[i, k]), max(high, F[i, k])
        for i in range(len(F)):
            scaled[i, k] = (F[i, k] - low) / (high - low) if high > low else 0.0
    return scaled


class AnglePenalty:
    """A lattice of fixed vectors, each of which keeps at most one point."""

    def __init__(self, search: Search, population: int | None) -> None:
        self._search = search
        self.lines = unit_columns(lattice_within(search.n_obj, search.size(population)))
        self.gaps = _angles_to_neighbours(self.lines)
        self.size = len(self.gaps)

    def penalty(self) -> float:
        """The penalty on the angle grows with the square of the share of the budget spent."""
        spent = self._search.count / self._search.budget
        return self._search.n_obj * spent * spent

    def select(self, F: Floats, rows: Indices) -> Indices:
        """Those of ``rows`` that the vectors keep. The vectors start at the minimum of all of F."""
        return least_penalised(F, rows, self.lines, self.gaps, self.penalty())


@inline
def angle_of(squared_sine: float) -> float:
    """An angle up to pi/2, to 9 digits. The C library's arc sine differs between machines."""
    squared_sine = min(1.0, max(0.0, squared_sine))
    tangent = math.sqrt(squared_sine) / (1.0 + math.sqrt(1.0 - squared_sine))  # of half of it
    for _ in range(2):
        tangent /= 1.0 + math.sqrt(1.0 + tangent * tangent)
    z = tangent * tangent
    series = 1.0 - z * (1 / 3 - z * (1 / 5 - z * (1 / 7 - z * (1 / 9 - z / 11))))
    return 8.0 * tangent * series


@kernel
def _angles_to_neighbours(lines: Floats) -> Floats:
    count = lines.shape[1]
    angles = floats(count)
    for i in range(count):
        largest = 0.0
        for other in range(count):
            cosine = 0.0
            for k in range(len(lines)):
                cosine += lines[k, i] * lines[k, other]
            if other != i:
                largest = max(largest, cosine)
        angles[i] = angle_of(1.0 - largest * largest)
    return angles


@kernel
def least_penalised(
    F: Floats, rows: Indices, lines: Floats, gaps: Floats, penalty: float
) -> Indices:
    """Of the rows nearest in angle to each line, the least length * (1 + penalty * angle / gap).

    ``gaps`` holds the angle from each line to its nearest neighbour.
    """
    points = matrix(len(rows), F.shape[1])
    for k in range(F.shape[1]):
        ideal = np.inf
        for i in range(len(F)):
            ideal = min(ideal, F[i, k])
        for i in range(len(rows)):
            points[i, k] = F[rows[i], k] - ideal
    nearest, squared_offsets = nearest_directions(points, lines)
    least, best = floats(len(gaps)), indices(len(gaps))
    fill(least, np.inf)
    for i in range(len(points)):
        line, squared_length = nearest[i], dot(points[i], points[i])
        angle = angle_of(squared_offsets[i] / squared_length) if squared_length > 0.0 else 0.0
        distance = math.sqrt(squared_length) * (1.0 + penalty * angle / gaps[line])
        if distance < least[line]:
            least[line], best[line] = distance, rows[i]
    count = 0
    for line in range(len(gaps)):
        if least[line] < np.inf:
            best[count], count = best[line], count + 1
    return best[:count]
