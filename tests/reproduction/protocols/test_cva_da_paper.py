"""What CVA-DA's pages say, checked against its protocol and its recorded runs."""

import numpy as np
import pytest

import lsmo
from lsmo.metrics.kinds import indicator
from lsmo.metrics.scoring import Scoring
from lsmo.problems.instance import Instance
from lsmo.reproduction.figures.cva_da import accuracies, diagonal_score, gains, medians_by_form
from lsmo.reproduction.judging.entries import entry_of
from lsmo.reproduction.judging.tally import compared
from lsmo.reproduction.protocols.protocol import protocol


@pytest.fixture(scope="module")
def study():
    return lsmo.reproduce("cva-da", mode="review")


def test_all_but_wof_run_smoofs_problems_and_say_so():
    for cell in protocol("cva-da").cells:
        changed = cell.row.problem in ("UF2", "UF5", "UF6", "UF9") and cell.column.id != "WOF"
        assert (("variant", "smoof") in cell.run.instance.settings) == changed
        assert any("smoof" in caution for caution in cell.cautions) == changed
    readings = protocol("cva-da").readings.values()
    assert sum(each.source == "fitted" for each in readings) == 6


def test_the_diagonals_score_what_the_readings_say():
    readings = protocol("cva-da").readings
    usual, smoof = (diagonal_score("UF9", variant) for variant in ("cec2009", "smoof"))
    assert f"{smoof:.4f} in smoof's form and {usual:.4f}" in readings["smoof"].ground
    assert smoof == pytest.approx(0.2814, abs=2e-4)
    assert f"{diagonal_score('UF8', 'smoof'):.4f};" in readings["relative-hypervolume"].ground


def test_the_centre_of_uf2_scores_more_than_is_printed_for_one_direction():
    instance = Instance("UF2", 2, 1000, (("variant", "smoof"),))
    problem = instance.make()
    F = problem.evaluate(np.array([problem.lower + problem.upper]) / 2)
    assert indicator("relative_hv_median", F, instance, Scoring()) > 0.6166


def test_wof_is_ahead_on_either_form_of_uf5_and_uf6_and_smoofs_is_easier(study):
    found = medians_by_form(study._view)
    for name in ("UF5", "UF6"):
        usual, smoof = found[name, "cec2009"], found[name, "smoof"]
        assert len(usual) == len(smoof) == 5
        assert max(usual, key=usual.get) == max(smoof, key=smoof.get) == "WOF"
        assert all(smoof[column] > usual[column] + 0.1 for column in usual)


def test_the_stated_share_of_the_gain_is_left_off_the_diagonal(study):
    found = gains(study._view)
    before, after = np.mean(list(found.values()), axis=0)
    assert (
        len(found) == 9 and f" {after / before:.0%} of the gain" in protocol("cva-da").findings[2]
    )
    shares = {name: after / before for name, (before, after) in found.items()}
    assert min(shares["WFG4"], shares["WFG6"]) > 0.9
    assert max(shares["WFG2"], shares["WFG7"]) < 0.05


def test_most_cells_match_only_with_the_analysis_and_one_direction(study):
    frame = study.to_frame().query("table in ('2', '3') and method != 'WOF'")
    simple = frame.setting.str.fullmatch(r"grouping=cva-da;r=\d;directions=1", na=False)
    for outcome in (frame.verdict == "match", frame.agreement == "agrees"):
        assert outcome[simple].mean() > 0.5 > outcome[~simple].mean()


def test_the_lead_over_the_printed_wof(study):
    frame, row = study.to_frame().query("table == '3'"), ["problem", "n_obj"]
    published = frame[frame.method == "WOF"].groupby(row).value.first().astype(float)
    ours = frame[frame.setting.str.contains("directions", na=False)].groupby(row).ours.max()
    page = (protocol("cva-da").folder / "README.md").read_text("utf-8")
    assert f"ahead on {(ours > published).sum()} of {len(published)} problems" in page


def test_cva_is_ahead_on_six_settings(study):
    found = accuracies(study._view)
    ahead = [row.problem for row, each in found.items() if each["CVA"] > min(each.values())]
    assert (len(found), len(ahead), set(ahead)) == (81, 6, {"WFG2", "WFG8"})


def half_of(view, trial, parity, is_adopted=False):
    """A row of the README's tables, and the distances without and with the change."""
    samples = view.trial_samples(trial)
    cells = {cell.place: cell for cell in samples if int(cell.row.problem[-1]) % 2 == parity}
    ours = [each for each in compared(view) if each.cell and each.cell.place in cells]
    tried = [entry_of(e.published, cells[e.cell.place], e.metric, samples, 20) for e in ours]
    sides = (tried, ours) if is_adopted else (ours, tried)
    before, after = (
        np.mean([abs(each.ours - float(each.published.value)) for each in entries])
        for entries in sides
    )
    differing = ", ".join(str(sum(e.is_mismatch for e in entries)) for entries in sides)
    return f"{len(ours)} | {before:.3f}, {after:.3f} | {differing}", before, after


@pytest.mark.parametrize("trial", ["best-samples", "absolute-steps"])
@pytest.mark.parametrize(("half", "parity"), [("chosen on", 0), ("held out", 1)])
def test_the_changes_come_nearer_only_where_they_were_chosen(study, trial, half, parity):
    row, before, after = half_of(study._view, trial, parity)
    page = (protocol("cva-da").folder / "README.md").read_text("utf-8")
    assert f"| `{trial}` | {half} | {row} |" in page
    assert (after < before) == (half == "chosen on")


@pytest.mark.parametrize(("half", "parity"), [("chosen on", 1), ("held out", 0)])
def test_smpso_brings_wof_nearer_on_both_halves_of_wfg(study, half, parity):
    row, before, after = half_of(study._view, "wof-nsga2", parity, is_adopted=True)
    assert f"| {half} | {row} |" in (protocol("cva-da").folder / "README.md").read_text("utf-8")
    assert after < before
