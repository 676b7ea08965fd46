"""LSMOP1-9 (Cheng, Jin, Olhofer and Sendhoff 2017).

The distance variables form one group an objective, and each group five subcomponents. A partial
evaluation recomputes the subcomponents that changed.
"""

import functools
import math
from typing import Literal

import numpy as np

from lsmo._base.checks import MAX_VARIABLES, whole
from lsmo._jit.compiler import Floats, Indices, Record, inline, loop
from lsmo.core.evaluator import Program
from lsmo.kernels.arrays import total
from lsmo.kernels.evaluation import unpack
from lsmo.kernels.maths import cosine_as_sine, cospi, exp, small_sinpi
from lsmo.problems.benchmark import Benchmark
from lsmo.problems.fronts import on_plane, on_ripples, on_sphere, plane, ripples, sphere

VERSION = 1  # raise it with any change to a problem's values, bounds, front or defaults

_SPHERE, _SCHWEFEL, _ROSENBROCK, _RASTRIGIN, _GRIEWANK, _ACKLEY = range(6)
_NONSEPARABLE = (_SCHWEFEL, _ROSENBROCK, _GRIEWANK)  # the suite's authors call Ackley's separable
# The landscapes of each problem's odd and even groups.
_LANDSCAPES = np.array(
    [
        (_SPHERE, _SPHERE),
        (_GRIEWANK, _SCHWEFEL),
        (_RASTRIGIN, _ROSENBROCK),
        (_ACKLEY, _GRIEWANK),
        (_SPHERE, _SPHERE),
        (_ROSENBROCK, _SCHWEFEL),
        (_ACKLEY, _ROSENBROCK),
        (_GRIEWANK, _SPHERE),
        (_SPHERE, _ACKLEY),
    ]
)
_PARTS = 5
_SUM, _PRODUCT, _LARGEST = range(3)


@inline
def _joined(how: int, a: float, b: float) -> float:
    return a + b if how == _SUM else a * b if how == _PRODUCT else max(a, b)


@loop
def _reduce(how: int, terms: Floats, length: int, used: int, results: Floats) -> None:
    """Join the first ``used`` terms of one subcomponent, or of each of five, in their order.

    Each step waits for the one before it, so five side by side take little longer than one. For
    the same reason, a single subcomponent is simply joined five times.
    """
    a = b = c = d = e = 1.0 if how == _PRODUCT else 0.0
    step = np.uintp(length if len(results) == _PARTS else 0)
    for j in range(np.uintp(used)):
        a, b = _joined(how, a, terms[j]), _joined(how, b, terms[j + step])
        c = _joined(how, c, terms[j + step + step])
        d = _joined(how, d, terms[j + step + step + step])
        e = _joined(how, e, terms[j + step + step + step + step])
    for part in range(len(results)):
        results[part] = (a, b, c, d, e)[part]


@loop
def _update(request: Record, x: Floats, table: Floats, memo: Floats, low: int, high: int) -> None:
    """Recompute subcomponents low to high - 1: one, or the five of a group."""
    n, starts, room = len(x), table[2 * len(x) :], memo[_PARTS * request.n_obj :]
    start, stop = int(starts[low]), int(starts[high])
    kind, size = _LANDSCAPES[request.number - 1, low // _PARTS % 2], stop - start
    results, waves, length = memo[low:high], room[: high - low], size // (high - low)
    terms, cosines = room[_PARTS:], room[_PARTS + size :]
    values, slopes, frequencies, shift = x[start:], table[start:], table[n + start :], 10.0 * x[0]
    if kind == _ROSENBROCK:
        for j in range(size - 1):
            y, following = slopes[j] * values[j] - shift, slopes[j + 1] * values[j + 1] - shift
            terms[j] = 100.0 * (y * y - following) ** 2 + (y - 1.0) ** 2
    elif kind == _SPHERE or kind == _SCHWEFEL:
        for j in range(size):
            y = slopes[j] * values[j] - shift
            terms[j] = y * y if kind == _SPHERE else abs(y)
    else:
        for j in range(size):
            y = slopes[j] * values[j] - shift
            terms[j], cosines[j] = y * y, cosine_as_sine(y * frequencies[j])
        for j in range(size):
            cosine = small_sinpi(cosines[j])
            cosines[j] = cosine if kind == _GRIEWANK else 1.0 - cosine
        _reduce(_PRODUCT if kind == _GRIEWANK else _SUM, cosines, length, length, waves)
    used = length - 1 if kind == _ROSENBROCK else length
    _reduce(_LARGEST if kind == _SCHWEFEL else _SUM, terms, length, used, results)
    for part in range(len(results)):
        if kind == _GRIEWANK:
            results[part] = results[part] / 4000.0 - waves[part] + 1.0
        elif kind == _RASTRIGIN:
            results[part] += 10.0 * waves[part]
        elif kind == _ACKLEY:
            funnel = 20.0 - 20.0 * exp(-0.2 * math.sqrt(results[part] / length))
            results[part] = funnel + (math.e - exp(1.0 - waves[part] / length))


def _objective(request: Record) -> None:
    """The memo begins with each subcomponent's value, or NaN until that is next needed.

    Then comes room for `_update`: five joined cosines, and one group's terms and cosines. The last
    m numbers are the groups' g.
    """
    x, f, memo, changed, table = unpack(request)
    number, m, starts = request.number, len(f), table[2 * len(x) :]
    if len(changed) == 0:
        for group in range(m):
            _update(request, x, table, memo, _PARTS * group, _PARTS * (group + 1))
    part = 0
    for j in changed:
        if not starts[part] <= j < starts[part + 1]:
            part = 0
            for start in starts[1:-1]:
                part += start <= j
        if j < starts[-1]:
            memo[part] = np.nan
    if request.n_points == 0:
        return
    if len(changed):
        for part in range(_PARTS * m):
            if math.isnan(memo[part]):
                _update(request, x, table, memo, part, part + 1)
    g = memo[len(memo) - m :]
    for group in range(m):
        first = _PARTS * group
        g[group] = total(memo[first : first + _PARTS]) / (starts[first + _PARTS] - starts[first])
    if number == 9:
        on_ripples(x, 2.0 + total(g), f)
        return
    if number <= 4:
        on_plane(x, f)
    else:
        on_sphere(x, f)
    for k in range(m):
        f[k] *= 1.0 + g[k] + (g[k + 1] if number >= 5 and k + 1 < m else 0.0)


def _shares(n_obj: int) -> Floats:
    """The groups' uneven shares of the variables, from the logistic map."""
    chaos = [3.8 * 0.1 * (1 - 0.1)]
    while len(chaos) < n_obj:
        chaos.append(3.8 * chaos[-1] * (1 - chaos[-1]))
    return np.array(chaos) / sum(chaos)


def _lengths(name: str, m: int, n_var: int | None, layout: str | None) -> tuple[Indices, int]:
    """The length of each group's subcomponents, and the number of variables."""

    def original(nominal: int) -> tuple[Indices, int]:
        lengths = np.ceil(np.rint(_shares(m) * nominal) / _PARTS).astype(np.int64)
        return lengths, m - 1 + _PARTS * int(lengths.sum())

    if n_var is None:
        return original(100 * m) if layout != "platemo" else _lengths(name, m, 100 * m, layout)
    if layout != "platemo":
        near = [original(nominal) for nominal in range(max(n_var - 7 * m, 1), n_var + 7 * m)]
        near = [each for each in [original(100 * m), *near] if each[0].min() > 0]
        if fitting := [each for each in near if each[1] == n_var]:
            if layout == "original" or n_var == near[0][1]:
                return fitting[0]
        if layout == "original":
            closest = min((size for _, size in near), key=lambda size: abs(size - n_var))
            raise ValueError(
                f"the original layout of {name} with {m} objectives cannot have n_var={n_var}; "
                f'the nearest size is {closest}, and layout="platemo" takes any size'
            )
    least = m - 1 + math.ceil(_PARTS / _shares(m).min())
    whole(f"n_var of {name} with {m} objectives", n_var, least, MAX_VARIABLES)
    return np.floor(_shares(m) * (n_var - m + 1) / _PARTS).astype(np.int64), n_var


def lsmop(
    number: int,
    n_obj: int | None,
    n_var: int | None,
    *,
    layout: Literal["original", "platemo"] | None = None,
) -> Benchmark:
    """The ``original`` layout rounds subcomponents up, so that only some sizes exist.

    PlatEMO's rounds them down, and leaves the last few variables without effect. By default the
    suite's own sizes (206, 307, 514, ...) get the original layout, and others PlatEMO's.
    """
    name, m = f"LSMOP{number}", n_obj or 3
    lengths, n = _lengths(name, m, n_var, layout)
    starts = m - 1 + np.concatenate([[0], np.cumsum(np.repeat(lengths, _PARTS))])
    share = np.arange(1, n + 1) / n
    slopes = 1 + (share if number <= 4 else np.array([cospi(0.5 * each) for each in share]))
    frequencies, groups = np.full(n, 2.0), []  # of the cosines, in half turns
    for part, (start, stop) in enumerate(zip(starts, starts[1:], strict=False)):
        kind = _LANDSCAPES[number - 1, part // _PARTS % 2]
        if kind == _GRIEWANK:
            frequencies[start:stop] = 1 / (np.pi * np.sqrt(np.arange(1, stop - start + 1)))
        if kind in _NONSEPARABLE and stop - start > 1:
            groups.append(list(range(start, stop)))
    upper = np.where(np.arange(n) < m - 1, 1.0, 10.0)
    program = Program(
        _objective,
        n,
        m,
        number=number,
        n_position=m - 1,
        table=np.concatenate([slopes, frequencies, starts]),
        memo_size=(_PARTS + 1) * m + _PARTS * (1 + 2 * int(lengths.max())),
        first_local=m - 1,
    )
    front = functools.partial(plane if number <= 4 else sphere if number <= 8 else ripples, m)
    return Benchmark(name, program, (0.0, upper), front, groups)
