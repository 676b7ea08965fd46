"""The league, and its recording."""

import numpy as np
import pytest

import lsmo
from lsmo.experiments.league_design import PARTS, Part
from lsmo.runs.recording import Recording

pytestmark = pytest.mark.slow
SMALLEST = Part(2, 100, 10_000)


@pytest.fixture(scope="module")
def with_mine(tmp_path_factory):
    def corner(problem, evaluations, seed):
        return problem.evaluate(np.zeros(problem.n_var).clip(problem.lower, problem.upper))

    store = tmp_path_factory.mktemp("store")
    return lsmo.league([corner], **SMALLEST._asdict(), runs=4, store=store, jobs=1), store


def test_only_the_added_method_runs(with_mine):
    league, store = with_mine
    assert set(lsmo.stored(store)["method"]) == {"external:corner"}
    frame = league.part(*SMALLEST).to_frame()
    assert len(frame) == 17 * 36 * 4 and frame["igd"].notna().all()


def test_a_score_that_one_corner_point_achieves_is_marked(with_mine):
    table = with_mine[0].part(*SMALLEST).select(["LSMOP5", "LSMOP5 shifted"], "corner").table()
    assert table.rows[0][3].startswith("7.42") and "*" in table.rows[0][3]
    assert "*" not in table.rows[1][3]


def test_the_overview_and_the_shifts_are_those_of_the_frame(with_mine):
    league = with_mine[0]
    means = league.part(*SMALLEST).to_frame().pivot_table("igd", "problem", "method")
    ranks = means.rank(axis=1).groupby(means.index.str.endswith("shifted")).mean()
    assert [row[4] for row in league.overview().rows] == ranks.idxmin(axis=1).tolist()
    moves = {row[0]: float(row[-1]) for row in league.shifts().rows}
    assert moves == pytest.approx((ranks.loc[True] - ranks.loc[False]).to_dict(), abs=0.051)


def test_every_method_gives_a_recorded_run_again():
    given = {"runs": 1, "store": False, "jobs": 1}
    problem, methods = {"P": SMALLEST.problems()["LSMOP2 shifted"]}, SMALLEST.methods()
    fresh, recorded = (
        lsmo.experiment(problem, methods, 10_000, **given, recording=folder).to_frame()["igd"]
        for folder in (None, SMALLEST.folder)
    )
    assert fresh.tolist() == pytest.approx(recorded.tolist(), rel=1e-7)
    assert (fresh != recorded).all()  # the recording has eight digits, so it was read


@pytest.mark.parametrize("part", PARTS, ids=str)
def test_every_method_has_all_its_runs_and_todays_versions(part, monkeypatch):
    rows = [row for seeds in Recording(part.folder).rows.values() for row in seeds.values()]
    monkeypatch.setattr("lsmo.runs.executor.compute", lambda run: pytest.fail(f"{run} is missing"))
    assert len(part.experiment(part.methods(), store=False, jobs=1).to_frame()) == len(rows)
