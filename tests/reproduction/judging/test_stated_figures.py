"""The figures on the papers' pages are those of the recording."""

import re
from collections import Counter
from statistics import geometric_mean

import pytest

from lsmo.reproduction.study import view_of


def page_and_entries(paper, **selection):
    view = view_of(paper, mode="review", **selection)
    return " ".join((view.paper.folder / "README.md").read_text("utf-8").split()), view.entries


def test_moead_irs_ratios():
    page, entries = page_and_entries("moead-ir", tables="I,III", methods="MOEA/D-IR")
    ratios = {entry.published.problem: f"{entry.ratio:.2f}" for entry in entries}
    single = re.findall(r"(\w+) \(×([\d.]+)\)", page)
    assert single and single == [(problem, ratios[problem]) for problem, _ in single]
    for first, last, *ends in re.findall(r"UF(\d+) to UF(\d+) \(×([\d.]+) to ×([\d.]+)\)", page):
        between = sorted(ratios[f"UF{i}"] for i in range(int(first), int(last) + 1))
        assert ends == [between[0], between[-1]]


@pytest.mark.parametrize(
    ("half", "problems"), [("odd", "UF1,UF3,UF5,UF7,UF9"), ("even", "UF2,UF4,UF6,UF8,UF10")]
)
def test_moead_stm_comes_nearer_without_the_niche_count(half, problems):
    asked = {"tables": "I", "methods": "MOEA/D-STM", "problems": problems}
    page, ours = page_and_entries("moead-ir", **asked)
    _, released = page_and_entries("moead-ir", trial="stm-niche-count", **asked)
    before, after = (geometric_mean(e.factor for e in entries) for entries in (released, ours))
    assert f"from {before:.2f} to {after:.2f} on the {half}-numbered" in page


def test_lmeas_cells_that_its_reading_was_not_fitted_to():
    page, entries = page_and_entries("lmea", tables="III,IV", methods="LMEA", n_var="500,1000")
    found = Counter(entry.agreement for entry in entries if entry.cell)
    assert [entry.published.problem for entry in entries if entry.is_mismatch] == ["WFG3"]
    assert f"Of LMEA's {found.total()} cells with 500" in page
    assert f"{found['agrees']} agree and one differs, on WFG3" in page
    assert [round(entry.ratio) for entry in entries if entry.is_mismatch] == [4]
    assert "IGD on WFG3 is four times the published one" in page


def test_the_values_of_moea_dvas_rivals_that_differ_with_each_crossover():
    asked = {"tables": "VI,XI", "methods": "NSGA-III,SMS-EMOA,MOEA/D"}
    page, with_de = page_and_entries("dva", **asked)
    _, with_sbx = page_and_entries("dva", trial="stated-sbx", **asked)
    rows = re.findall(r"\| ([^|]+) \| ([^|]+) \| (\d+) \| (\d+) \| (\d+) \|", page)
    assert len(rows) == 4
    for methods, problems, *stated in rows:
        sbx, de = (
            [
                entry.is_mismatch
                for entry in entries
                if entry.published.method in methods.split(", ")
                and entry.published.problem in problems.split(", ")
            ]
            for entries in (with_sbx, with_de)
        )
        assert stated == [str(each) for each in (len(de), sum(sbx), sum(de))]
