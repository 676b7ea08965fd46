"""Large-scale multi-objective optimisation: five papers' methods, protocols and tables.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

import importlib
from typing import Any

from lsmo._base.sources import pin_sources

__version__ = "0.3.0"

pin_sources()

# Loaded on first use, so that `lsmo --help` does not wait for numba or pandas.
_HOMES = {
    "Problem": "core.problem",
    "get_problem": "problems.registry",
    "Analysis": "analysis.result",
    "analyze": "analysis.analyze",
    "Result": "algorithms.result",
    "minimize": "algorithms.minimize",
    "read_checkpoint": "core.checkpoint_file",
    "methods": "algorithms.registry",
    "igd": "metrics.indicators",
    "igd_plus": "metrics.indicators",
    "epsilon": "metrics.indicators",
    "hypervolume": "metrics.indicators",
    "analysis_cost": "analysis.cost",
    "reproduce": "reproduction.study",
    "stored": "runs.listing",
    "experiment": "experiments.experiment",
    "league": "experiments.league",
    "compare": "experiments.compare",
    "parameters": "reproduction.parameters",
    "scoreboard": "reproduction.scoreboard",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lsmo' has no attribute {name!r}")
    return getattr(importlib.import_module(f"lsmo.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
