"""Making children: simulated binary crossover, differential evolution, polynomial mutation."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np

from lsmo._base.checks import NonNegative, Probability, Range
from lsmo._jit.compiler import Floats, Indices, Record, inline, loop, new_record, standalone
from lsmo.kernels.arrays import prefetch
from lsmo.kernels.maths import clip, log, log2_parts, power, rough_exp2, rough_log2
from lsmo.kernels.random import below, reserve, short_at, short_stream, uniform, uniform_at

CLIP, TOWARDS_PARENT, RESET = range(3)
Box = tuple[Floats, Floats]  # the bounds to which a child is clipped; empty for none
_BLOCK = 256
_OPERATORS = np.dtype(
    [
        ("uses_de", np.int64),
        ("random_parents", np.int64),
        ("repair", np.int64),
        ("same_bounds", np.int64),
        ("plain_mutation", np.int64),
        ("crosses_all", np.int64),
        ("crossover_exponent", np.float64),
        ("mutation_index", np.float64),
        ("mutations", np.float64),
        ("de_scale", np.float64),
        ("de_rate", np.float64),
        ("gap_length", np.int64),
        ("gap_scale", np.float64),
        ("gap", np.int64),  # how many more variables pass before one mutates
        ("bits", np.uint32, _BLOCK),
        ("exponents", np.float32, _BLOCK),
        ("shares", np.float32, _BLOCK),
    ],
    align=True,
)


@dataclass(frozen=True, kw_only=True)
class Variation:
    """The options of every method that breeds by crossover and mutation.

    Parameters
    ----------
    crossover
        Simulated binary crossover, or differential evolution.
    crossed
        Whether SBX crosses each variable with probability 1/2, or all of them.
    crossover_index, mutation_index
        The distribution indices (eta_c, eta_m).
    mutations
        The expected number of mutated variables in a child; the rate p_m is this over their number.
    mutation
        Whether a mutation's steps shrink near a bound, or are ``"plain"`` and clipped.
    de_scale, de_rate
        The scale factor (F) and the crossover rate (CR) of differential evolution.
    de_parents
        Whether a generational method draws DE's three parents by tournament, or at random.
    repair
        Where a value outside its bounds goes: to the bound, to a random place between the bound
        and the parent's value, or anywhere in its range.
    """

    crossover: Literal["sbx", "de"] = "sbx"
    crossed: Literal["half", "all"] = "half"
    crossover_index: NonNegative = 20.0
    mutation_index: NonNegative = 20.0
    mutations: NonNegative = 1.0
    mutation: Literal["bounded", "plain"] = "bounded"
    de_scale: Annotated[float, Range(0, 2)] = 0.5
    de_rate: Probability = 1.0
    de_parents: Literal["tournament", "random"] = "tournament"
    repair: Literal["clip", "between", "reset"] = "clip"

    def compiled(self, same_bounds: bool = False) -> Record:
        """The same settings as a record, which compiled code calls ``operators``.

        If all variables have the same bounds, saying so spares the reading of two vectors.
        """
        operators = new_record(_OPERATORS)
        operators["same_bounds"] = same_bounds
        operators["uses_de"] = self.crossover == "de"
        operators["repair"] = ("clip", "between", "reset").index(self.repair)
        operators["random_parents"] = self.de_parents == "random"
        operators["plain_mutation"] = self.mutation == "plain"
        operators["crosses_all"] = self.crossed == "all"
        operators["crossover_exponent"] = 1 / (self.crossover_index + 1)
        for name in ("mutation_index", "mutations", "de_scale", "de_rate"):
            operators[name] = getattr(self, name)
        return operators


SBX, DE = Variation(), Variation(crossover="de")


class Parents(NamedTuple):
    """The points from which one child is bred. SBX crosses ``first`` with ``second``."""

    own: Floats  # gives the variables that DE does not cross, and is what a repair moves towards
    base: Floats  # DE adds to it the scaled difference of the other two
    first: Floats
    second: Floats


@standalone  # within a caller's loop, LLVM would load the constants anew in every turn
def _cross_block(
    rng: Record, operators: Record, own: Floats, mate: Floats, child: Floats, box: Box
) -> None:
    """SBX for up to `_BLOCK` variables. A share says how far the child lies towards the mate.

    Short loops over 32-bit numbers fill the vector units much better than one long loop. The three
    points are fetched from memory meanwhile.
    """
    bits, exponents, shares = operators.bits, operators.exponents, operators.shares
    count, half, (lower, upper) = len(child), np.float32(0.5), box
    start, inward = short_stream(rng), np.float32(operators.crossover_exponent)
    forced = np.uint32(4 * operators.crosses_all)  # the bit that says to cross
    prefetch(own, count)
    for j in range(count):
        bits[j] = short_at(start, j)
    prefetch(mate, count)
    # The three lowest bits say on which side of a parent, of which one, and whether to cross.
    for j in range(count):
        u = np.float32(np.int32((bits[j] >> 3) | 1)) * np.float32(2.0**-29)
        exponents[j], shares[j] = log2_parts(u)
    prefetch(child, count)
    for j in range(count):
        side = inward if np.int32(bits[j] << 31) < 0 else -inward
        shares[j] = rough_log2(exponents[j], shares[j]) * side
    for j in range(count):
        shares[j] = rough_exp2(shares[j])  # the spread, beta
    for j in range(count):
        share = half + shares[j] * (half if np.int32(bits[j] << 30) < 0 else -half)
        shares[j] = share if np.int32((bits[j] | forced) << 29) < 0 else np.float32(0.0)
    if len(lower) and not operators.same_bounds:
        for j in range(count):
            child[j] = clip(own[j] + shares[j] * (mate[j] - own[j]), lower[j], upper[j])
    else:
        low, high = (lower[0], upper[0]) if len(lower) else (-np.inf, np.inf)
        for j in range(count):
            child[j] = clip(own[j] + shares[j] * (mate[j] - own[j]), low, high)


@inline
def _cross(
    rng: Record, operators: Record, own: Floats, mate: Floats, child: Floats, box: Box
) -> None:
    for first in range(0, len(child), _BLOCK):
        block, rest = child[first : first + _BLOCK], (box[0][first:], box[1][first:])
        _cross_block(rng, operators, own[first:], mate[first:], block, rest)


@loop
def simulated_binary(
    rng: Record, operators: Record, own: Floats, mate: Floats, child: Floats
) -> None:
    """Cross a random half of the variables, or all, landing near either parent; copy the rest."""
    _cross(rng, operators, own, mate, child, (own[:0], own[:0]))


@inline
def differential(scale: float, base: Floats, plus: Floats, minus: Floats, child: Floats) -> None:
    for j in range(len(child)):
        child[j] = base[j] + scale * (plus[j] - minus[j])


@standalone  # the usual settings need neither this nor `repair`
def binomial(rng: Record, rate: float, own: Floats, child: Floats) -> None:
    """Keep each of the child's variables with probability ``rate``, and at least one."""
    if rate < 1.0:
        certain, start = below(rng, len(child)), reserve(rng, len(child))
        for j in range(len(child)):
            child[j] = child[j] if (uniform_at(start, j) < rate) | (j == certain) else own[j]


@standalone
def repair(rng: Record, rule: int, lower: Floats, upper: Floats, own: Floats, x: Floats) -> None:
    """Bring x back into the box."""
    if rule == CLIP:
        for j in range(len(x)):
            x[j] = clip(x[j], lower[j], upper[j])
        return
    start = reserve(rng, len(x))
    for j in range(len(x)):
        inside = clip(x[j], lower[j], upper[j])
        low, high = (lower[j], upper[j]) if rule == RESET else (inside, own[j])
        moved = clip(low + uniform_at(start, j) * (high - low), lower[j], upper[j])
        x[j] = inside if inside == x[j] else moved


@inline
def _to_the_21st(x: float) -> float:
    fourth = (x * x) * (x * x) if x > 1e-7 else 0.0  # denormal numbers are slow
    return (fourth * fourth) * (fourth * fourth) * (fourth * x)


@inline
def _polynomial_step(u: float, operators: Record, x: float, low: float, high: float) -> float:
    """Deb's polynomial mutation."""
    room, side = (x - low, -1.0) if u < 0.5 else (high - x, 1.0)
    level, index = 2.0 * min(u, 1.0 - u), operators.mutation_index
    if not operators.plain_mutation:
        share = 1.0 - room / (high - low)
        # The customary index needs only multiplications.
        level += (1.0 - level) * (
            _to_the_21st(share) if index == 20.0 else power(share, index + 1.0)
        )
    return clip(x + side * (1.0 - power(level, 1.0 / (index + 1.0))) * (high - low), low, high)


@loop
def mutate(rng: Record, operators: Record, lower: Floats, upper: Floats, x: Floats) -> None:
    """Mutate each variable independently, by drawing the gap to the next one that mutates.

    A gap runs on from one child into the next.
    """
    n = len(x)
    if operators.mutations == 0.0:
        return
    if operators.gap_length != n:
        operators.gap_length = n
        rate = max(operators.mutations / n, 1e-15)
        operators.gap_scale = 1.0 / log(1.0 - rate) if rate < 1.0 else 0.0
        operators.gap = int(log(1.0 - uniform(rng)) * operators.gap_scale)
    j = operators.gap
    while j < n:
        following = j + 1 + int(log(1.0 - uniform(rng)) * operators.gap_scale)
        if upper[j] > lower[j]:
            x[j] = _polynomial_step(uniform(rng), operators, x[j], lower[j], upper[j])
        j = following
    operators.gap = j - n


@inline
def breed(
    rng: Record, operators: Record, lower: Floats, upper: Floats, parents: Parents, child: Floats
) -> None:
    """Make one mutated child inside the box."""
    own, base, first, second = parents
    if operators.uses_de and operators.de_rate == 1.0 and operators.repair == CLIP:
        scale, low, high = operators.de_scale, lower[0], upper[0]  # the usual case, in one pass
        if operators.same_bounds:
            for j in range(len(child)):
                child[j] = clip(base[j] + scale * (first[j] - second[j]), low, high)
        else:
            for j in range(len(child)):
                child[j] = clip(base[j] + scale * (first[j] - second[j]), lower[j], upper[j])
        mutate(rng, operators, lower, upper, child)
        return
    if operators.uses_de:
        differential(operators.de_scale, base, first, second, child)
        binomial(rng, operators.de_rate, own, child)
        repair(rng, operators.repair, lower, upper, own, child)
    elif operators.repair == CLIP:
        _cross(rng, operators, first, second, child, (lower, upper))
    else:
        simulated_binary(rng, operators, first, second, child)
        repair(rng, operators.repair, lower, upper, own, child)
    mutate(rng, operators, lower, upper, child)


@inline
def tournament(rng: Record, ranks: Indices, tiebreak: Floats) -> int:
    """Of two random members, the one of lower rank, then of lower ``tiebreak``."""
    a, b = below(rng, len(ranks)), below(rng, len(ranks))
    b_wins = (ranks[b] < ranks[a]) | ((ranks[b] == ranks[a]) & (tiebreak[b] < tiebreak[a]))
    return b if b_wins else a
