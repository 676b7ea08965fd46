"""LMOCSO, the large-scale competitive swarm optimiser (Tian, Zheng, Zhang and Jin 2020)."""

from lsmo._base.checks import NonNegative, PopulationSize
from lsmo._jit.compiler import Floats, Record, kernel
from lsmo.algorithms.parts.swarm import Swarm, compete, copy_members, move_losers
from lsmo.algorithms.parts.varying_population import clip_and_mutate
from lsmo.core.method import MethodSpec
from lsmo.core.search import Search
from lsmo.kernels.variation import Variation


def lmocso(
    search: Search, *, population: PopulationSize | None = None, mutations: NonNegative = 1.0
) -> None:
    """Pair the members of a swarm, and move each loser towards its winner, with an acceleration.

    LMOCSO of Tian, Zheng, Zhang and Jin (2020), in PlatEMO's form. Each reference vector keeps at
    most one non-dominated point, so the swarm is often smaller than ``population``, which is itself
    rounded down to a simplex lattice. A batched run repeats the pairing until it has 32 children.

    Parameters
    ----------
    mutations
        The expected number of mutated variables in a child.
    """
    swarm, operators = Swarm(search, population), Variation(mutations=mutations).compiled()
    while swarm.running():
        swarm.advance(_breed, operators)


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
) -> int:
    contests, size = compete(rng, F, least_pairs), len(F)
    stop = move_losers(X, velocities, contests, size, accelerates=True)
    # The winners stay where they are, but their copies are mutated and evaluated too.
    stop = copy_members(X, velocities, contests.winners, stop)
    clip_and_mutate(rng, operators, lower, upper, X[size:stop])
    return stop - size


LMOCSO = MethodSpec(
    name="lmocso",
    title="LMOCSO",
    citation="Tian, Zheng, Zhang and Jin 2020",
    version=1,
    function=lmocso,
    generational=True,
)
