"""The notebook parameters: which cells are wanted, and how their protocol is changed."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from lsmo._base.checks import (
    MAX_EVALUATIONS,
    MAX_RUNS,
    MAX_SEED,
    MAX_TOTAL_RUNS,
    choice,
    coerce,
    listed,
    whole,
)
from lsmo.reproduction.protocols.cells import Cell, in_our_spelling, known_options, with_options
from lsmo.reproduction.protocols.protocol import Protocol
from lsmo.runs.run import ANALYSIS, EXTERNAL, Run, spec_of

MODES = ("quick", "paper", "review", "stored")
READINGS = ("default", "printed", "platemo")


@dataclass(frozen=True)
class Selection:
    """Checked parameters. An empty list selects everything."""

    mode: str
    tables: list[str]
    problems: list[str]
    methods: list[str]  # published names
    n_obj: list[int]
    n_var: list[int]
    runs: int | None
    seed: int
    evaluations: int | None
    reading: str
    set: dict[str, Any]
    save_variables: bool
    trial: str | None = None

    @property
    def is_narrowed(self) -> bool:
        return bool(self.tables or self.problems or self.methods or self.n_obj or self.n_var)

    @property
    def changes(self) -> str:
        """How the parameters change the protocol, in words; empty if they do not."""
        given = {"evaluations": self.evaluations} if self.evaluations else {}
        changed = given | {"reading": self.reading} | self.set
        return ", ".join(f"{k}={v}" for k, v in changed.items() if (k, v) != ("reading", "default"))

    def admits(self, table: str, problem: str, method: str, n_obj: Any, n_var: Any) -> bool:
        wanted: Any = self.tables, self.problems, self.methods, self.n_obj, self.n_var
        values = table, problem, method, n_obj, n_var
        return all(not each or value in each for each, value in zip(wanted, values, strict=True))

    def has(self, cell: Cell) -> bool:
        """A column is selected by its name, with its variants, or by the id of one variant."""
        names = cell.column.name, cell.column.id
        return any(self.admits(cell.table, cell.row.problem, n, *cell.row[1:3]) for n in names)


def select(
    paper: Protocol,
    *,
    mode: Any = "quick",
    tables: Any = None,
    problems: Any = None,
    methods: Any = None,
    n_obj: Any = None,
    n_var: Any = None,
    runs: Any = None,
    seed: Any = None,
    evaluations: Any = None,
    reading: Any = "default",
    set: Any = None,
    save_variables: Any = False,
    trial: Any = None,
) -> Selection:
    """Check the parameters, in any of the forms that papermill, YAML and flags give them."""
    trial = None if trial in (None, "") else choice("trial", str(trial), paper.trials)
    rows = [cell.row for cell in paper.cells]

    def among(name: str, value: Any, allowed: Any) -> list[str]:
        spellings = [str(each) for each in dict.fromkeys(allowed)]
        return [choice(name, str(each), spellings) for each in listed(name, value)]

    def sizes(name: str, value: Any) -> list[int]:
        numbers = [whole(name, each, 1) for each in listed(name, value)]
        return [int(each) for each in among(name, numbers, sorted(getattr(r, name) for r in rows))]

    chosen = Selection(
        choice("mode", mode, MODES),
        among("table", tables, paper.tables),
        among("problem", problems, (row.problem for row in rows)),
        column_names(
            paper, [methods] if methods in list(paper.columns) else listed("methods", methods)
        ),
        sizes("n_obj", n_obj),
        sizes("n_var", n_var),
        None if runs is None else whole("runs", runs, 1, MAX_RUNS),
        paper.seed if seed is None else whole("seed", seed, 0, MAX_SEED),
        None if evaluations is None else whole("evaluations", evaluations, 1, MAX_EVALUATIONS),
        choice("reading", reading, READINGS),
        _assignments(set),
        coerce("save_variables", save_variables, bool),
        trial,
    )
    if trial:
        chosen = _within(chosen, paper.cells_under(trial=trial))
    has_reading = chosen.reading == "default" or (
        chosen.reading == "printed" and paper.has_described_version and not trial
    )
    is_changed = any(
        [chosen.evaluations, chosen.set, chosen.save_variables, chosen.seed != paper.seed]
    )
    if chosen.mode == "review" and (is_changed or not has_reading):
        return dataclasses.replace(chosen, mode="quick")
    return chosen


def _within(chosen: Selection, cells: list[Cell]) -> Selection:
    """Select a trial's tables and methods where none are given, and so no other table's sums."""
    tables = list(dict.fromkeys(cell.table for cell in cells))
    methods = list(dict.fromkeys(cell.column.name for cell in cells))
    return dataclasses.replace(
        chosen, tables=chosen.tables or tables, methods=chosen.methods or methods
    )


def column_names(paper: Protocol, names: list[Any]) -> list[str]:
    """A column's name or id means itself. A method's other names mean the column that runs it."""
    meanings = {column.name.casefold(): column.name for column in paper.columns.values()}
    spellings = [column.name for column in paper.columns.values()]
    for column in paper.columns.values():
        ours = (column.method or "").removeprefix(ANALYSIS).removeprefix(EXTERNAL)
        if ours and ours not in meanings:
            meanings[ours] = column.name
            spellings.append(ours)

    def column_called(name: Any) -> str:
        if name in list(paper.columns):
            return name
        if isinstance(name, str) and name.casefold() not in meanings:
            for ours in map(in_our_spelling, (name, ANALYSIS + name)):
                for spelling in spellings:
                    if in_our_spelling(spelling) == ours or ANALYSIS + spelling == ours:
                        return meanings[spelling.casefold()]
        return meanings[choice("method", name, spellings).casefold()]

    return [column_called(name) for name in names]


def _assignments(value: Any) -> dict[str, Any]:
    if isinstance(value, Mapping):
        return {str(name): each for name, each in value.items()}
    parts = [str(each).partition("=") for each in listed("set", value)]
    for name, sign, setting in parts:
        if not (name and sign and setting):
            raise ValueError(f"set takes OPTION=VALUE, such as population=200, not {value!r}")
    return {name.strip(): setting.strip() for name, _, setting in parts}


def cells_of(paper: Protocol, chosen: Selection) -> list[Cell]:
    """The selected cells, with the chosen changes made."""
    cells = [cell for cell in _under_reading(paper, chosen) if chosen.has(cell)]
    if not cells and not any(not paper.tables[table].columns for table in chosen.tables):
        names = ("tables", "problems", "methods", "n_obj", "n_var")
        given = ", ".join(
            f"{name}={getattr(chosen, name)}" for name in names if getattr(chosen, name)
        )
        owner = f"the side experiment {chosen.trial}" if chosen.trial else paper.paper
        raise ValueError(f"no cell of {owner} has all of {given}; see `lsmo list {paper.paper}`")
    if len(cells) * (chosen.runs or 1) > MAX_TOTAL_RUNS:
        raise ValueError(
            f"{len(cells):,} cells of {chosen.runs:,} runs: the limit is {MAX_TOTAL_RUNS:,} runs"
        )
    specs = [spec_of(method) for method in {cell.run.method for cell in cells if cell.run}]
    known = sorted({name for spec in specs if spec for name in spec.parameters})
    options = {choice("option", name, known): value for name, value in chosen.set.items()}
    return [_changed(cell, chosen, options) for cell in cells]


def _under_reading(paper: Protocol, chosen: Selection) -> list[Cell]:
    """Our reading and the text's are both the paper, and are judged. PlatEMO's is a change."""
    cells = paper.cells_under(chosen.reading, chosen.trial)
    if chosen.reading != "platemo":
        return cells
    pairs = zip(cells, paper.cells_under(trial=chosen.trial), strict=True)
    return [dataclasses.replace(cell, changed=cell.run != usual.run) for cell, usual in pairs]


def unmet(chosen: Selection, cells: Collection[Cell]) -> list[str]:
    """Say which of the values asked for select nothing that can run."""
    found = {(c.column.name, *c.row[:3]) for c in cells if c.run}
    reasons = {c.column.name: c.column.missing for c in cells if c.column.missing}
    asked: Any = chosen.methods, chosen.problems, chosen.n_obj, chosen.n_var
    return [
        f"{value} is not run: {reasons.get(value, 'no cell has it with the other values')}."
        for place, values in enumerate(asked)
        for value in values
        if all(each[place] != value for each in found)
    ]


def _changed(cell: Cell, chosen: Selection, options: dict[str, Any]) -> Cell:
    if cell.column.results:
        return cell
    if cell.run is None or not (options or chosen.evaluations or chosen.save_variables):
        return cell
    run = with_options(cell.run, known_options(cell.run.method, options))
    if not run.is_analysis:
        budget = chosen.evaluations or run.evaluations
        run = dataclasses.replace(run, evaluations=budget, keeps_variables=chosen.save_variables)
    return dataclasses.replace(cell, run=run, changed=cell.changed or run.label != cell.run.label)


def run_count(paper: Protocol, chosen: Selection, table: str, cell: Cell | None = None) -> int:
    """The runs that are asked of a random method's cell in this table; with no cell, the most."""
    if chosen.runs:
        return chosen.runs
    if chosen.trial:
        trial = paper.trials[chosen.trial]
        return trial.fewer_runs.get(cell.place, trial.runs) if cell else trial.runs
    table_spec = paper.tables[table]
    return table_spec.quick_runs if chosen.mode == "quick" else table_spec.runs


def runs_of(paper: Protocol, chosen: Selection, cell: Cell) -> list[Run]:
    """The runs that the mode asks of a cell. Run i has the same seed in every cell."""
    is_sampled = chosen.mode == "quick" and not chosen.is_narrowed and paper.has_quick_rows
    if is_sampled and cell.row not in paper.tables[cell.table].quick:
        return []
    if cell.run is None or cell.column.results:
        return []
    if not cell.run.is_random:
        return [cell.run]
    seeds = range(chosen.seed, chosen.seed + run_count(paper, chosen, cell.table, cell))
    return [dataclasses.replace(cell.run, seed=seed) for seed in seeds]
