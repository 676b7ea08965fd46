"""A paper as a folder: what it may hold, and how a mistake in it is refused."""

import json
import re
import shutil

import numpy as np
import pytest
from helpers import csv_rows

import lsmo
from lsmo._base.files import PACKAGE, PAPERS, ROOT
from lsmo.cli import main
from lsmo.commands.sweep import read_sweep
from lsmo.reproduction.protocols.protocol import protocol
from lsmo.reproduction.protocols.published import published_numbers
from lsmo.runs.run import spec_of


def edit(path, old, new):
    assert old in (text := path.read_text("utf-8"))
    path.write_text(text.replace(old, new), "utf-8")


@pytest.fixture
def folder(tmp_path):
    folder = shutil.copytree(PACKAGE / "commands/example", tmp_path / "my.paper")
    edit(folder / "protocol.toml", "25_000", "1000")
    return folder


@pytest.fixture
def run(folder, store):
    return lambda **parameters: lsmo.reproduce(folder, store=store, jobs=1, **parameters)


def igd(method, problem="ZDT1", seed=1, points=1000, **options):
    made = lsmo.get_problem(problem, 2, 30)
    result = lsmo.minimize(made, method, 1000, seed=seed, population=100, **options)
    return lsmo.igd(result.history[-1][1], made.pareto_front(points))


def test_a_folder_runs_what_its_protocol_says(run):
    frame = run(runs=1, problems="zdt1").to_frame()
    assert frame.ours.tolist() == pytest.approx([igd("nsga2"), igd("nsga2-de", de_rate=0.5)])


def test_the_optional_files_may_be_missing(folder, run, tmp_path):
    for name in ("claims.toml", "trials.toml", "README.md"):
        (folder / name).unlink()
    study = run(runs=1, out=tmp_path)
    assert not (study.claims().rows or study.trials().rows)
    assert re.search(r"All methods +as we interpret the paper +6 ", repr(study.overview()))
    assert {"my.paper.csv", "my.paper.tex", "my.paper.json"} <= {p.name for p in tmp_path.iterdir()}


def test_a_folder_with_a_bundled_papers_name_is_not_that_paper(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    folder.rename("dva")
    assert (protocol("./dva").title, protocol("DVA").title) == ("An example paper", "MOEA/DVA")
    assert lsmo.reproduce("dva/", mode="review").to_frame().runs.sum() == 0
    assert protocol(ROOT / "papers/dva") is protocol("dva")


def test_the_bundled_papers_are_the_folders_of_papers():
    assert set(PAPERS) == {path.name for path in (ROOT / "papers").iterdir() if path.is_dir()}


@pytest.mark.parametrize("name", PAPERS)
def test_a_bundled_paper_passes_the_checks_of_a_users_folder(name, tmp_path):
    copy = protocol(shutil.copytree(ROOT / "papers" / name, tmp_path / name))
    assert not copy.is_bundled and [c.run for c in copy.cells] == [
        c.run for c in protocol(name).cells
    ]


PROTOCOL, PUBLISHED, TRIALS = "protocol.toml", "published.csv", "trials.toml"


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        (PROTOCOL, "quick_runs", "quik_runs", "unknown key 'quik_runs'. Did you mean 'quick_runs'"),
        (PROTOCOL, "\nruns = 10", "\nruns = 0", "runs: it must be a whole number from 1"),
        (PROTOCOL, 'title = "An example paper"', "", "title: this key is missing"),
        (PROTOCOL, 'title = "An example paper"', "title = An", "not valid TOML.*line 2"),
        (PROTOCOL, 'own = ["NSGA-II"]', 'own = ["Mine"]', "own: unknown column 'Mine'"),
        (PROTOCOL, "[[rule]]", "[rule]", r"rule: it must be a list of tables.*\[\[rule\]\]"),
        (PROTOCOL, "population", "populaton", r"rule\[1\].options: .*Did you mean 'population'"),
        (
            PROTOCOL,
            "population = 100",
            "population = 1",
            "population must be a whole number from 4",
        ),
        (PROTOCOL, "run = { evaluations = 1000 }", "", "NSGA-II on ZDT1/2/30.*has no budget"),
        (PROTOCOL, "evaluations = 1000", "seed = 3", r"rule\[1\].run: unknown key 'seed'"),
        (PROTOCOL, '["igd"], points', '["hv"], points', "igd is not scored"),
        (PROTOCOL, "points = 1000", "points = 1e12", "scoring.points: .* to 1,000,000"),
        (PROTOCOL, 'when = { method = "nsga2-de"', 'when = { method = "de"', "'de' fits no cell"),
        (PROTOCOL, '"guess"', '"fitted"', r"reading\[1\].chosen_on: a fitted choice must say"),
        (PROTOCOL, '"guess"', '"hunch"', "unknown source 'hunch'.*authors' code"),
        (PROTOCOL, '"nsga2" }', '"os.system" }', "columns.NSGA-II.method: unknown method"),
        (PROTOCOL, '"nsga2" }', '"analysis:dva" }', "an analysis has no igd"),
        (PROTOCOL, "ZDT1-3", "ZDT1-5", r"rows\[1\].problems: unknown problem 'ZDT5'"),
        (PROTOCOL, "n_obj = 2", "n_obj = 3", "ZDT1/3/30 in table 1"),
        (PROTOCOL, "n_var = 30", "n_var = 30, k = [1]", r"rows\[1\].k: it must be one number"),
        (PROTOCOL, 'metrics = ["igd"]', 'metrics = ["igd"]\nlike = "2"', "like: unknown table '2'"),
        (PROTOCOL, 'against = "NSGA-II"', 'against = "NSGA"', "marks.against: unknown column"),
        (PUBLISHED, "1,ZDT2,2,30,NSGA-II,", "1,ZDT4,2,30,NSGA-II,", "line 4: unknown problem"),
        (PUBLISHED, "1,ZDT2,2,30,NSGA-II,", "1,ZDT1,2,30,NSGA-II,", "line 4: line 2 gives this"),
        (PUBLISHED, "1,ZDT2,2,30,NSGA-II,", "1,ZDT2,2,31,NSGA-II,", r"line 4: .*pick one.*\(2, 30"),
        (PUBLISHED, "6.0e-3,5", "n/a,5", "line 6: value must be one finite number, not 'n/a'"),
        (PUBLISHED, "6.0e-3,5", "6.0e-3,-5", "line 6: sd must be 0 or more"),
        (PUBLISHED, ",igd,6.0e-3", ",hv,6.0e-3", "line 6: unknown metric of table 1 'hv'"),
        (PUBLISHED, "1,ZDT3,2,30,NSGA-II,,igd", "1,,,,NSGA-II,,wins", "indicator=A;versus=B"),
        (PUBLISHED, "sd,", "sdev,", "line 2: unknown column 'sdev'. Did you mean 'sd'"),
        (PUBLISHED, "1,ZDT3,2,30,NSGA-II,,", "1,ZDT3,2,30,NSGA-II,T=5,", "line 6: .*pick one"),
        *(
            (PUBLISHED, "1,ZDT3,2,30,NSGA-II,,igd", f"1,,,,NSGA-II,{row}", f"line 6: .*{words}")
            for row, words in {
                "summary=total,igd": "'total'.*Allowed: mean, sum",
                "phase=search,seconds": "phase of NSGA-II 'search'",
                "phase=search,igd": "`phase=` has no meaning",
                "summary=sum,final_rank": "`summary=` has no meaning",
                "T=5,friedman_rank": r"unknown column of table 1 'NSGA-II\[T=5\]'",
                "indicator=igd;versus=NSGA-II,wins": "B one of",
                ",hv": "unknown metric of table 1 'hv'",
            }.items()
        ),
        (PUBLISHED, "value,", "mean,", "line 1: the header must name"),
        (TRIALS, '["de-rate"]', '["rate"]', "usual-rate.without: .*Did you mean 'de-rate'"),
        (TRIALS, "runs = 5", "options = { rate = 1 }", "usual-rate.options: unknown key 'rate'"),
        (TRIALS, "runs = 5", "rule = [{ when = { n_var = 31 }, runs = 2 }]", "31 fits no cell.*30"),
        (TRIALS, "runs = 5", "rule = [{ runs = 6 }]", "rule.*runs: .* from 1 to 5"),
        (TRIALS, "runs = 5", "rule = [{ rnus = 2 }]", "unknown key 'rnus'.*'runs'"),
        (TRIALS, "runs = 5", 'problems = "UF1"', "usual-rate.problems: unknown problem 'UF1'"),
        ("claims.toml", "tables", "table", "unknown key 'table'"),
    ],
)
def test_a_mistake_is_refused_with_its_place_before_any_run(
    folder, run, store, file, old, new, words
):
    edit(folder / file, old, new)
    with pytest.raises(ValueError, match=f"{re.escape(str(folder / file))}.*{words}"):
        run()
    assert not store.exists()


def test_a_folder_without_its_files_says_what_one_is(folder):
    (folder / PROTOCOL).unlink()
    for path, words in ((folder, "has no protocol.toml"), (folder / "x", "is no folder")):
        with pytest.raises(ValueError, match=f"{words}.*lsmo init --paper"):
            lsmo.reproduce(path)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("sd,", "Std Dev,").replace("flag", "flag,note").encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", ";").replace(".", ",").encode(),
        lambda text: f"Table 1 of the paper\n\n{text.upper()},,,\n".replace("E-", "e-").encode(),
        lambda text: text.lower().replace(",", ", ").replace("2, 30", "2.0, 30.0").encode(),
    ],
)
def test_the_printed_numbers_are_read_as_people_save_them(folder, saved):
    clean = published_numbers(protocol(folder))
    (folder / PUBLISHED).write_bytes(saved((folder / PUBLISHED).read_text()))
    assert (
        published_numbers(protocol(folder)) == clean
        and published_numbers(protocol(folder)) is not clean
    )


def test_a_summary_is_of_its_own_variant(folder, run):
    edit(folder / PROTOCOL, '"NSGA-II-DE" =', '"NSGA-II[a=1;b=2]" =')
    edit(folder / PROTOCOL, ', "NSGA-II-DE"]', ', "NSGA-II[a=1;b=2]"]')
    for name in (TRIALS, "claims.toml"):
        (folder / name).unlink()
    rows = [",igd", "a=1;b=2,igd", "a=1;b=2;summary=sum,igd", ",evaluations"]
    rows += [
        "indicator=igd;versus=NSGA-II[a=1;b=2],wins",
        "a=1;b=2;indicator=igd;versus=NSGA-II,losses",
    ]
    rows += [",friedman_rank", "a=1;b=2,friedman_rank"]
    lines = ["table,problem,method,setting,metric,value", *(f"1,,NSGA-II,{row},1" for row in rows)]
    (folder / PUBLISHED).write_text("\n".join(lines))
    study = run(runs=4)
    plain, variant = (
        np.array(
            [[igd(method, f"ZDT{k}", seed, **options) for seed in (1, 2, 3, 4)] for k in (1, 2, 3)]
        )
        for method, options in (("nsga2", {}), ("nsga2-de", {"de_rate": 0.5}))
    )
    wins = (plain.max(1) < variant.min(1)).sum()  # all that four runs can show
    rank = 1 + np.mean(plain.mean(1) > variant.mean(1))
    expected = [
        plain.mean(),
        variant.mean(),
        variant.mean(1).sum(),
        1000,
        wins,
        wins,
        rank,
        3 - rank,
    ]
    assert study.to_frame().ours.tolist() == pytest.approx(expected) and wins
    assert "NSGA-II (a=1, b=2)" in repr(study.table("1"))


def test_a_trial_runs_its_cells_with_its_changes_beside_the_protocols(run):
    study = run(trial="Usual-Rate", problems="ZDT1", runs=1)
    assert study.to_frame().ours.tolist() == pytest.approx([igd("nsga2-de")])
    (row,) = study.trials().to_frame().to_dict("records")
    shown = float(row["Ours"]), float(row["Trial"])
    assert shown == pytest.approx((igd("nsga2-de", de_rate=0.5), igd("nsga2-de")), rel=1e-3)
    assert row["Printed"].startswith("2.0e-2") and "(worse)" in row["Trial: agreement (first rule)"]
    with pytest.raises(ValueError, match="no cell of the side experiment usual-rate"):
        run(trial="usual-rate", methods="NSGA-II")


def test_a_trials_rules_may_give_cells_fewer_runs_and_the_last_one_holds(folder, run):
    edit(folder / PROTOCOL, "n_var = 30", "n_var = [30, 40]")
    rules = """runs = 4
    rule = [
        { when = { n_var = 40 }, runs = 2 },
        { when = { n_var = 40, problem = "ZDT2" }, runs = 3 },
    ]"""
    edit(folder / TRIALS, "runs = 5", rules)

    def runs(**given):
        frame = run(trial="usual-rate", problems="ZDT1,ZDT2", **given).to_frame()
        return {(cell.problem, cell.n_var): cell.runs for cell in frame.itertuples()}

    assert runs() == {("ZDT1", 30): 4, ("ZDT2", 30): 4, ("ZDT1", 40): 2, ("ZDT2", 40): 3}
    assert set(runs(runs=5).values()) == {5}


def test_the_texts_reading_undoes_departures_and_keeps_what_fills_a_gap(folder):
    def options(reading):
        return dict(protocol(folder).cells_under(reading)[1].run.options)

    assert options("printed") == options("default") == {"de_rate": 0.5, "population": 100}
    edit(folder / PROTOCOL, "paper_omits", "paper_says")
    assert options("printed") == {"population": 100} != options("default")


def test_a_folder_keeps_its_recording_for_review(folder, run, store, capsys):
    edit(folder / PROTOCOL, "paper_omits", "paper_says")
    edit(folder / PROTOCOL, '["NSGA-II"] #', '["NSGA-II-DE"]\nprinted = { runs = 6 } #')
    record = ["record", str(folder), "--store", str(store), "--jobs", "1"]
    assert main([*record, "--reading=printed"]) == main(record) == main(record) == 0
    # The trial's 15 runs are the first five seeds of the text's reading.
    assert re.findall(r"Added (\d+)", capsys.readouterr().out) == ["18", "60", "0"]
    computed = run(mode="paper").to_frame()
    shutil.rmtree(store)
    review, text = run(mode="review"), run(mode="review", reading="printed")
    assert review.to_frame().ours.tolist() == pytest.approx(computed.ours.tolist())
    assert text.to_frame().runs.tolist() == [10, 6] * 3 and "not compared" not in set(
        text.to_frame().verdict
    )
    assert run(mode="review", trial="usual-rate").to_frame().runs.tolist() == [5] * 3
    assert len(review.trials().rows) == 3
    assert "as the paper describes it" in repr(review.overview())
    assert not store.exists() and main(["verify", str(folder), "--sample", "78"]) == 0
    assert "78 of 78 recorded runs" in capsys.readouterr().out


def test_a_recording_is_not_shown_under_another_scoring(folder, run, store):
    record = ["record", str(folder), "--runs=1", "--problems=ZDT1", f"--store={store}", "--jobs=1"]
    assert main(record) == 0 and run(mode="review").to_frame().runs.sum() == 2
    edit(folder / PROTOCOL, "points = 1000", "points = 10")
    assert run(mode="review").to_frame().runs.sum() == 0
    assert main(record) == 0
    assert run(mode="review").to_frame().ours[0] == pytest.approx(igd("nsga2", points=10))


def test_runs_of_a_former_protocol_are_named_and_never_dropped_unsaid(folder, run, store, capsys):
    record = ["record", str(folder), "--runs=1", f"--store={store}", "--jobs=1"]
    assert main([*record, "--problems=ZDT1"]) == 0
    edit(folder / PROTOCOL, "evaluations = 1000", "evaluations = 900")
    assert "2 recorded runs are left out" in repr(run(mode="review"))
    assert main(["verify", str(folder)]) == 1 and "has changed" in capsys.readouterr().err
    assert main([*record, "--problems=ZDT2"]) == 0 and "Kept 2 runs" in capsys.readouterr().out
    assert len(csv_rows(folder / "data/runs.csv")) == 4
    assert main(record) == 0 and "Dropped 2 runs" in capsys.readouterr().out
    assert "left out" not in repr(run(mode="review"))


def test_a_damaged_recording_is_named(folder, run):
    (folder / "data").mkdir()
    (folder / "data/runs.csv").write_text("run,seed\n")
    with pytest.raises(ValueError, match="runs.csv is damaged.*lsmo record"):
        run(mode="review")


def test_a_sweep_takes_a_folder_and_a_trial(folder):
    (sweep := folder.parent / "s.yaml").write_text(
        "paper: my.paper/\ngrid:\n trial: [null, usual-rate]"
    )
    assert [len(point.runs) for point in read_sweep(sweep)] == [60, 15]


@pytest.mark.slow
def test_a_new_folder_runs_at_once_and_its_text_stays_text(tmp_path, store, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "--paper", "a b"]) == 0 and main(["init", "--paper", "a b"]) == 1
    folder, tricky = tmp_path / "a b", "=A&B <script>x</script> 5% $_"
    for name in (PROTOCOL, PUBLISHED, TRIALS, "claims.toml", "README.md"):
        text = (folder / name).read_text().replace("NSGA-II-DE", tricky)
        (folder / name).write_text(text.replace("An example paper", tricky), "utf-8")
    assert main(["run", "a b", "--runs=2", f"--store={store}", "--jobs=1"]) == 0
    files = {path.name: path.read_text("utf-8") for path in (tmp_path / "results").iterdir()}
    assert set(files) == {f"a b.{kind}" for kind in ("ipynb", "html", "tex", "csv", "json")}
    assert "<script" not in files["a b.html"] and "&lt;script&gt;x" in files["a b.html"]
    assert "what does not reproduce" in files["a b.html"] and r"5\% \$\_" in files["a b.tex"]
    rows = csv_rows(tmp_path / "results/a b.csv")
    assert (rows[1]["method"], rows[1]["mark"]) == ("'" + tricky, "-")
    assert json.loads(files["a b.json"])["cells"][1]["column"] == tricky


@pytest.mark.parametrize("name", PAPERS)
def test_every_departure_of_an_own_method_has_its_source(name):
    paper = protocol(name)
    sourced = {
        option
        for reading in paper.readings.values()
        for rule in reading.rules
        for option in rule.parts["options"]
    }
    departures = set()
    for ours, text in zip(paper.cells, paper.cells_under("printed"), strict=True):
        if ours.run and ours.column.name in paper.own and (spec := spec_of(ours.run.method)):
            values = [spec.values(dict(cell.run.options)) for cell in (ours, text)]
            departures |= {key for key in values[0] if values[0][key] != values[1][key]}
    assert departures <= sourced and paper.readings and paper.about and paper.findings
    assert all(table_spec.shows for table_spec in paper.tables.values())
    assert paper.trials and all(trial.runs >= 5 for trial in paper.trials.values())


def test_init_copies_a_bundled_paper_with_its_recording(tmp_path):
    assert main(["init", str(tmp_path), "--paper", "dva"]) == 0
    copy, original = (
        lsmo.reproduce(each, mode="review", tables="VI", problems="UF1").to_frame()
        for each in (tmp_path / "dva", "dva")
    )
    assert copy.equals(original) and copy.runs.min() == 30
