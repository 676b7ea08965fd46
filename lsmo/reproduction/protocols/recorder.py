"""Filling in the recorded runs, and checking that today's code still gives them."""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from lsmo._base.files import require_writable
from lsmo.metrics.scoring import Scoring
from lsmo.reproduction.protocols.cells import Cell
from lsmo.reproduction.protocols.protocol import Protocol
from lsmo.reproduction.protocols.selection import Selection, cells_of, runs_of, select
from lsmo.runs.compute import compute
from lsmo.runs.executor import Executor, Failure
from lsmo.runs.measures import Measures, measure
from lsmo.runs.recording import Key, Recording, key_of, versions_of
from lsmo.runs.run import Outcome, Run, subject
from lsmo.runs.scores import scored_runs

_SAVE_EVERY = 30  # seconds
Scored = tuple[Run, Key]


def planned(paper: Protocol, chosen: Selection) -> dict[Run, Cell]:
    """Every different run of a selection, with a cell that it belongs to."""
    return {run: cell for cell in cells_of(paper, chosen) for run in runs_of(paper, chosen, cell)}


def recordable(paper: Protocol) -> dict[Scored, Cell]:
    """All that a recording may hold: the tables, the text's reading and the trials."""
    parts: list[dict[str, str]] = (
        [{}, {"reading": "printed"}] if paper.has_described_version else [{}]
    )
    found: dict[Scored, Cell] = {}
    for part in parts + [{"trial": name} for name in paper.trials]:
        for each, cell in runs_to_record(paper, select(paper, mode="paper", **part)).items():
            found.setdefault(each, cell)
    return found


def runs_to_record(paper: Protocol, chosen: Selection) -> dict[Scored, Cell]:
    """The selected runs to record. One that two tables score differently is there twice.

    Of the text's reading they are only those that the protocol's ``[printed]`` asks for.
    """
    is_text = chosen.reading == "printed"
    return {
        (run, key_of(run, cell.scoring)): cell
        for cell in cells_of(paper, chosen)
        if not is_text or cell.place in paper.described_places
        for run in runs_of(paper, chosen, cell)[: paper.described_runs if is_text else None]
    }


@dataclass
class Recorded:
    """What `record_missing` did. The texts name a cell and give a reason, and count its runs."""

    added: int = 0
    replaced: Counter[str] = field(default_factory=Counter)
    failed: Counter[str] = field(default_factory=Counter)
    has_errors: bool = False  # other failures than a budget that is too small for the method


def record_missing(
    paper: Protocol, selections: list[Selection], recording: Recording, executor: Executor
) -> Recorded:
    """Add the selected runs that are missing, and compute those of other versions again."""
    allowed, saved, done = recordable(paper), time.monotonic(), Recorded()
    missing: dict[Run, set[Scoring]] = {}
    selected: set[str] = set()
    for chosen in selections:
        for (run, key), cell in runs_to_record(paper, chosen).items():
            selected.add(run.label)
            if (run, key) in allowed and not recording.is_current(run, cell.scoring):
                missing.setdefault(run, set()).add(cell.scoring)
    require_writable(recording.folder)
    keys, added = [*_keys(allowed), *_unnamed(allowed, recording)], list[Run]()
    failed_cells = set()
    try:
        for run, scored in scored_runs(executor, missing):
            if isinstance(scored, Failure):
                done.failed[f"{run.subject}: {scored.reason}"] += 1
                failed_cells.add(run.label)
                done.has_errors |= bool(scored.trace) or run.is_external
                continue
            recording.note_versions(scored.versions)
            older = {
                each
                for scoring in missing[run]
                for each in recording.outdated([run], scoring).values()
            }
            if older:
                then, now = (each or "version 1" for each in (min(older), versions_of(run)))
                done.replaced[f"{run.subject}: recorded with {then}, and today's is {now}"] += 1
            else:
                added.append(run)
            for scoring, measures in scored.measures.items():
                recording.add(run, scoring, measures)
            if time.monotonic() > saved + _SAVE_EVERY:
                recording.save(keys)
                saved = time.monotonic()
        _keep_median_fronts(paper, selected, recording, executor)
    finally:
        # The runs that survived beside a failed one would flatter their cell.
        survivors = {(run.label, run.seed) for run in added if run.label in failed_cells}
        recording.save((key, seed) for key, seed in keys if (key[0], seed) not in survivors)
    done.added = len(added) - len(survivors)
    return done


def _keys(runs: Iterable[Scored]) -> list[tuple[Key, int]]:
    return [(key, run.seed) for run, key in runs]


def stale(paper: Protocol, recording: Recording) -> list[tuple[Key, int]]:
    """The recorded runs that no cell names, since the protocol has changed."""
    return _unnamed(recordable(paper), recording)


def _unnamed(allowed: Iterable[Scored], recording: Recording) -> list[tuple[Key, int]]:
    named = set(_keys(allowed))
    held = ((key, seed) for key, rows in recording.rows.items() for seed in rows)
    return [each for each in held if each not in named]


def stale_cells(paper: Protocol, recording: Recording) -> Counter[str]:
    """The `stale` runs, counted by their cell and by what has changed."""
    named, cells = recordable(paper), Counter[str]()
    keys, labels = {key for _, key in named}, {run.label for run, _ in named}
    for key, seed in _unnamed(named, recording):
        row = recording.rows[key][seed]
        if key in keys:
            reason = "the protocol asks for other seeds, or for fewer runs"
        elif key[0] in labels:
            reason = "the protocol scores it in another way"
        else:
            reason = "the protocol has no such cell with the same budget, options and settings"
        cells[
            f"{subject(row['method'], row['problem'], row['n_obj'], row['n_var'])}: {reason}"
        ] += 1
    return cells


def drop_stale(paper: Protocol, recording: Recording) -> None:
    recording.save(_keys(recordable(paper)))


def median_run(samples: dict[Run, Measures], metric: str) -> Run:
    ordered = sorted(samples, key=lambda run: (samples[run][metric], run.seed))
    return ordered[(len(ordered) - 1) // 2]


def _keep_median_fronts(
    paper: Protocol, labels: set[str], recording: Recording, executor: Executor
) -> None:
    """Add the missing fronts of the cells with these labels. Each may cost a whole run."""
    everything, wanted = select(paper, mode="paper"), []
    for cell in paper.cells:
        if paper.tables[cell.table].fronts:
            if samples := recording.of_cell(runs_of(paper, everything, cell), cell.scoring):
                median = median_run(samples, cell.scoring.indicators[0])
                wanted += [median] if recording.is_current(median, cell.scoring) else []
    missing = [run for run in wanted if run.label in labels and recording.front(run) is None]
    for run, outcome, _ in executor.outcomes(missing):
        if isinstance(outcome, Outcome):
            recording.keep_front(run, outcome.arrays["F"])


def differences(run: Run, cell: Cell, recorded: Measures) -> list[str]:
    """Compute a run afresh, and name each recorded measure that comes out otherwise."""
    fresh, found = measure(run, compute(run), cell.scoring), []
    for name, old in recorded.items():
        new = fresh.get(name, "nothing")
        is_text = isinstance(old, str) or isinstance(new, str)
        agrees = old == new if is_text else math.isclose(old, new, rel_tol=1e-7, abs_tol=1e-12)
        if not agrees and not name.startswith("seconds"):
            found.append(f"{name} is {new}, recorded as {old}")
    return found


def drawn_runs(
    paper: Protocol,
    recording: Recording,
    count: int,
    longest: float,
    seed: int | None,
    admits: Callable[[Cell], bool] = lambda cell: True,
) -> list[tuple[Run, Cell, Measures]]:
    """A random sample of the recorded runs that took at most ``longest`` seconds."""
    cells = [(each, cell) for each, cell in recordable(paper).items() if admits(cell)]
    found = [(run, cell, recording.measures(run, cell.scoring)) for (run, _), cell in cells]
    cheap = [(run, cell, old) for run, cell, old in found if old and old["seconds"] <= longest]
    return random.Random(seed).sample(cheap, min(count, len(cheap)))
