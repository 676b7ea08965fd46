"""The six later large-scale methods, and the cost of a shift, at 1000 variables."""

import numpy as np
import pygmo
from peers import repeated, with_pygmo
from timing import Ratio, in_turns

import lsmo
from lsmo.core.evaluator import Evaluator

RIVALS = ["lmocso", "lsmof", "dgea", "fdv", "lmoea-ds", "lerd"]
EVALUATIONS = 100_000


def objective_alone(problem):
    X = np.random.default_rng(1).uniform(problem.lower, problem.upper, (100, problem.n_var))
    return repeated(Evaluator(problem._program(), 10**9).evaluate, X, EVALUATIONS // 100)


def run_of(problem, method):
    return lambda seed: lsmo.minimize(problem, method, EVALUATIONS, seed=seed, progress=False)


def rivals_against_the_objective():
    problem = lsmo.get_problem("LSMOP1", 2, 1000)
    for method in RIVALS:
        run = run_of(problem, method)
        run(0)  # compiling is not timed
        ratios = in_turns(run, objective_alone(problem))[0]
        yield Ratio(f"{method}, LSMOP1, over the objective alone", ratios, 5, at_least=False)


def rivals_against_pygmo():
    """By the time of one evaluation. pygmo is given a run that is a twentieth as long."""
    problem = lsmo.get_problem("DTLZ2", 2, 1000)
    peer = with_pygmo(
        pygmo.dtlz(2, 1000, 2), 100, lambda seed: pygmo.nsga2(49, 0.999, 20, 1e-3, 20, seed)
    )
    for method in RIVALS:
        ratios = [20 * ratio for ratio in in_turns(peer, run_of(problem, method))[0]]
        yield Ratio(f"{method}, DTLZ2, 1000 variables, against pygmo's NSGA-II", ratios, 10)


def shift():
    for name in ("ZDT1", "DTLZ2", "DTLZ1", "UF1", "WFG4", "LSMOP1", "LSMOP3"):
        pair = [lsmo.get_problem(name, 2, 1000, shift=seed) for seed in (1, 0)]
        for work, make in (
            ("objective", objective_alone),
            ("NSGA-II", lambda p: run_of(p, "nsga2")),
        ):
            ratios = in_turns(*map(make, pair))[0]
            yield Ratio(f"{name}, {work}, shifted over plain", ratios, 1.5, at_least=False)
