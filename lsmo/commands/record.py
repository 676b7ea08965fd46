"""``lsmo record`` and ``lsmo verify``."""

import functools
from collections import Counter
from typing import Any

from lsmo._base.checks import number, whole
from lsmo._base.files import ROOT
from lsmo.commands.papers import papers_with
from lsmo.rendering.numbers import counted
from lsmo.reproduction.gather import paper_executor
from lsmo.reproduction.protocols.cells import Cell
from lsmo.reproduction.protocols.protocol import Protocol
from lsmo.reproduction.protocols.recorder import (
    differences,
    drawn_runs,
    drop_stale,
    record_missing,
    stale,
    stale_cells,
)
from lsmo.reproduction.protocols.selection import Selection, select
from lsmo.runs.folder_code import require_allowed
from lsmo.runs.recording import Recording


def record(
    paper: str,
    store: str | None = None,
    jobs: Any = None,
    scheduler: str | None = None,
    allow_code: bool = False,
    **flags: Any,
) -> int:
    one_trial, has_errors = {} if flags.get("trial") == "all" else flags, False
    for each in papers_with(paper, one_trial):
        if each.is_bundled and not (ROOT / "pyproject.toml").exists():
            raise ValueError(
                f"recording {each.paper} writes to data/, so it needs a checkout of lsmo; "
                "an installed copy records a paper's folder"
            )
        executor = paper_executor(store, jobs, scheduler, allow_code)
        recording = Recording(each.recording_folder)
        done = record_missing(each, _selections(each, flags), recording, executor)
        shown = f"data/{each.paper}" if each.is_bundled else recording.folder
        print(f"Added {counted(done.added, 'run')} to {shown}")
        _list("Replaced {} that other code had recorded:", done.replaced)
        _list("{} could not be computed, so these cells were left out:", done.failed)
        has_errors |= done.has_errors
        unnamed = stale_cells(each, recording)
        if _selects(flags):
            kept = "Kept {} that the protocol no longer names"
            _list(f"{kept}; recording the whole paper drops them:", unnamed)
        elif unnamed:
            _list("Dropped {} that the protocol no longer names:", unnamed)
            drop_stale(each, recording)
    return int(has_errors)


def _list(heading: str, cells: Counter[str]) -> None:
    if cells:
        print(heading.format(counted(cells.total(), "run")))
        print(*(f"  {count:,} of {cell}" for cell, count in cells.items()), sep="\n")


def _selects(flags: dict[str, Any]) -> bool:
    return bool(flags.keys() - {"mode", "runs"})


def _selections(paper: Protocol, flags: dict[str, Any]) -> list[Selection]:
    """With no flag that selects, everything: both interpretations and the side experiments."""
    if flags.get("reading") == "printed" and not paper.has_described_version:
        raise ValueError(f"the protocol of {paper.paper} has no [printed], so nothing to record")
    trials = [flags | {"trial": name} for name in paper.trials]
    if flags.get("trial") == "all":
        return [select(paper, **each) for each in trials]
    if _selects(flags):
        return [select(paper, **flags)]
    described = [flags | {"reading": "printed"}] if paper.has_described_version else []
    return [select(paper, **each) for each in (flags, *described, *trials)]


def verify(
    paper: str,
    sample: Any,
    longest: Any,
    seed: Any = None,
    methods: Any = None,
    allow_code: bool = False,
) -> int:
    limits = whole("sample", sample, 1), number("longest", longest, 0), seed and whole("seed", seed)
    checked = failed = 0
    for each in papers_with(paper, {"methods": methods}):
        recording, names = Recording(each.recording_folder), select(each, methods=methods).methods
        _require_recorded(each, recording)
        admits = functools.partial(_is_of, names)
        for run, cell, recorded in drawn_runs(each, recording, *limits, admits):
            if run.is_external and not allow_code:
                print(f"{each.paper}: {run}: not computed, since that needs --allow-code")
                continue
            for code in run.all_user_code:
                require_allowed(code, allow_code)
            found = differences(run, cell, recorded)
            checked, failed = checked + 1, failed + bool(found)
            result = "DIFFERS: " + "; ".join(found) if found else "the same"
            print(f"{each.paper}: {run}: {result}", flush=True)
    if not checked:
        raise ValueError(
            f"no recorded run that may be computed took at most --longest {longest} seconds"
        )
    print(f"{checked - failed} of {checked} recorded runs come out the same.")
    return int(failed > 0)


def _is_of(methods: list[str], cell: Cell) -> bool:
    return not methods or cell.column.name in methods


def _require_recorded(paper: Protocol, recording: Recording) -> None:
    if not recording.rows:
        raise ValueError(f"{paper.paper} has no recorded run; `lsmo record` makes them")
    if len(stale(paper, recording)) == sum(map(len, recording.rows.values())):
        raise ValueError(
            f"the protocol of {paper.paper} has changed since all its runs were recorded; "
            "restore it, or run `lsmo record` again"
        )
