"""The weighted optimisation framework (Zille, Ishibuchi, Mostaghim and Nojima 2018)."""

from typing import Literal

import numpy as np

from lsmo._base.checks import Count, PopulationSize, Probability
from lsmo._jit.compiler import Floats, Indices, loop
from lsmo.algorithms.nsga2 import select
from lsmo.algorithms.parts.generations import Contestants, Population, breed_rows
from lsmo.algorithms.parts.smpso import at_rest, fly, remember
from lsmo.core.method import MethodSpec
from lsmo.core.search import CompiledSearch, Search
from lsmo.kernels.arrays import gather
from lsmo.kernels.dominance import crowded_best
from lsmo.kernels.maths import clip
from lsmo.kernels.random import uniform_points
from lsmo.kernels.variation import SBX, Variation

Optimiser = Literal["nsga2", "smpso"]
_WEIGHT_VECTORS = 10
_REACH = 0.2  # p: the share of its range that a weight can move a variable by


def wof(
    search: Search,
    *,
    population: PopulationSize | None = None,
    n_groups: Count = 4,
    plain_evaluations: Count = 1000,
    weight_evaluations: Count = 500,
    weighted_share: Probability = 0.5,
    optimiser: Optimiser = "nsga2",
    variation: Variation = SBX,
) -> None:
    """Alternate between optimising the problem and one weight for each group of variables.

    WOF of Zille et al. (2018), with ordered grouping, the p-value transform at p = 0.2, and 10
    weight vectors (32 in a batched run).

    Parameters
    ----------
    n_groups
        The variables of a solution are ordered by value, and cut into so many groups (gamma).
    plain_evaluations, weight_evaluations
        The length of a phase on the problem (t1), and of one on weights (t2). Each of the first is
        followed by m + 1 of the second, for the least crowded solutions.
    weighted_share
        The share of the budget (delta) after which only the problem itself is optimised.
    optimiser
        NSGA-II or the particle swarm SMPSO, for both kinds of phase. As in Zille's code, the swarm
        starts anew after every t1 evaluations. Here it starts from the whole population, where that
        code replaces the dominated members by new offspring.
    """
    pop = Population(search, *search.start(search.random_points(search.size(population))))
    operators, fitness = variation.compiled(search.same_bounds), select(pop, pop.F)
    count, next_phase = min(n_groups, search.n_var), search.count + plain_evaluations
    swarm, next_swarm, box = None, 0, (search.lower, search.upper)
    while pop.running():
        if next_phase <= search.count < weighted_share * search.budget:
            for x in pop.X[np.lexsort(fitness[::-1])[: search.n_obj + 1]]:
                ranking = np.argsort(np.argsort(x, kind="stable"), kind="stable")
                labels = ranking * count // search.n_var
                weights = _optimise_weights(
                    search, x, labels, weight_evaluations, variation, optimiser
                )
                members = pop.X.copy()  # the first selection overwrites them
                for origins, own_weights in ((x[None], weights), (members, weights[:1])):
                    children = pop.offspring(min(max(len(origins), len(own_weights)), pop.size))
                    transform(search.compiled(), origins, labels, own_weights, children)
                    fitness = select(pop, pop.evaluate(children))
            next_phase = search.count + plain_evaluations
        elif optimiser == "nsga2":
            fitness = select(pop, pop.breed(operators, *fitness))
        else:
            if swarm is None or search.count >= next_swarm:
                swarm, next_swarm = at_rest(pop.X, pop.F), search.count + plain_evaluations
            children = pop.offspring()
            fly(search.rng, operators, box, Contestants(pop.X, *fitness), swarm, children)
            merged = pop.evaluate(children)
            remember(swarm, merged[pop.size :])
            fitness = select(pop, merged)


@loop
def transform(
    search: CompiledSearch, origins: Floats, labels: Indices, weights: Floats, points: Floats
) -> None:
    """The p-value transform: a weight from 0 to 2 shifts its whole group.

    A single row of ``origins`` or of ``weights`` serves all the points.
    """
    lower, upper = search.lower, search.upper
    for i in range(len(points)):
        x, point = origins[i % len(origins)], points[i]
        gather(weights[i % len(weights)], labels, point)
        for j in range(len(point)):
            moved = x[j] + _REACH * (point[j] - 1.0) * (upper[j] - lower[j])
            point[j] = clip(moved, lower[j], upper[j])


def _optimise_weights(
    search: Search,
    x: Floats,
    labels: Indices,
    evaluations: int,
    variation: Variation,
    optimiser: Optimiser,
) -> Floats:
    """The final weight vectors for one solution, the best ranked and least crowded first."""
    box = np.zeros(labels.max() + 1), np.full(labels.max() + 1, 2.0)
    size = search.LEAST_BATCH if search.batched else _WEIGHT_VECTORS
    children, operators = uniform_points(search.rng, size, *box), variation.compiled()
    weights, F = children[:0], np.empty((0, search.n_obj))
    points, compiled = np.empty((size, search.n_var)), search.compiled()
    unvisited = np.full((size, search.n_obj), np.inf)
    swarm = at_rest(children, unvisited) if optimiser == "smpso" else None
    for _ in range(max(1, min(evaluations, search.remaining) // size)):
        transform(compiled, x[None], labels, children, points)
        found = search.evaluate(points)
        weights, F = np.concatenate([weights, children]), np.concatenate([F, found])
        _, ranks, closeness = crowded_best(F, size)
        best = np.lexsort((closeness, ranks))[:size]
        weights, F = weights[best], F[best]
        contestants = Contestants(weights, ranks[best], closeness[best])
        if swarm is None:
            breed_rows(search.rng, operators, *box, contestants, children)
        else:
            remember(swarm, found)
            fly(search.rng, operators, box, contestants, swarm, children)
    return weights


WOF = MethodSpec(
    name="wof",
    title="WOF",
    citation="Zille, Ishibuchi, Mostaghim and Nojima 2018",
    version=1,
    function=wof,
    handles_constraints=True,
    generational=True,
)
