"""A trivial baseline, which shows how much a benchmark gives away."""

import numpy as np

from lsmo._base.checks import PopulationSize
from lsmo._jit.compiler import Floats, Record, loop
from lsmo.algorithms.nsga2 import select
from lsmo.algorithms.parts.generations import Population
from lsmo.core.method import MethodSpec
from lsmo.core.search import Search
from lsmo.kernels.random import uniform


def diagonal(search: Search, *, population: PopulationSize | None = None) -> None:
    """Draw points at random on the diagonal of the box, and keep the best as NSGA-II does.

    It searches one line and learns nothing, so it is no method to use. A problem on which it does
    well has its optimum near that line.
    """
    X = np.empty((search.size(population), search.n_var))
    _draw_on_diagonal(search.rng, search.lower, search.upper, X)
    pop = Population(search, *search.start(X))
    while pop.running():
        children = pop.offspring()
        _draw_on_diagonal(search.rng, search.lower, search.upper, children)
        select(pop, pop.evaluate(children))


@loop
def _draw_on_diagonal(rng: Record, lower: Floats, upper: Floats, X: Floats) -> None:
    for i in range(len(X)):
        x, share = X[i], uniform(rng)
        for j in range(len(x)):
            x[j] = min(lower[j] + share * (upper[j] - lower[j]), upper[j])


DIAGONAL = MethodSpec(
    name="diagonal",
    title="Diagonal sampling",
    citation="lsmo's own baseline",
    version=1,
    function=diagonal,
    generational=True,
)
