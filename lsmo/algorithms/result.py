"""What an optimiser returns."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike

from lsmo._jit.compiler import Floats, Indices
from lsmo.core.monitored_search import UNEVALUATED, MonitoredSearch


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The trade-offs that a run found.

    Attributes
    ----------
    X, F
        The variables and objectives of the final population's non-dominated members, one in each
        row. All are feasible; if no point was, both are empty.
    evaluations
        How many were spent, those of an analysis included.
    method
        The method that ran.
    history
        Pairs of an evaluation count and the feasible members' objectives at that time.
    failures
        How many evaluations failed, under ``on_failure="worst"``.
    stopped
        ``"seconds"`` or ``"callback"``, if one of them ended the run before its budget did.
    violation, closest
        If no point was feasible: the least sum of the positive g(x), and the members in order of
        that sum. Otherwise 0 and None.
    summary
        A sentence on how ``"auto"`` spent the budget. Other methods leave it empty.
    """

    X: Floats
    F: Floats
    evaluations: int
    method: str
    history: list[tuple[int, Floats]] = field(default_factory=list)
    failures: int = 0
    stopped: str | None = None
    violation: float = 0.0
    closest: Floats | None = None
    summary: str = ""

    def __repr__(self) -> str:
        failed = f", of which {self.failures:,} failed" if self.failures else ""
        found = f"{len(self.F)} non-dominated points"
        if self.closest is not None:
            found = f"no feasible point (the least violation is {self.violation:.3g})"
        stopped = f"; stopped by {self.stopped}" if self.stopped else ""
        lines = [
            f"Result of {self.method}: {found}, "
            f"in {self.evaluations:,} evaluations{failed}{stopped}"
        ]
        if len(self.F):
            lines += [f"  f{k + 1}: {f.min():.5g} to {f.max():.5g}" for k, f in enumerate(self.F.T)]
        return "\n".join(lines + textwrap.wrap(self.summary, 90))

    def to_frame(self) -> Any:
        """A DataFrame with a row for each point: f1, f2, ..., then x0, x1, ...."""
        import pandas as pd

        names = [f"f{k + 1}" for k in range(self.F.shape[1])]
        names += [f"x{j}" for j in range(self.X.shape[1])]
        return pd.DataFrame(np.hstack([self.F, self.X]), columns=names)

    def plot(self, front: ArrayLike | None = None, ax: Any = None) -> Any:
        """Plot the front, in parallel coordinates above 3 objectives. Returns the axes."""
        from lsmo.rendering.results import plot_front

        return plot_front(self.method, self.F, self.evaluations, front, ax)

    def plot_history(self, front: ArrayLike | None = None, ax: Any = None) -> Any:
        """Plot the hypervolume against evaluations, or the IGD if a true front is given."""
        from lsmo.rendering.results import plot_history

        return plot_history(self.method, self.F, self.history, front, ax)


def result_of(search: MonitoredSearch, method: str, stopped: str | None = None) -> Result:
    """The best of the search's current population, or of what it has seen without having one."""
    X, F = search.population or search.archive
    past = list(search.history)
    if stopped and not (past and past[-1][0] == search.count):
        past.append((search.count, F))
    history = [(count, each[search.feasible(each)]) for count, each in past]
    feasible, violation, closest = np.flatnonzero(search.feasible(F)), 0.0, None
    if len(feasible) == 0 and len(real := np.flatnonzero(F[:, 0] < UNEVALUATED)):
        violations = search.violations(F[real])
        violation, closest = float(violations.min()), X[real[violations.argsort(kind="stable")]]
    best = feasible[first_front(F[feasible])]
    return Result(
        X=X[best],
        F=F[best],
        evaluations=search.count,
        method=method,
        history=history,
        failures=search.failures,
        stopped=stopped,
        violation=violation,
        closest=closest,
        summary=search.summary,
    )


def first_front(F: Floats) -> Indices:
    """The rows that no other dominates, equal ones included.

    It asks moocore, so that a method that never sorts does not have to compile our sort.
    """
    return np.flatnonzero(moocore.is_nondominated(F, keep_weakly=True))
