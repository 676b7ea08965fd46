"""Small array operations as plain loops, which compile much faster than numpy's forms."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from lsmo._jit.compiler import Floats, Indices, inline, kernel, loop, standalone

_RUN = 128  # how many places `overlay` tests at once for being consecutive


@inline
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for j in range(len(target)):
        target[j] = source[j]


@inline
def fill(target: np.ndarray, value: float) -> None:
    for j in range(len(target)):
        target[j] = value


@inline
def gather(source: np.ndarray, places: Indices, target: np.ndarray) -> None:
    """``target[:] = source[places]``"""
    for j in range(len(places)):
        target[j] = source[np.uintp(places[j])]  # an unsigned index needs no test for negatives


@inline
def scatter(source: np.ndarray, places: Indices, target: np.ndarray) -> None:
    """``target[places] = source``"""
    for j in range(len(places)):
        target[np.uintp(places[j])] = source[j]


@loop
def overlay(base: Floats, source: Floats, places: Indices, target: Floats) -> None:
    """``target[:] = base``, then `scatter`. The target may be the base.

    Long runs of places are copied, and skipped in base.
    """
    done = 0
    for start in range(0, len(places), _RUN):
        block, values, end, breaks = places[start : start + _RUN], source[start:], done, 0
        for j in range(len(block)):
            breaks |= block[j] ^ (done + j)
        if breaks:
            for place in block:
                end = max(end, place + 1)
            copy(base[done:], target[done:end])
            scatter(values, block, target)
        else:
            end = done + len(block)
            copy(values, target[done:end])
        done = end
    copy(base[done:], target[done:])


@intrinsic
def _prefetch_line(_: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        reading, nearest_cache, data = flag(0), flag(3), flag(1)
        builder.call(hint, [builder.inttoptr(values[0], pointer), reading, nearest_cache, data])
        return context.get_dummy_value()

    return types.void(address), emit


@inline
def prefetch(values: Floats, count: int) -> None:
    """Have the processor bring the first values into its cache while it does other work."""
    for line in range(count // 8):
        _prefetch_line(np.int64(values.ctypes.data) + 64 * line)


@inline
def total(values: Floats) -> float:
    result = 0.0
    for j in range(len(values)):
        result += values[j]
    return result


@inline
def dot(first: Floats, second: Floats) -> float:
    result = 0.0
    for j in range(len(first)):
        result += first[j] * second[j]
    return result


@inline
def squared_distance(first: Floats, second: Floats) -> float:
    result = 0.0
    for j in range(len(first)):
        result += (first[j] - second[j]) * (first[j] - second[j])
    return result


@inline
def same(first: Floats, second: Floats) -> bool:
    for k in range(len(first)):
        if first[k] != second[k]:
            return False
    return True


@inline
def lower_to(bound: Floats, point: Floats) -> None:
    """``bound[:] = minimum(bound, point)``"""
    for k in range(len(bound)):
        bound[k] = min(bound[k], point[k])


@inline
def place_of_least(values: np.ndarray) -> int:
    """The first index of the smallest value."""
    best = 0
    for j in range(1, len(values)):
        if values[j] < values[best]:
            best = j
    return best


@standalone  # within a caller, LLVM no longer gives the second loop vector instructions
def place_of_least_size(values: Floats) -> int:
    """`place_of_least` for numbers that are not negative.

    These order like their bits, and unlike floats, integers reduce in vector registers.
    """
    least, place = np.int64(2**63 - 1), len(values)
    for j in range(len(values)):
        least = min(least, np.float64(values[j]).view(np.int64))
    for j in range(len(values)):
        place = min(place, j if np.float64(values[j]).view(np.int64) == least else len(values))
    return place


@inline
def squared_distances(columns: Floats, point: Floats, distances: Floats) -> None:
    """From one point in objective space to each of many, which are stored one a column."""
    first, second, a, b = columns[0], columns[1], point[0], point[1]  # there are at least two
    for i in range(len(distances)):
        distances[i] = (first[i] - a) * (first[i] - a) + (second[i] - b) * (second[i] - b)
    for k in range(2, len(point)):
        column, value = columns[k], point[k]
        for i in range(len(distances)):
            distances[i] += (column[i] - value) * (column[i] - value)


@kernel
def floats(length: int) -> Floats:
    """A vector of zeros. Allocating through one function compiles numpy's code only once."""
    values = np.empty(length)
    fill(values, 0.0)  # np.zeros takes twice as long to compile
    return values


@kernel
def indices(length: int) -> Indices:
    values = np.empty(length, np.int64)
    fill(values, 0)
    return values


@kernel
def matrix(rows: int, columns: int) -> Floats:
    return np.zeros((rows, columns))


@kernel
def counting(length: int) -> Indices:
    """0, 1, ..., length - 1."""
    result = indices(length)
    for j in range(length):
        result[j] = j
    return result


@kernel
def transposed(F: Floats) -> Floats:
    """One row an objective, so that a loop over points reads adjacent numbers."""
    columns = matrix(F.shape[1], F.shape[0])
    for i in range(F.shape[0]):
        for k in range(F.shape[1]):
            columns[k, i] = F[i, k]
    return columns


@kernel
def rows_of(F: Floats, rows: Indices) -> Floats:
    """``F[rows]``"""
    chosen = matrix(len(rows), F.shape[1])
    for i in range(len(rows)):
        copy(F[rows[i]], chosen[i])
    return chosen


@kernel
def where_equal(labels: Indices, label: int) -> Indices:
    """``flatnonzero(labels == label)``"""
    places, count = indices(len(labels) + 1), 0
    for i in range(len(labels)):
        places[count] = i
        count += labels[i] == label
    return places[:count]


@loop
def sort_with(keys: Floats, order: Indices, spare: Indices) -> None:
    """Sort ``order`` by ``keys[order]``, ties kept in place: a merge sort without branches."""
    n, width = len(order), 1
    while width < n:
        for start in range(0, n, 2 * width):
            middle, stop = min(start + width, n), min(start + 2 * width, n)
            left, right, out = start, middle, start
            while left < middle and right < stop:
                a, b = order[np.uintp(left)], order[np.uintp(right)]
                takes_right = keys[np.uintp(b)] < keys[np.uintp(a)]
                spare[np.uintp(out)] = b if takes_right else a
                left, right, out = left + 1 - takes_right, right + takes_right, out + 1
            rest = left if left < middle else right
            for offset in range(stop - out):
                spare[out + offset] = order[rest + offset]
        copy(spare, order)
        width *= 2


@inline
def _finish_by_insertion(keys: Floats, order: Indices) -> bool:
    """Sort an order that is nearly right. Gives up, with False, if it turns out not to be."""
    allowance = 8 * len(order)
    for i in range(1, len(order)):
        point, place = order[i], i
        while place > 0 and keys[np.uintp(point)] < keys[np.uintp(order[place - 1])]:
            order[place], place = order[place - 1], place - 1
        order[place], allowance = point, allowance - (i - place)
        if allowance < 0:
            return False
    return True


@standalone
def ascending(keys: Floats) -> Indices:
    """A stable ``argsort``: a radix sort on 24 leading bits, then the few near ties."""
    n, low, high = len(keys), np.int64(2**62), np.int64(-(2**62))
    room = indices(2 * n + 3 * 256)
    order, spare, starts = room[:n], room[n : 2 * n], room[2 * n :]
    for i in range(n):
        size = np.float64(abs(keys[i])).view(np.int64) >> 1
        spare[i] = -size if keys[i] < 0.0 else size
        low, high = min(low, spare[i]), max(high, spare[i])
    shift = 0
    while (high - low) >> shift >= 2**24:
        shift += 1
    for i in range(n):
        code = (spare[i] - low) >> shift
        spare[i] = code << 32 | i
        for digit in range(3):
            starts[np.uintp(256 * digit + (code >> 8 * digit & 255))] += 1
    for digit in range(3):
        own, before = starts[256 * digit :], 0
        for bucket in range(256):
            own[bucket], before = before, before + own[bucket]
        for i in range(n):
            home = np.uintp(spare[i] >> (32 + 8 * digit) & 255)
            order[np.uintp(own[home])] = spare[i]
            own[home] += 1
        order, spare = spare, order
    for i in range(n):
        spare[i] &= 2**32 - 1
    if not _finish_by_insertion(keys, spare):
        sort_with(keys, spare, order)
    return spare
