"""Each method's own step: checked on a known input, or shown to matter by switching it off."""

import numpy as np
import pytest
from helpers import mean_igd

import lsmo
from lsmo.algorithms import cc_sms_emoa, knea, lmea, moead_frrmab, moead_ir, moead_m2m, mts, nsga3
from lsmo.algorithms.midea import leader_clusters
from lsmo.algorithms.moead_stm import stable_matching
from lsmo.algorithms.parts import allocation, line_search
from lsmo.algorithms.parts.cooperation import packed
from lsmo.algorithms.parts.preferences import (
    _rearrange,
    directions_for,
    niche_counts,
    preferences_of,
)
from lsmo.algorithms.sms_emoa import admit, ranked
from lsmo.core.search import Search
from lsmo.kernels.dominance import crowded_best
from lsmo.kernels.random import generator, permutation
from lsmo.kernels.weights import spread_weights

SEEDS = 2


def one_group(n_obj, n_var):
    """An analysis that knows the diversity variables, but does not split the others."""
    others = list(range(n_obj - 1, n_var))
    return {"analysis": lsmo.Analysis("given", list(range(n_obj - 1)), [], others, [others])}


def no_classes(n_var):
    """An analysis that tells no variables apart, so that all are bred together."""
    return {"analysis": lsmo.Analysis("given", list(range(n_var)), [], [], [])}


WIDE = {"related_subproblems": 4, "related_solutions": 30}
GREEDY, RANDOM = {"selection": "greedy"}, {"selection": "random"}
OPTIONS = [  # a method, a problem that needs its step, and the options with that step and without
    ("moea-dva", ("DTLZ1", 3, 60), 200_000, {}, one_group(3, 60), 2),
    ("moea-dva", ("UF7", 2, 30), 300_000, {}, {"last_phase": False}, 2),
    ("moea-dva", ("UF2", 2, 30), 300_000, {"utility": "sum"}, {}, 1.1),
    ("nsga2-dva", ("DTLZ1", 3, 60), 200_000, {}, {"local_search": 0}, 2),
    ("lmea", ("DTLZ3", 5, 60), 300_000, {}, no_classes(60), 2),
    ("cc-nsga2-de", ("DTLZ2", 3, 200), 150_000, {}, no_classes(200), 2),
    ("cc-moead-de", ("DTLZ2", 3, 200), 150_000, {}, no_classes(200), 2),
    ("moead-ir", ("MOP5", 2, 10), 150_000, WIDE, GREEDY, 2),
    ("moead-ir", ("UF1", 2, 30), 30_000, GREEDY, RANDOM, 2),
    ("wof", ("ZDT2", 2, 1000), 30_000, {}, {"weighted_share": 0}, 2),
    ("wof", ("WFG6", 2, 500, 124), 20_000, {"optimiser": "smpso"}, {}, 2),
    ("cc-sms-emoa", ("WFG4", 2, 500, 125), 30_000, {}, {"grouping": "random"}, 2),
]


@pytest.mark.parametrize(("method", "problem", "budget", "on", "off", "factor"), OPTIONS)
def test_a_method_is_worse_with_its_step_switched_off(method, problem, budget, on, off, factor):
    problem = lsmo.get_problem(*problem[:3], **({"k": problem[3]} if problem[3:] else {}))
    with_step, without = (mean_igd(problem, method, budget, SEEDS, **each) for each in (on, off))
    assert factor * with_step < without


def no_cones(rng, F, cones, count, share):
    return crowded_best(F, count * share)[0]


def no_niching(rng, niches, distances, n_safe, size):
    return np.append(np.arange(n_safe), n_safe + permutation(rng, len(niches) - n_safe))[:size]


def no_knees(F, ranks, last, ratios, rate):
    return np.zeros(len(F), np.int64), np.zeros(len(F))


STAND_INS = [  # a method whose step has no option, its function, and a stand-in that lacks it
    ("moead-m2m", ("MOP1", 2, 10), 200_000, "moead_m2m.fill_cones", no_cones),
    ("nsga3", ("DTLZ2", 10, 19), 30_000, "nsga3.niching", no_niching),
    ("knea", ("DTLZ2", 10, 19), 30_000, "knea.find_knees", no_knees),
]


@pytest.mark.parametrize(("method", "problem", "budget", "step", "stand_in"), STAND_INS)
def test_a_method_is_worse_without_its_step(monkeypatch, method, problem, budget, step, stand_in):
    problem = lsmo.get_problem(*problem)
    with_step = mean_igd(problem, method, budget, SEEDS)
    monkeypatch.setattr(f"lsmo.algorithms.{step}", stand_in)
    assert 1.25 * with_step < mean_igd(problem, method, budget, SEEDS)


def test_moead_m2m_keeps_a_dominated_point_for_its_cone():
    F = np.array([[0.0, 1.0], [0.1, 0.9], [0.2, 1.0], [5.0, 2.0], [6.0, 3.0], [7.0, 4.0]])
    kept = moead_m2m.fill_cones(generator(1), F, np.array([0, 0, 0, 1, 1, 1]), 2, 2)
    assert sorted(kept) == [0, 1, 3, 4]


def test_nsga3_gives_each_empty_line_its_nearest_candidate():
    # Two points are kept already, both on line 0, and lines 1 and 2 have two candidates each.
    lines, distances = np.array([0, 0, 0, 1, 1, 2, 2]), np.array([1, 1, 0, 0.5, 0.2, 0.1, 0.3])
    for seed in range(5):
        assert sorted(nsga3.niching(generator(seed), lines, distances, 2, 4)) == [0, 1, 4, 5]


def test_mts_steps_down_and_else_half_a_step_up():
    problem = lsmo.Problem(lambda x: [np.abs(x - [0.25, 0.625]).sum()] * 2, [0, 0], [1, 1])
    search, x, f = Search(problem, 100, 1), np.array([0.5, 0.5]), np.array([0.375, 0.375])
    archive = mts._Archive(np.tile(x, (9, 1)), np.tile(f, (9, 1)), np.array([1]))
    # Each of the two gains earns 9 for entering the archive, and 2 for improving the point.
    assert mts._probe(search.compiled(), archive, x, f, 0.25, False) == (22, True)
    assert x.tolist() == [0.25, 0.625] and search.count == 3


def test_mts_scans_a_variable_at_ten_even_steps():
    problem = lsmo.Problem(lambda x: [abs(x[0] - 0.2)] * 2, [0], [1])
    search, x, f = Search(problem, 100, 1), np.array([0.9]), np.array([0.7, 0.7])
    archive = mts._Archive(np.tile(x, (9, 1)), np.tile(f, (9, 1)), np.array([1]))
    mts._scan(search.compiled(), archive, x, f, 0.1)
    assert abs(x[0] - 0.2) <= 0.05 and search.count == 10


def preference_cases(distance):
    """Random cases, with both sides' preferences as whole matrices."""
    rng = np.random.default_rng(1)
    for _ in range(60):
        m, size = rng.integers(2, 5), rng.integers(5, 30)
        F, W = rng.random((size + rng.integers(1, 9), m)), rng.dirichlet(np.ones(m), size)
        if size % 4:  # with two objectives, weights in order are searched by bisection
            W = W[np.argsort(-W[:, 0])]
        ideal, nadir = F.min(axis=0), F.max(axis=0)
        if distance == "simplex":
            gaps = (F / F.sum(axis=1, keepdims=True))[:, None] - W
        else:
            scaled = (F - ideal) / (nadir - ideal)
            gaps = scaled[:, None] - (scaled @ W.T / (W * W).sum(axis=1))[..., None] * W
        preferences = preferences_of(
            F, directions_for(W, distance), 1 / W, ideal, nadir, distance != "simplex"
        )
        yield preferences, np.linalg.norm(gaps, axis=2), ((F - ideal)[:, None] / W).max(axis=2)


@pytest.mark.parametrize("printed", [False, True])
def test_moead_irs_selection_equals_the_papers_with_full_sorts(printed):
    for preferences, distances, values in preference_cases(
        "perpendicular" if printed else "simplex"
    ):
        n, size = distances.shape
        counts = np.bincount(distances.argmin(axis=1), minlength=size)
        costs = (
            distances / np.ptp(distances) + counts / max(1, np.ptp(counts))
            if printed
            else distances + counts
        )
        named, expected = costs.argsort(axis=1)[:, :3], {}
        for j in range(size):
            related = [i for i in range(n) if j in named[i]]
            if related := sorted(related, key=lambda i: distances[i, j] * printed)[:2]:
                expected[j] = min(related, key=lambda i: values[i, j])
        for j in (j for j in range(size) if j not in expected):
            expected[j] = min(set(range(n)) - set(expected.values()), key=lambda i: values[i, j])
        related, keys = moead_ir.relate(preferences, niche_counts(preferences, printed), 3)
        chosen = moead_ir.choose(
            preferences, related, keys if printed else keys[:0], 2, np.arange(size)
        )
        assert chosen.tolist() == [expected[j] for j in range(size)]


def test_moead_stms_matching_is_stable():
    for preferences, distances, values in preference_cases("perpendicular"):
        size, counts = values.shape[1], niche_counts(preferences, False)
        chosen, costs = stable_matching(preferences, counts, np.arange(size)), distances + counts
        held = np.full(len(values), np.inf)
        held[chosen] = costs[chosen, np.arange(size)]
        assert len(set(chosen)) == size
        assert not ((values < values[chosen, np.arange(size)]) & (costs < held[:, None])).any()


def test_allocation_breeds_for_the_subproblems_that_improve():
    utilities = np.where(np.arange(100) < 50, 0.1, 1.0)
    chosen = allocation._by_tournament(generator(1), utilities, np.array([0, 99]), 20)
    assert len(set(chosen)) == 20 and {0, 99} <= set(chosen) and (chosen >= 50).sum() >= 18


def test_allocation_orders_its_weights_as_the_authors_files_do():
    assert allocation._weights(2, 5, "files")[:, 0].tolist() == [1, 0.75, 0.5, 0.25, 0]
    W = allocation._weights(3, 300, "files")
    assert (W[:3] == np.eye(3)).all() and W[3] == pytest.approx(1 / 3, abs=0.02)
    assert W.sum(axis=1) == pytest.approx(1) and (W[3:] > 0).all()


@pytest.mark.parametrize(
    ("slope", "expected"), [(0.05, [0.4875, 0.475, 1]), (0.95, [0.7125, 0.475, 1])]
)
def test_a_utility_fades_with_a_small_gain_and_never_exceeds_1(slope, expected):
    options = allocation.Allocation(neighbours=3, utility_gain="absolute", utility_slope=slope)
    state = allocation.Allocator(Search(lsmo.get_problem("ZDT1"), 100, 1), 3, options)
    state.subproblems.ideal[:], state.subproblems.scales[:] = 0, 1
    state._old_F[:], state.F[:] = 1, np.array([[0.9995], [1], [2]])
    state.utilities[:] = 0.5, 0.5, -1  # two losses in a row multiply to a large number
    state._update_utilities()
    assert state.utilities == pytest.approx(expected)


def test_the_bandit_weighs_credit_against_disuse():
    def choice(uses):
        bandit = moead_frrmab.Bandit(
            np.zeros(1, int), np.zeros(1), np.array(uses, float), np.array([0.0, 0, 9, 1]), 5.0
        )
        return moead_frrmab.choose_operator(generator(1), bandit)

    assert (choice([50, 50, 50, 50]), choice([50, 2, 50, 50])) == (2, 1)


@pytest.mark.parametrize("shift", [0, -10])
def test_knea_finds_the_knee(shift):
    F = np.array([[0, 1], [0.2, 0.2], [0.25, 0.19], [0.7, 0.1], [1, 0]]) + shift
    is_knee, heights = knea.find_knees(F, np.zeros(5, int), 0, np.full(5, 0.1), 0.5)
    assert heights.argmin() == 1 and is_knee[1] and not is_knee[2]


def test_lmea_keeps_the_points_farthest_apart_in_angle():
    angles = np.radians([0, 5, 44, 50, 85, 90])
    F = np.column_stack([np.cos(angles), np.sin(angles)])
    assert sorted(lmea.by_angle(generator(1), F, np.arange(0), np.arange(6), 3, False)) == [0, 2, 5]


def test_sms_emoa_drops_the_least_contributor_of_the_worst_front():
    F = np.array([[0, 1], [0.5, 0.5], [0.52, 0.495], [1, 0]])
    members = ranked(F.copy(), F, "far")
    members.X[-1] = members.F[-1] = 0.2, 0.7
    admit(generator(1), members)
    assert sorted(members.F[:-1, 0]) == [0, 0.2, 0.5, 1]


def test_groups_are_packed_and_merged_as_the_papers_say():
    found = lsmo.Analysis("given", [0], [1], list(range(2, 9)), [[2, 5], [3], [4], [6], [7], [8]])
    assert packed(found, 2) == [[0, 1], [2, 5], [3, 4], [6, 7], [8]]
    assert [group.tolist() for group in cc_sms_emoa.merged(cc_sms_emoa._classes_of(found), 2)] == [
        [0, 1],
        [2, 5],
        [3, 4, 6, 7, 8],
    ]


def test_search_directions_are_orthonormal_and_begin_with_the_diagonal():
    basis = line_search.orthonormal(generator(1), 5, 16)
    assert basis @ basis.T == pytest.approx(np.eye(5)) and basis[0] == pytest.approx(0.25)
    target, turned = np.random.default_rng(1).random(16), np.empty((5, 16))
    line_search.turn_towards(basis, target, turned)
    assert turned @ turned.T == pytest.approx(np.eye(5))
    assert turned[0] == pytest.approx(target / np.linalg.norm(target))


def test_midea_clusters_by_distance_from_a_leader():
    labels = leader_clusters(generator(1), np.array([[0, 0], [0.1, 0], [1, 1], [1, 0.9]]), 0.3)
    assert labels[0] == labels[1] != labels[2] == labels[3]


def test_moead_reaches_the_optimum_of_each_subproblem():
    F = lsmo.minimize(lsmo.get_problem("DTLZ1"), "moead", 100_000, aggregation="divide").F
    assert lsmo.igd(F, spread_weights(3, 105) / 2) < 0.002


def linked(power, shape):
    """RM-MEDA's own problems F1 (1, convex), F2 (1, concave) and F5 (2, convex)."""

    def objectives(X):
        g = 1 + 9 * ((X[:, 1:] ** power - X[:, :1]) ** 2).mean(axis=1)
        return np.column_stack([X[:, 0], g * (1 - (X[:, 0] / g) ** shape)])

    first = np.linspace(0, 1, 1000)
    return lsmo.Problem(
        objectives, [0] * 30, 1, vectorized=True, front=np.column_stack([first, 1 - first**shape])
    )


@pytest.mark.parametrize(
    ("power", "shape", "mean", "sd"),
    [(1, 0.5, 0.0054, 0.00054), (1, 2, 0.0063, 0.0019), (2, 0.5, 0.0123, 0.0057)],
)
@pytest.mark.slow
def test_rm_meda_is_near_a_published_result(power, shape, mean, sd):
    """Li, Xu, Li and Jiao, "Improved RM-MEDA with local learning" (2013), Table 2."""
    assert mean_igd(linked(power, shape), "rm-meda", 10_000, runs=10) == pytest.approx(
        mean, abs=2 * sd
    )


@pytest.mark.slow
def test_mts_is_near_its_results_in_the_cec_2009_competition():
    """The mean IGD on UF1-10 in thousandths, from Zhang and Suganthan's final report."""
    reported = [6.46, 6.15, 53.1, 23.56, 14.89, 59.17, 40.79, 112.51, 114.42, 153.06]
    problems = [lsmo.get_problem(f"UF{number}") for number in range(1, 11)]
    found = [mean_igd(each, "mts", 300_000, 2, population=50 * each.n_obj) for each in problems]
    assert np.median(np.abs(np.log(1000 * np.divide(found, reported)))) < np.log(1.5)


@pytest.mark.parametrize("seed", range(40))
def test_rearranging_in_place_is_indexing(seed):
    rng = np.random.default_rng(seed)
    X, F = rng.random((12, 5)), rng.random((12, 2))
    chosen = rng.choice([9, 12][seed % 2], 9, replace=seed % 4 < 2)  # rings, chains and repeats
    expected = X[chosen], F[chosen]
    _rearrange(X, F, chosen)
    assert np.array_equal(X[:9], expected[0]) and np.array_equal(F[:9], expected[1])
