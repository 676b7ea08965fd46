"""How long the first runs on a machine will spend on compiling their code."""

import contextlib
import functools
import statistics
import timeit
from collections.abc import Iterable
from pathlib import Path

from lsmo._base.files import write_atomically
from lsmo._base.sources import fingerprint
from lsmo._jit.notices import FOLDER, SECONDS_PER_METHOD
from lsmo.runs.run import Run
from lsmo.runs.versions import SUITE, components_of, module_of

# Seconds on the machines that made the recordings, as SECONDS_PER_METHOD is.
_SHARED_SECONDS = 8.0  # for the code that every run needs
_SUITE_SECONDS = 2.0
_YARDSTICK_SECONDS = 0.019
_SHARED_MODULE = "lsmo.core.search"


@functools.cache
def slowness() -> float:
    """How many times slower this machine is than those that made the recordings, load included.

    The yardstick is plain Python, so that it is measured before anything has been compiled. The
    median of several short turns ignores a passing disturbance.
    """
    turns = timeit.repeat("sum(n * n % 7 for n in range(200_000))", repeat=7, number=1)
    return statistics.median(turns) / _YARDSTICK_SECONDS


def compile_seconds(runs: Iterable[Run], jobs: int) -> dict[str, float]:
    """The wait for each suite, analysis and method of these runs that has not run here yet."""
    examples = {(run.method, run.instance, run.options): run for run in runs}
    used = dict.fromkeys(name for run in examples.values() for name in components_of(run))
    new = [name for name in used if not _marker(module_of(name), name).exists()]
    if not new:
        return {}
    workers = min(jobs, len({method for method, _, _ in examples}))
    costs = {
        name: (_SUITE_SECONDS if name.startswith(SUITE) else SECONDS_PER_METHOD) / workers
        for name in new
    }
    # Workers share out the methods, but each begins by compiling the code that all runs need.
    if not _marker(_SHARED_MODULE, "shared").exists():
        costs[new[0]] += _SHARED_SECONDS
    return {name: slowness() * cost for name, cost in costs.items()}


def note_compiled(component: str) -> None:
    with contextlib.suppress(OSError):
        write_atomically(_marker(module_of(component), component), "")
        write_atomically(_marker(_SHARED_MODULE, "shared"), "")


def _marker(module: str, name: str) -> Path:
    """A file that lies among the compiled code, and is outdated by the same edits."""
    return FOLDER / "used" / f"{name.replace(':', '.')}-{fingerprint(module)}"
