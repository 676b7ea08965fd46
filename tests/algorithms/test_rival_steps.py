"""The distinctive steps of LMOCSO, FDV, LSMOF, DGEA, LMOEA-DS and LERD, and their corner cases."""

import moocore
import numpy as np
import pytest
from helpers import brute_ranks, mean_igd

import lsmo
from lsmo.algorithms import dgea, fdv, lerd, lmoea_ds, lsmof
from lsmo.algorithms.parts import reference_vectors, swarm
from lsmo.algorithms.parts.small_volume import probes
from lsmo.algorithms.parts.varying_population import VaryingPopulation
from lsmo.core.search import Search
from lsmo.kernels.directions import unit_columns
from lsmo.kernels.random import generator

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
EVERY = pytest.mark.parametrize("method", ["lmocso", "fdv", "lsmof", "dgea", "lmoea-ds", "lerd"])
LOWER, UPPER = np.full(8, -1.0), np.arange(1.0, 9.0)
DIAGONAL = np.linalg.norm(UPPER - LOWER)
CENTRAL = np.random.default_rng(0).uniform(-0.1, 0.1, (100, 8))  # no step from these is clipped


def model(X):
    distance = np.square(X[:, 1:] - 0.03).sum(axis=1)
    return np.column_stack([1 + X[:, 0] + distance, 1 - X[:, 0] + distance])


def calls_of(method, evaluations, **options):
    """The points of each call of the objective."""
    calls = []
    problem = lsmo.Problem(
        lambda X: calls.append(X.copy()) or model(X), LOWER, UPPER, 2, vectorized=True
    )
    lsmo.minimize(problem, method, evaluations, **options)
    return calls


def place_on_a_line(point, origin, ends):
    """Which end's line from the origin holds the point, and where: 0 is the origin, 1 the end."""
    spans = ends - origin
    places = spans @ (point - origin) / np.maximum(np.square(spans).sum(axis=1), 1e-300)
    misses = np.linalg.norm(origin + places[:, None] * spans - point, axis=1)
    assert misses.min() < 1e-9
    return misses.argmin(), places[misses.argmin()]


# Reference vectors


@pytest.mark.parametrize(("n_obj", "count"), [(2, 100), (3, 91), (5, 85), (8, 72), (10, 65)])
def test_a_population_of_100_shrinks_to_platemos_lattice(n_obj, count):
    assert reference_vectors.lattice_within(n_obj, 100).shape == (count, n_obj)


def test_the_penalty_on_the_angle_overturns_a_shorter_length():
    # Less the minimum, the lengths are 3, 3, 1.41 on the diagonal, and 1.17 at 14 degrees from it.
    F = np.array([[0, 3], [3, 0], [1, 1], [1, 0.6]]) + 7
    lines, gaps = unit_columns(np.array([[0, 1], [1, 1], [1, 0.0]])), np.full(3, np.pi / 4)
    for penalty, kept in ((0.67, 3), (0.69, 2)):  # (1.414 / 1.166 - 1) * 45 / 14.04 = 0.682
        chosen = reference_vectors.least_penalised(F, np.arange(4), lines, gaps, penalty)
        assert chosen.tolist() == [0, kept, 1]
    for angle in np.linspace(0, np.pi / 2, 50):
        assert reference_vectors.angle_of(np.sin(angle) ** 2) == pytest.approx(angle, abs=1e-8)


# LMOCSO and FDV


@pytest.mark.parametrize(("accelerates", "position"), [(True, 1.75), (False, 1.5)])
def test_a_loser_learns_from_its_winner(accelerates, position):
    X, velocities = np.array([[2.0], [0], [9]]), np.zeros((3, 1))  # the winner, the loser and room
    contests = swarm.Contests(np.array([0]), np.array([1]), np.full((1, 2), 0.5))
    swarm.learn(X, velocities, contests, 0, np.ones(1), 2, accelerates)
    assert (X.ravel().tolist(), velocities.ravel().tolist()) == ([2, 0, position], [0, 0, 1.5])


def test_fitness_counts_only_where_the_nearest_point_is_worse():
    F = np.array([[0, 4], [1, 1], [4, 0], [2, 2.0]])
    assert swarm.shifted_density_fitness(F).tolist() == [1, 2, 1, 0]


@pytest.mark.parametrize(("method", "options"), [("lmocso", {}), ("fdv", {"fuzzy_share": 0})])
def test_only_the_acceleration_carries_a_loser_past_its_winner(method, options):
    start = CENTRAL * np.append(3, np.full(7, 0.1))
    children = calls_of(method, 300, initial=start, mutations=0, **options)[1]
    moved, winners = np.split(children, 2)
    places = [place_on_a_line(x, own, start)[1] for x, own in zip(moved, winners, strict=True)]
    assert len(places) > 20 and max(places) <= 1 and (min(places) < 0) == (method == "lmocso")


def test_fdv_rounds_to_tenths_then_to_hundredths_then_not_at_all():
    calls, count, seen = calls_of("fdv", 3000), 100, set()
    for X in calls[1:-1]:
        shares = (X - LOWER) / (UPPER - LOWER)
        grid = next((n for n in (10, 100) if np.allclose(shares * n, (shares * n).round())), None)
        assert len(X) % (3 if count <= 2400 else 2) == 0  # a loser's second child ends with them
        assert count > 2400 or grid in ((10,) if count <= 1800 else (10, 100))
        seen, count = seen | {grid}, count + len(X)
    assert seen == {10, 100, None}
    x = np.array([[0.24, 0.25, 7.0]])
    fdv.round_to_grid(x, np.array([0, 0, 7.0]), np.array([1, 1, 7.0]), 10.0)
    assert x[0] == pytest.approx([0.2, 0.3, 7])
    assert fdv.stage_ends(0.9, 0.2) == pytest.approx([0.5, 0.8, 0.9])


# LSMOF and LMOEA-DS


def distances_on_rays(points, count, members):
    """Check that the points take ``count`` rays in turn, half of them from each corner."""
    distances = []
    for ray in range(count):
        corner, own = LOWER if 2 * ray < count else UPPER, points[ray::count]
        own = own[((own > LOWER) & (own < UPPER)).all(axis=1)]
        assert len({place_on_a_line(point, corner, members)[0] for point in own}) <= 1
        distances += list(np.linalg.norm(own - corner, axis=1) / DIAGONAL)
    assert len(distances) > len(points) / 4
    return distances


def test_lsmof_raises_the_hypervolume_of_points_on_20_rays():
    start, *rest = calls_of("lsmof", 120_000, callback=lambda result: result.evaluations > 7000)
    points = np.vstack(rest)[: 600 * 11]  # a round has 10 generations at this budget
    assert 0.49 < max(distances_on_rays(points, 20, start)) <= 0.5
    reference = 1.1 * model(start).max(axis=0)
    volumes = [moocore.hypervolume(model(X), ref=reference) for X in np.split(points, 330)]
    assert np.median(volumes[-60:]) > np.quantile(volumes[:30], 0.75)


def test_lsmof_needs_its_rays_on_lsmop():
    problem = lsmo.get_problem("LSMOP1", 2, 300)
    whole, without = (mean_igd(problem, "lsmof", 6000, weighted_share=share) for share in (0.6, 0))
    assert 2 * whole < without


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_the_hypervolume_of_a_weight_vector_is_moocores(n_obj):
    F, worst = np.random.default_rng(n_obj).uniform(-0.2, 1.3, (200, n_obj)), np.ones(n_obj)
    expected = []
    for rows in np.split(F, 10):
        origin = np.minimum(0, rows.min(axis=0))
        expected.append(moocore.hypervolume((rows - origin) / (1.1 * (1 - origin)), ref=worst))
    ratios = lsmof.hypervolumes(F, 20, worst, probes(generator(1), n_obj)) / expected
    assert ratios == (pytest.approx(1) if n_obj <= 3 else pytest.approx(ratios.mean(), rel=0.1))


def test_lmoea_ds_samples_24_rays_and_breeds_from_the_best_samples():
    start, samples, children = calls_of("lmoea-ds", 1000)[:3]
    assert len(samples) == 720 and 0.6 < max(distances_on_rays(samples, 24, start)) <= 1
    is_guide = brute_ranks(model(samples)) == 0
    inner = (samples > LOWER) & (samples < UPPER)
    inherits = ((children[:, None] == samples) & inner).any(axis=2)
    # Half of the children keep the uncrossed variables of their guide, and not of their member.
    assert 30 < inherits[:, is_guide].any(axis=1).sum() < 70 and not inherits[:, ~is_guide].any()


def test_lmoea_ds_chooses_by_direction():
    F = np.array([[0, 1], [0.1, 0.8], [0.6, 0.6], [0.5, 0.45], [1, 0]])
    directions = np.array([[1, 0], [0, 1], [1, 1], [2, 1.0]])
    # No point is nearest to the last direction, which takes the only one left beside it.
    assert lmoea_ds.representatives(F, directions).tolist() == [4, 1, 3, 2]
    lines = unit_columns(directions[:3])
    assert sorted(lmoea_ds.survivors(F, lines, 4)) == [1, 3, 4]
    assert sorted(lmoea_ds.survivors(F, lines, 5)) == [0, 1, 2, 3, 4]  # 3 is under 2/3 of 5
    points = np.array([[0, 0], [0, 1], [100, 0], [100, 3.0]])
    assert sorted(lmoea_ds.k_means(generator(1), points, 2).tolist()) == [[0, 0.5], [100, 1.5]]


# DGEA


def test_dgea_samples_ten_lines_through_one_parent_on_both_sides():
    start, second, children = calls_of("dgea", 300, initial=CENTRAL, mutations=0)
    parents = np.vstack([start, second])
    ranks, places = brute_ranks(model(parents)), []
    (origin,) = (
        x
        for x in parents
        if np.linalg.matrix_rank(children[::10] - x, 1e-9) == 1 and x in start
        if np.linalg.matrix_rank(children[1::10] - x, 1e-9) == 1
    )
    for line in range(10):
        ends, along = zip(
            *(place_on_a_line(x, origin, parents) for x in children[line::10]), strict=True
        )
        assert len(set(ends)) == 1 and ranks[ends[0]] > 0
        places += along
    assert ranks[(parents == origin).all(axis=1)] == 0 and 30 < np.sum(np.array(places) < 0) < 70


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_dgeas_spread_is_that_of_the_best_parents_along_each_line(scale):
    X, is_dominated = scale * np.random.default_rng(1).random((20, 77)), np.arange(20) >= 8
    _, lines, spreads = dgea.guiding_lines(generator(1), X, is_dominated, 10)
    assert spreads / (X[:8] @ lines.T).std(axis=0, ddof=1) == pytest.approx(1 + 13 / 20, rel=1e-12)


@pytest.mark.parametrize(("choice", "place"), [("corner", UPPER), ("start", CENTRAL[0])])
def test_dgea_places_the_children_of_a_line_without_a_direction(choice, place):
    options = {"initial": CENTRAL[:1].repeat(4, axis=0), "population": 4, "mutations": 0}
    assert (calls_of("dgea", 100, zero_direction=choice, **options)[2] == place).all(axis=1).any()


# LERD


def test_lerds_masks_find_the_variables_that_gain_from_being_near_zero():
    def objectives(X):
        distance = np.square(X - (np.arange(30) >= 10)).sum(axis=1)
        return np.column_stack([distance, distance])

    search = Search(lsmo.Problem(objectives, [0] * 30, 1, 2, vectorized=True), 10**4, 1)
    X, F = search.start(search.random_points(20))
    pop, first = (
        VaryingPopulation(search, X, F, 2000),
        np.random.default_rng(1).random((10, 30)) < 0.5,
    )
    masks = lerd.evolve_masks(pop, first, 3, 40)
    assert np.array_equal(pop.X[20:50] != X[F[:, 0].argmin()], first.repeat(3, axis=0))
    assert pop.X[20:50][first.repeat(3, axis=0)].max() <= 0.25
    assert masks[:, :10].mean() > 0.3 and masks[:, 10:].mean() < 0.05


def test_lerd_breeds_on_each_mask_and_on_its_complement():
    calls = calls_of("lerd", 3000, population=20, masks=2, samples=2, mask_generations=0)
    first = next(i for i, X in enumerate(calls) if len(X) == 4)
    earlier = np.vstack(calls[:first])
    is_new = lambda X, old: ~(X[:, None] == old).any(axis=1)  # noqa: E731
    masks = is_new(calls[first], earlier)[::2]
    for i, subset in enumerate([masks[0], ~masks[0], masks[1], ~masks[1]], first + 1):
        assert np.array_equal(is_new(calls[i], np.vstack(calls[:i])).any(axis=0), subset)
    # MOEA/D-DE then gets as many evaluations, 4 + 80, in whole generations.
    assert [len(X) for X in calls[first + 5 : first + 106]] == [1] * 100 + [4]


# Corner cases


def checked_run(method, problem, evaluations, **options):
    seen = []

    def objectives(X):
        assert len(X) and ((problem.lower <= X) & (problem.upper >= X)).all()
        seen.append(len(X))
        return problem.evaluate(X)

    watched = lsmo.Problem(objectives, problem.lower, problem.upper, problem.n_obj, vectorized=True)
    result = lsmo.minimize(watched, method, evaluations, **options)
    assert result.evaluations == sum(seen) == evaluations
    assert len(result.F) and np.array_equal(problem.evaluate(result.X), result.F)
    return result


@EVERY
@pytest.mark.parametrize("batched", [False, True])
def test_a_budget_may_end_in_any_step(method, batched):
    for budget in [12, 13, *range(24, 2400, 197)]:
        checked_run(
            method, lsmo.get_problem("ZDT1", n_var=5), budget, population=12, batched=batched
        )


@EVERY
def test_corners_a_single_best_point_and_odd_sizes_give_no_nan(method):
    box = lsmo.Problem(model, LOWER, UPPER, vectorized=True)
    checked_run(method, box, 1500, population=4, initial=[LOWER, LOWER, UPPER, UPPER])
    for lower, upper in (
        ([0] * 4, 1),
        ([0], 1),
        ([2] * 3, 2),
        ([-1e12] * 3, 1e12),
        ([0] * 3, 1e-200),
    ):
        aligned = lsmo.Problem(lambda x: (x.sum(), x.sum()), lower, upper, 2)
        checked_run(method, aligned, 1500, population=5)
    for n_obj, population in (6, 4), (15, None):
        checked_run(method, lsmo.get_problem("DTLZ2", n_obj, 20), 3500, population=population)


@EVERY
def test_a_callback_and_a_failure_get_points_with_their_own_objectives(method):
    def check(result):
        assert len(result.F) and np.array_equal(model(result.X), result.F)

    for last in (30, 333, 777, 1111):
        left = iter(range(last))
        problem = lsmo.Problem(
            lambda x, left=left: model(x[None])[0] + 0 * next(left), LOWER, UPPER, 2
        )
        with pytest.raises(StopIteration) as failure:
            lsmo.minimize(problem, method, 2000, population=12, callback=check)
        check(failure.value.result)
