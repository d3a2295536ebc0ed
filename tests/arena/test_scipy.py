"""Given starts, and inequality constraints."""

import numpy as np
import pytest

from benchmarks.cases import Case
from benchmarks.competitors.entrances import check_entrance
from benchmarks.competitors.entry import Contest
from benchmarks.problems import inequalities
from benchmarks.problems.problem import Box, Problem
from benchmarks.runner import run_case
from tadpso_adapters.comparison.meter import Meter

SPRING = Case("inequalities", "spring", 0, 1, "plain", 40, 0, "SciPy-DE")
STARTED = Case("bbob", "f1", 10, 1, "good-start", 1, 0, "auto")


def test_a_good_start_is_near_the_optimum_and_inside_the_box():
    box = Box(np.tile([-5.0, 5.0], (200, 1)), np.sum, optimum=np.repeat([1.0, 5.0], 100))

    def start(**changes):
        return Contest(STARTED._replace(**changes), Problem(box.objective, box), Meter(1)).start

    assert 0.015 < np.abs(start() - box.optimum).max() <= 0.02
    assert start().max() < 5
    assert np.array_equal(start(), start(algorithm="Nelder-Mead"))
    assert np.ptp(start(condition="random-start")) > 9
    assert start(condition="plain") is None


def test_both_competitors_evaluate_the_start_first():
    pytest.importorskip("ioh")
    ours, theirs = (run_case(STARTED._replace(algorithm=a), 60) for a in ("auto", "Nelder-Mead"))
    assert ours["error"] == theirs["error"]
    assert 0 < float(ours["error"]) < 10 * 0.02**2


def test_an_infeasible_point_is_counted_and_not_scored():
    contest = Contest(SPRING, inequalities.make("spring"), Meter(40))
    values = contest.evaluate(np.array([[0.05, 0.25, 2], [0.06, 0.5, 10]]))
    assert values == pytest.approx([0.0025, 0.0216])
    assert (contest.meter.evaluations, contest.meter.best) == (2, pytest.approx(0.0216))


@pytest.mark.parametrize("algorithm", ["SciPy-DE", "auto"])
def test_a_run_under_constraints(algorithm):
    row = run_case(SPRING._replace(function="vessel", algorithm=algorithm), 60)
    assert (row["status"], row["evaluations"]) == ("ok", 40)
    assert 5885 < float(row["error"]) < np.inf  # no feasible vessel is cheaper


def test_pymoos_problems_keep_their_optimum():
    pytest.importorskip("pymoo")
    box, optimum = inequalities.make("g6").box, np.array([14.095, 0.84296079])
    assert box.errors(optimum[None]) == pytest.approx([-6961.814])
    assert box.constraints(optimum) == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (SPRING._replace(algorithm="Nelder-Mead"), "takes no constraints"),
        (STARTED._replace(algorithm="optuna:TPE"), "takes no starting point"),
        (STARTED._replace(suite="strict"), "needs bbob"),
    ],
)
def test_what_cannot_run_is_refused(case, words):
    with pytest.raises(ValueError, match=words):
        check_entrance(case)
