"""What MOEA/DVA's page says of its protocol and of its runs."""

import lsmo
from lsmo.metrics.kinds import indicator
from lsmo.reproduction.protocols.protocol import protocol


def problems_by_row(cells):
    rows = {}
    for cell in cells:
        if cell.run:
            rows.setdefault((cell.table, cell.row), {})[cell] = cell.run.instance
    return rows.values()


def test_a_cell_whose_problem_differs_within_its_row_is_marked():
    odd = [
        cell
        for row in problems_by_row(protocol("dva").cells)
        for cell, instance in row.items()
        if instance != next(iter(row.values()))
    ]
    assert {(cell.row.problem, cell.column.id) for cell in odd} == {("WFG1", "MOEA/D")}
    assert all("easier problem" in " ".join(cell.cautions) for cell in odd)


def test_the_customary_trial_gives_all_four_methods_the_same_task():
    for row in problems_by_row(protocol("dva").cells_under(trial="customary")):
        tasks = {
            (instance, cell.scoring, cell.run.evaluations, dict(cell.run.options)["population"])
            for cell, instance in row.items()
        }
        assert len(row) == 4 and len(tasks) == 1
        (own,) = (cell.run for cell in row if cell.column.id == "MOEA/DVA")
        assert dict(own.options).keys() == {"population"}


def test_the_bad_runs_on_uf8_are_those_with_a_misclassed_variable():
    study = lsmo.reproduce("dva", mode="review", tables="VI", problems="UF8", methods="MOEA/DVA")
    (_, _, right, _, _, worst_right, _), (_, _, wrong, best_wrong, *_) = study.table(
        "misclassed"
    ).rows
    assert int(right) > int(wrong) > 0 and float(best_wrong) > 1.5 * float(worst_right)


def test_the_true_classes_cure_a_bad_run_on_uf8():
    place = "VI", ("UF8", 3, 30, ()), "MOEA/DVA"
    (cell,) = (cell for cell in protocol("dva").cells if cell.place == place)
    problem = cell.run.instance.make()
    analyses = {seed: lsmo.analyze(problem, "dva", seed=seed) for seed in range(201, 221)}
    seed = next(seed for seed, found in analyses.items() if 1 in found.convergence)
    true = next(found for found in analyses.values() if found.convergence[0] == 2)

    def igd(**given):
        F = lsmo.minimize(
            problem, "moea-dva", 300_000, seed=seed, **dict(cell.run.options), **given
        ).F
        return indicator("igd", F, cell.run.instance, cell.scoring)

    assert igd(analysis=true) < 0.07 and igd() > 0.1


def test_the_table_of_the_lead_counts_each_suite_and_names_whose_runs_it_counts():
    asked = {"mode": "review", "tables": "VI", "problems": "UF1,UF5,WFG1"}
    counts = {tuple(row[:3]): row[3:] for row in lsmo.reproduce("dva", **asked).table("lead").rows}
    assert counts["UF", "as in Table VI", "as in Table VI"][:2] == ["2 / 0 / 0"] * 2
    assert counts["WFG", "as in Table VI", "as in Table VI"] == [
        "1 / 0 / 0",
        "1 / 0 / 0",
        "0 / 1 / 0",
    ]
    rows = lsmo.reproduce("dva", trial="customary", **asked).table("lead").rows
    assert [row[1:3] for row in rows] == [["customary", "customary"]] * 2


def test_in_the_fair_comparison_the_lead_survives_on_uf_but_not_on_wfg():
    table = lsmo.reproduce("dva", mode="review", tables="VI").table("lead")
    fair = [row for row in table.rows if row[2] == "customary"]
    assert len(fair) == 4
    for suite, _, _, *tallies in fair:
        wins, losses, _ = zip(*(map(int, each.split(" / ")) for each in tallies), strict=True)
        assert min(wins) > 5 if suite == "UF" else losses[0] > 5  # the first rival is NSGA-III
    assert fair[-1][:2] == ["WFG", "customary"] and all(map(int.__lt__, wins, losses))


def test_in_the_fair_comparison_the_lead_survives_on_every_problem_with_200_variables():
    table = lsmo.reproduce("dva", mode="review", tables="XI").table("lead")
    assert [row[1:] for row in table.rows if row[0] == "All with 200 variables"] == [
        [own, rivals, *["10 / 0 / 0"] * 3]
        for own, rivals in [
            ("as in Table XI", "as in Table XI"),
            ("as in Table XI", "customary"),
            ("customary", "customary"),
        ]
    ]
