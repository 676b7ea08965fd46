"""The figures of MOEA/DVA."""

from collections import Counter
from typing import Any

import numpy as np

from lsmo._jit.compiler import Floats
from lsmo.analysis.analyze import analyze
from lsmo.analysis.result import diverse_variables
from lsmo.metrics.comparison import significance
from lsmo.problems.registry import get_problem
from lsmo.rendering.plots import COLOURS, MARKERS, draw_matrix, panels, shared_legend, sweep
from lsmo.rendering.table import Reworded, Table
from lsmo.reproduction.figures.shared import histories, median_fronts
from lsmo.reproduction.judging.samples import Samples, by_row
from lsmo.reproduction.judging.view import StudyView
from lsmo.reproduction.protocols.cells import Cell, known_options
from lsmo.reproduction.protocols.published import published_numbers

_OWN = "MOEA/DVA"
_RIVALS = ("NSGA-III", "SMS-EMOA", "MOEA/D")
_SET_UPS = {"customary": Reworded("customary", "default settings")}
_CLASSED = ("classed rightly", "a position variable misclassed")


def _example(x1: Floats, x2: Floats, x3: Floats) -> tuple[Floats, Floats]:
    turn = 3.2 * np.pi * x2
    return x1 - 0.5 * np.cos(turn) + x3**2, 1 - x1 + np.sin(turn) + x3**2


def _control_samples(_: StudyView) -> None:
    shows = "The two objectives of a small example, as each variable is varied alone"
    for j, (ax, role) in enumerate(
        zip(panels(shows, 3), ("position", "mixed", "distance"), strict=True)
    ):
        sweep(ax, _example, [0.5] * 3, j, 50)
        ax.set_title(f"Varying $x_{j + 1}$: a {role} variable")


def _uf1_samples(_: StudyView) -> None:
    problem = get_problem("UF1")

    def objectives(*shares: Floats) -> Floats:
        return problem.evaluate(
            problem.lower + np.array(shares).T * (problem.upper - problem.lower)
        ).T

    shows = "The two objectives of UF1, as one variable is varied alone"
    for j, ax in enumerate(panels(shows, 2, size=3.2)):
        sweep(ax, objectives, [0.5] * problem.n_var, j, 100)
        ax.set_title(f"UF1, varying $x_{j + 1}$")


def _linkage(*names: str) -> None:
    """Which pairs interact in each objective, as a matrix: the paper's graphs grow unreadable."""
    graphs: list[tuple[str, Any]] = []
    for name in names:
        problem = get_problem(name, n_var=24 if "WFG" in name else 30)
        links = analyze(problem, "dva")._links
        assert links is not None
        graphs += [
            (f"{name}, $f_{k + 1}$", (links | links.T) >> k & 1) for k in range(problem.n_obj)
        ]
    shows = "Matrices of the pairs of variables that interact in each objective"
    for ax, (title, matrix) in zip(
        panels(shows, len(graphs), 7 if len(graphs) == 7 else 6, 1.7), graphs, strict=True
    ):
        draw_matrix(ax, 2 * matrix, title, first=1)


def _uf_fronts(study: StudyView) -> None:
    median_fronts(study, [cell for cell in study.ran("VI") if "UF" in cell.row.problem], 4)


def _by_classing(study: StudyView) -> dict[Cell, tuple[list[float], list[float]]]:
    """MOEA/DVA's IGD on UF8-10, in the runs that found both position variables and in the others.

    Algorithm 1 comes first in a run, so the analysis alone finds the same with the same seed.
    """
    found: dict[Cell, tuple[list[float], list[float]]] = {}
    for cell in study.ran("VI"):
        if cell.column.name != _OWN or cell.row.problem not in ("UF8", "UF9", "UF10"):
            continue
        right, wrong = found[cell] = [], []
        for run, measures in study.samples[cell].items():
            options = dict(run.options)
            name = options.get("analysis", "dva")
            probing = known_options("analysis:dva", options) if name == "dva" else {}
            analysis = analyze(run.instance.make(), name, seed=run.seed, **probing)
            (right if {0, 1} <= {*diverse_variables(analysis)} else wrong).append(measures["igd"])
    return found


def _published_igd(study: StudyView, cell: Cell) -> float:
    place = cell.table, cell.row.problem, cell.column.name, "igd"
    return next(
        float(each.value)
        for each in published_numbers(study.paper)
        if (each.table, each.problem, each.method, each.metric) == place
    )


def _misclassed_table(study: StudyView) -> Table:
    rows = [
        [cell.row.problem, label, str(len(values))]
        + [f"{each:.3g}" for each in (min(values), np.mean(values), max(values))]
        + [f"{_published_igd(study, cell):.3g}"]
        for cell, kinds in _by_classing(study).items()
        for label, values in zip(_CLASSED, kinds, strict=True)
        if values
    ]
    header = ["Problem", "Algorithm 1", "Runs", "Least IGD", "Mean", "Greatest"]
    header.append(Reworded("Printed mean", "Published mean"))
    notes = [] if rows else ["The runs of this table were not selected."]
    return Table("MOEA/DVA's runs, by what Algorithm 1 found", header, rows, notes)


def _misclassed_figure(study: StudyView) -> None:
    found = _by_classing(study)
    shows = "The IGD of each run of MOEA/DVA, marked by whether it found both position variables"
    axes = panels(shows, len(found), size=3.0)
    for ax, (cell, kinds) in zip(axes, found.items(), strict=True):
        places = np.argsort(np.argsort(np.concatenate(kinds))) + 1
        for k, shown in enumerate(np.split(places, [len(kinds[0])])):
            ax.plot(shown, kinds[k], MARKERS[k], color=COLOURS[k], markersize=4, label=_CLASSED[k])
        ax.axhline(
            _published_igd(study, cell), color="grey", linestyle="--", label="published mean"
        )
        ax.set(title=cell.row.problem, xlabel="runs, best first", ylabel="IGD")
        ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    shared_legend(axes)


def _tally(own: Samples, rivals: Samples, rival: str, table: str, suite: str) -> str:
    """The problems of a table on which MOEA/DVA's IGD is better, worse, or neither."""
    first, second = (
        by_row(each, [cell for cell in each if cell.table == table], "igd")
        for each in (own, rivals)
    )
    counts = Counter(
        significance(first[row].get(_OWN, []), second.get(row, {}).get(rival, []), "igd")
        for row in first
        if row.problem.startswith(suite)
    )
    tally = counts[1], counts[-1], counts[0]
    return " / ".join(map(str, tally)) if any(tally) else "not run"


def _lead_rows(study: StudyView, label: str, table: str, suite: str = "") -> list[list[str]]:
    trial = study.chosen.trial
    shown = f"as in Table {table}"
    if trial:
        shown = Reworded(f"trial {trial}", f"side experiment {trial}")
    runs = {"customary": study.trial_samples("customary"), shown: study.samples}
    pairings = [("customary", "customary")]
    if trial != "customary":
        pairings = [(shown, shown), (shown, "customary"), *pairings]
    return [
        [label, *(_SET_UPS.get(each, each) for each in (own, rivals))]
        + [_tally(runs[own], runs[rivals], name, table, suite) for name in _RIVALS]
        for own, rivals in pairings
    ]


def _lead(study: StudyView) -> Table:
    rows = [row for suite in ("UF", "WFG") for row in _lead_rows(study, suite, "VI", suite)]
    if study.ran("XI"):
        rows += _lead_rows(study, "All with 200 variables", "XI")
    return Table(
        "Does the lead survive? Problems on which MOEA/DVA's IGD is better / worse / neither",
        ["Suite", "MOEA/DVA set up", "Rivals set up", *_RIVALS],
        rows,
        [
            "Better and worse mean significantly so, by Wilcoxon's rank-sum test at the 5% level.",
            "The default settings are those of the side experiment customary.",
            "Only in Table VI does MOEA/D solve WFG1 without its bias, which makes it easier.",
        ],
    )


TABLES = {"lead": _lead, "misclassed": _misclassed_table}
FIGURES = {
    "3": _control_samples,
    "4": _uf1_samples,
    "5": lambda _: _linkage("ZDT1", "DTLZ1", "UF1"),
    "6": lambda _: _linkage("UF8", "WFG1", "WFG4", "WFG5"),
    "7": lambda _: _linkage("WFG2", "WFG3", "WFG6", "WFG7", "WFG8", "WFG9"),
    "12": _uf_fronts,
    "13": lambda study: histories(study, study.ran("XI")),
    "14": lambda study: histories(study, study.ran("XII")),
    "misclassed": _misclassed_figure,
}
