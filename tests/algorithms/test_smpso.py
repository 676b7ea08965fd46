"""SMPSO's step, on swarms so small that the expected move can be worked out."""

import numpy as np
import pytest

import lsmo
from lsmo.algorithms.parts.generations import Contestants
from lsmo.algorithms.parts.smpso import at_rest, constriction, fly, remember
from lsmo.kernels.random import generator
from lsmo.kernels.variation import Variation

COUNT = 20_000


def flown(position, leader, low=-100.0, high=100.0, velocity=0.0, best=None):
    """Many equal particles after one step without mutation. The archive's other point is worse."""
    swarm = at_rest(np.full((COUNT, 1), position), np.zeros((COUNT, 2)))
    swarm.velocities[:], swarm.best_X[:] = velocity, position if best is None else best
    archive = Contestants(np.array([[leader], [-50.0]]), np.arange(2), np.array([0.0, -np.inf]))
    box, moved = (np.array([low]), np.array([high])), np.empty((COUNT, 1))
    fly(generator(1), Variation(mutations=0).compiled(), box, archive, swarm, moved)
    assert np.array_equal(moved, swarm.X)
    return swarm.X.ravel(), swarm.velocities.ravel()


def test_the_constriction_is_clerc_and_kennedys():
    assert constriction(4.1) == pytest.approx(0.7298, abs=1e-4)  # their customary value
    assert constriction(3.5) == 1


def test_a_particle_is_pulled_by_its_leader_and_its_best_point_and_keeps_some_speed():
    c1, c2 = np.meshgrid(*2 * [np.linspace(1.5, 2.5, 400)])
    phi = np.maximum(c1 + c2, 4)
    chi = 2 / np.abs(2 - phi - np.sqrt(phi**2 - 4 * phi))
    pull = np.mean(chi * c2) / 2
    assert flown(0.0, 1.0)[0].mean() == pytest.approx(pull, rel=0.02)
    assert flown(0.0, 0.0, best=-1.0)[0].mean() == pytest.approx(-pull, rel=0.02)
    assert flown(0.0, 0.0, velocity=1.0)[0].mean() == pytest.approx(0.3 * chi.mean(), rel=0.02)


def test_the_speed_is_limited_and_nearly_lost_at_a_bound():
    X, _ = flown(0.0, 1.0, low=0.0, high=1.0)
    assert X.max() == 0.5
    X, velocities = flown(0.9, 0.9, low=0.0, high=1.0, velocity=100.0)
    assert np.all(X == 1) and np.allclose(velocities, 0.0005)


def test_only_a_position_that_is_better_somewhere_is_remembered():
    swarm = at_rest(np.zeros((4, 1)), np.ones((4, 2)))
    swarm.X[:] = 1
    remember(
        swarm, np.array([[0.0, 2.0], [1.0, 1.0], [2.0, 2.0]])
    )  # the budget ends before the last
    assert swarm.best_X.ravel().tolist() == [1, 0, 0, 0] and swarm.best_F[0].tolist() == [0, 2]


@pytest.mark.parametrize("budget", [150, 1234, 2777])
@pytest.mark.parametrize("batched", [False, True])
def test_wof_on_smpso_stops_at_its_budget_with_feasible_points(budget, batched):
    def objectives(X):
        return np.column_stack([X[:, 0], 1 - X[:, 0] + np.square(X[:, 1:]).sum(axis=1)])

    limit = {"constraints": lambda X: 0.2 - X[:, 1:2], "vectorized": True}
    problem = lsmo.Problem(objectives, np.zeros(6), np.ones(6), **limit)
    result = lsmo.minimize(problem, "wof", budget, optimiser="smpso", batched=batched)
    assert result.evaluations == budget and len(result.X) and np.all(result.X[:, 1] >= 0.2)
    assert np.array_equal(result.F, objectives(result.X))
