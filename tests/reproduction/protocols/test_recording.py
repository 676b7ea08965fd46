"""The runs in data/ are what today's code gives."""

import shutil

import pytest

import lsmo
from lsmo._base.files import PAPERS, ROOT
from lsmo.cli import main
from lsmo.reproduction.protocols import recorder
from lsmo.reproduction.protocols.protocol import protocol
from lsmo.reproduction.protocols.selection import select
from lsmo.runs.executor import Executor
from lsmo.runs.recording import Recording
from lsmo.runs.store import Store


@pytest.mark.slow
def test_the_cheapest_run_of_every_method_in_every_paper_comes_out_the_same():
    cheapest = {}
    for paper in PAPERS:
        runs = recorder.drawn_runs(
            protocol(paper), Recording(ROOT / "data" / paper), 10**6, 10**6, 1
        )
        assert len(runs) == sum(map(len, Recording(ROOT / "data" / paper).rows.values()))
        for run, cell, measures in sorted(runs, key=lambda each: each[2]["seconds"]):
            cheapest.setdefault((paper, run.method), (run, cell, measures))
    assert {
        key: found for key, each in cheapest.items() if (found := recorder.differences(*each))
    } == {}


def test_record_fills_in_only_what_is_missing(tmp_path, store):
    paper, executor = protocol("dva"), Executor(store=Store(store))

    def record(runs):
        chosen = select(
            paper, mode="paper", tables="VI", problems="UF1", methods="MOEA/DVA", runs=runs
        )
        return recorder.record_missing(paper, [chosen], Recording(tmp_path), executor).added

    assert [record(1), record(3), record(3)] == [1, 2, 0]
    ((label, rows),) = Recording(tmp_path).rows.items()
    assert [row["igd"] for row in rows.values()] == [
        Recording(ROOT / "data/dva").rows[label][seed]["igd"] for seed in rows
    ]


def test_record_computes_a_missing_front_only_if_its_cell_is_selected(tmp_path, store):
    paper, executor = protocol("dva"), Executor(store=Store(store))

    def record(problem):
        chosen = select(
            paper, mode="paper", tables="VI", problems=problem, methods="MOEA/DVA", runs=1
        )
        recorder.record_missing(paper, [chosen], Recording(tmp_path), executor)
        (run,) = recorder.planned(paper, chosen)
        return run

    first = record("UF1")
    (tmp_path / "fronts.csv").unlink()
    second = record("UF2")
    assert Recording(tmp_path).front(second) is not None
    assert Recording(tmp_path).front(first) is None
    record("UF1")
    assert Recording(tmp_path).front(first) is not None


def test_a_recording_names_every_machine_that_added_to_it(tmp_path):
    recording = Recording(tmp_path)
    for processor in ("first", "second", "first"):
        recording.note_versions({"numpy": "2", "processor": processor})
    assert recording.versions() == {"numpy": "2", "processor": "first and second"}


def test_verify_notices_a_wrong_record(tmp_path, capsys):
    folder = shutil.copytree(ROOT / "papers/moead-ir", tmp_path / "copy")
    shutil.copytree(ROOT / "data/moead-ir", folder / "data")
    arguments = ["verify", str(folder), "--sample", "2", "--longest", "0.1"]
    assert main(arguments) == 0
    recording = Recording(folder / "data")
    for row in (row for rows in recording.rows.values() for row in rows.values()):
        row["igd"] = str(float(row["igd"]) * 1.00001)
    recording.save((key, seed) for key, rows in recording.rows.items() for seed in rows)
    assert main(arguments) == 1 and "0 of 2 recorded runs" in capsys.readouterr().out


def test_the_data_stays_small():
    assert sum(path.stat().st_size for path in (ROOT / "data").rglob("*")) < 20e6


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.slow
def test_every_recorded_run_spent_the_papers_budget(paper):
    runs = recorder.drawn_runs(protocol(paper), Recording(ROOT / "data" / paper), 10**6, 10**6, 1)
    assert all(
        run.is_analysis
        or measures["evaluations"] == run.evaluations
        or (run.overruns and measures["evaluations"] > run.evaluations)
        for run, _, measures in runs
    )


@pytest.mark.slow
def test_lmea_has_the_runs_that_its_notes_promise_and_every_tally_is_counted():
    frame = lsmo.reproduce("lmea", mode="review").to_frame()
    cells = frame[frame.metric.isin(["igd", "hv"])]
    assert len(cells) == 351
    by_size = {100: 20, 500: 20, 1000: 10, 2000: 10, 5000: 10}
    by_method = {(1000, "LMEA"): 20}
    for cell in cells.itertuples():
        assert cell.runs >= by_method.get((cell.n_var, cell.method), by_size[cell.n_var]), cell
    tallies = frame[frame.metric.isin(["wins", "losses", "ties"])]
    assert len(tallies) == 36 and set(tallies.verdict) <= {"match", "differs"}


def test_record_goes_past_a_cell_whose_budget_is_too_small(tmp_path, store, capsys):
    (tmp_path / "protocol.toml").write_text(
        """title = "P"
        runs = 2
        rule = [{ run = { evaluations = 3000 } }]
        columns = { LMEA = { method = "lmea" } }
        [tables.1]
        title = "IGD"
        rows = [{ problems = "ZDT1", n_obj = 2, n_var = [100, 6] }]
        columns = ["LMEA"]
        metrics = ["igd"]"""
    )
    assert main(["record", str(tmp_path), f"--store={store}", "--jobs=1"]) == 0
    said = capsys.readouterr().out
    assert "Added 2 runs" in said and "2 of lmea on ZDT1 (2 objectives, 100 variables): " in said
