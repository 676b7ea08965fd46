"""The record that each method and each analysis declares beside its code."""

import functools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from lsmo._base.checks import choice
from lsmo._base.options import Options


@dataclass(frozen=True, eq=False, kw_only=True)
class MethodSpec(Options):
    """What lsmo knows of a method or an analysis, besides its options.

    Parameters
    ----------
    title
        Its name in the literature, which users may give in place of ``name``.
    citation
        Its authors and year.
    version
        Raise it with any change to what the function computes, or to a default. Stored and recorded
        runs of another version are then no longer taken for today's.
    handles_constraints
        Whether it prefers a feasible point to an infeasible one, and a smaller violation to a
        larger one.
    generational
        Whether it evaluates whole generations, even without ``batched=True``.
    why_sequential
        If it cannot run with ``batched=True``, the reason.
    phases
        The phases whose times a paper's table may show.
    random
        Whether its result depends on the seed.
    """

    title: str
    citation: str
    version: int
    handles_constraints: bool = False
    generational: bool = False
    why_sequential: str = ""
    phases: tuple[str, ...] = ()
    random: bool = True


def find_spec(
    kind: str, given: Any, names: Iterable[str], spec_of: Callable[[str], MethodSpec]
) -> MethodSpec:
    """The record that a user means, by our name or the literature's, whatever its punctuation."""
    by_spelling = {_letters(name): name for name in names}
    if isinstance(given, str):
        if _letters(given) in by_spelling:
            return spec_of(by_spelling[_letters(given)])
        for spec in map(spec_of, by_spelling.values()):
            if _letters(spec.title) == _letters(given):
                return spec
    return spec_of(choice(kind, given, by_spelling.values()))


@functools.lru_cache(maxsize=256)
def _letters(name: str) -> str:
    return re.sub(r"[-‐‑–—_/\s]", "", name).casefold()
