"""Warnings that a method's result is probably poor, with the way out."""

from typing import Any

import numpy as np

from lsmo._base.user_warnings import warn
from lsmo._jit.compiler import Floats
from lsmo.algorithms.result import Result, first_front
from lsmo.analysis.cost import require_budget
from lsmo.analysis.diagnostics import NO_GROUPS
from lsmo.analysis.registry import ANALYSES
from lsmo.analysis.result import Analysis
from lsmo.core.problem import Problem
from lsmo.core.search import Search
from lsmo.metrics.indicators import igd

_MANY = 10  # variables that trade off
_LARGE_GROUP = 40  # the cooperative methods themselves make groups of 30 and more
_NEARLY_ALL = 0.8
_FREEZING = {"moea-dva"}  # holds the diverse variables at their first values while it converges
_PURE_DIVERSITY = {"dva", "cva-da", "cva", "robust"}  # the others count mixed variables in
_FEW_POINTS = 3
_SETTLED = 50  # generations, before which a small front is no collapse
_COVERED = 0.5
_LOST_SHARE = 0.25  # of the front that a run started from
_UNEQUAL_RANGES = 8
_STALLED = 10  # generations, at least, in which a front has not moved
_LEAST_GAIN = 1e-3  # of the front's ranges, in the second half of a run that has not stalled
_NEAR = 0.05  # an IGD, as a share of the true front's diagonal


def require_analysis_budget(
    search: Search, problem: Problem, method: str, values: dict[str, Any]
) -> None:
    """Refuse a budget that the method's analysis cannot fit."""
    name = values.get("analysis")
    if method == "cc-sms-emoa" and values["grouping"] in ("robust", "random", "none"):
        name = "robust" if values["grouping"] == "robust" else None
    if not isinstance(name, str):
        return
    settings, population = ANALYSES[name].values({}), 0
    # A method's own analysis takes its options from the method's.
    if (method, name) in {("lmea", "lmea"), ("moea-dva", "dva"), ("nsga2-dva", "dva")}:
        settings |= values
    elif (method, name) == ("cc-sms-emoa", "cva-da"):
        settings |= values | {"grouping": "none"}  # it groups only as far as the budget goes
    else:
        population = search.size(values.get("population"))
    require_budget(search, problem, name, settings, population)


def diagnose(search: Search, problem: Problem, values: dict[str, Any], result: Result) -> None:
    """Warn of what a finished run has seen. This evaluates nothing."""
    if len(result.F) == 0 or not any(len(F) for _, F in result.history):
        return
    is_benchmark = search.evidence is None
    messages = [] if is_benchmark else _poor_fit(search, values, result)
    if not messages and (stall := _stall(search, values, result)):
        messages = [] if is_benchmark and _is_near(result.F, problem) else [stall]
    for message in messages:
        warn(message)


def _poor_fit(search: Search, values: dict[str, Any], result: Result) -> list[str]:
    """The causes for which the method does not suit the problem, or else a sign that it did not."""
    method, is_unscaled = result.method, values.get("normalise") is False
    premise = _failed_premise(search.analysis, method, search.n_obj) if search.analysis else None
    ranges = _unequal_ranges(search, result) if is_unscaled else None
    if causes := [each for each in (premise, ranges) if each]:
        return causes
    if not (sign := _collapse(search, result)):
        return []
    way_out = "If the objectives differ in units, pass normalise=True. " if is_unscaled else ""
    other = "wof" if method == "nsga2" else "nsga2"
    return [
        f"The front of {method} has collapsed: {sign}. {way_out}Unless the objectives do not "
        f'conflict, try a larger budget, or another method such as "{other}" or "moead-m2m".'
    ]


def _stall(search: Search, values: dict[str, Any], result: Result) -> str | None:
    """For most methods a front that rests has converged, but not for one that keeps to lines."""
    if result.method != "cc-sms-emoa" or not _keeps_to_lines(values, search.n_var):
        return None
    halfway, earlier = result.history[len(result.history) // 2]
    if len(earlier) == 0 or search.count - halfway < _STALLED * values["population"]:
        return None
    spans = np.ptp(result.F, axis=0)
    spans[spans == 0] = 1.0
    gains = [((f - result.F) / spans).min(axis=1).max() for f in earlier[first_front(earlier)]]
    if np.mean(gains) > _LEAST_GAIN:
        return None
    return (
        f"cc-sms-emoa has stalled since evaluation {halfway:,} or before, and may be far from the "
        "front: it moves each group of variables only along a few fixed lines. Pass min_group=1, "
        'or use another method such as "auto" or "nsga2".'
    )


def _keeps_to_lines(values: dict[str, Any], n_var: int) -> bool:
    """Whether cc-sms-emoa's directions never change, and are fewer than a group's variables."""
    size = n_var if values["grouping"] == "none" else min(n_var, values["min_group"])
    redraws_groups = values["grouping"] == "random" and n_var >= 2 * size
    redraws_lines = values["fresh_directions"] and values["directions"] > 1
    is_fixed = values["sampling"] == "orthogonal" and not (redraws_groups or redraws_lines)
    return is_fixed and values["directions"] < size


def _is_near(F: Floats, problem: Problem) -> bool:
    front = problem._known_front()
    return front is not None and igd(F, front) < _NEAR * np.linalg.norm(np.ptp(front, axis=0))


def _failed_premise(found: Analysis, method: str, n_obj: int) -> str | None:
    n, diverse = found.n_var, len(found.diversity) + len(found.mixed)
    largest = max(map(len, found.groups), default=0)
    if diverse >= max(_MANY, 3 * n_obj) and diverse > n / 2:
        cause = f"needs most variables only to converge, but {diverse} of {n} trade off"
    elif largest >= _LARGE_GROUP and diverse + largest > _NEARLY_ALL * n:
        cause = f"needs small groups, but {largest} of the {n} variables form one group"
        if diverse >= n_obj:
            cause += f" and {diverse} trade off"
    elif method in _FREEZING and len(found.mixed) >= max(_MANY, 3 * n_obj):
        cause = f"freezes the {len(found.mixed)} mixed variables, through which the trade-off runs"
    else:
        return None
    return f"{method} {cause}, by the analysis {found.method!r}. {NO_GROUPS}"


def _has_settled(search: Search, result: Result) -> bool:
    assert search.population
    return search.count - result.history[0][0] >= _SETTLED * len(search.population[0])


def _unequal_ranges(search: Search, result: Result) -> str | None:
    spans = np.ptp(result.F, axis=0)
    conflicting = np.where(spans > 0, spans, np.inf)
    wide, narrow = spans.argmax(), conflicting.argmin()
    if len(result.F) <= _FEW_POINTS or spans[wide] <= _UNEQUAL_RANGES * conflicting[narrow]:
        return None
    # A young front may be lopsided by chance, but the first population then is not.
    first = np.ptp(next(F for _, F in result.history if len(F)), axis=0)
    if first[wide] <= _UNEQUAL_RANGES / 2 * first[narrow] and not _has_settled(search, result):
        return None
    return (
        f"{result.method} weighs the objectives in their own units, but on the front f{wide + 1} "
        f"has a range of {spans[wide]:.2g} and f{narrow + 1} of {spans[narrow]:.2g}, so its points "
        "crowd at one end. Pass normalise=True."
    )


def _collapse(search: Search, result: Result) -> str | None:
    assert search.population
    past = [F for _, F in result.history if len(F)]
    spans, size = np.ptp(result.F, axis=0), len(search.population[0])
    ranges = np.where(search.lower < search.upper, search.upper - search.lower, np.inf)
    covered = np.ptp(result.X, axis=0) / ranges
    count = len(np.unique(result.F, axis=0)) if covered.max() > 1e-6 else 1
    if count <= _FEW_POINTS < size / 4 and _has_settled(search, result):
        return f"its {size} members hold only {count} trade-off{'s' if count > 1 else ''}"
    given_up = result.F.min(axis=0) - np.vstack(past).min(axis=0)
    lost = (given_up > spans) & (spans > 0)
    if count > _FEW_POINTS and lost.any():
        return f"it has lost the end where f{lost.argmax() + 1} is least, which it had found"
    if search.initial is not None and (gaps := _gaps(past[0], result.F)).max() > _LOST_SHARE:
        return f"it has lost {gaps.max():.0%} of the range of f{gaps.argmax() + 1} in initial="
    found = search.analysis
    if found and found.method in _PURE_DIVERSITY and found.diversity:
        share = covered[found.diversity].max()
        if share < _COVERED and (spans < _COVERED * np.ptp(past[0], axis=0)).all():
            return f"it covers only {share:.0%} of the range of the variables that move along it"
    return None


def _gaps(start: Floats, end: Floats) -> Floats:
    """By objective, how much of the first front's range lies below all of the last front."""
    spans = np.maximum(np.ptp(start[first_front(start)], axis=0), np.ptp(end, axis=0))
    return np.asarray((end.min(axis=0) - start.min(axis=0)) / np.where(spans > 0, spans, np.inf))
