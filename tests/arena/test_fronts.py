import numpy as np
import optuna
import pytest

from benchmarks.cases import Case
from benchmarks.front_meter import FrontMeter, read_sketches
from benchmarks.problems.fronts import synthetic
from benchmarks.runner import run_cases
from tadpso_adapters.comparison.meter import Finished
from tadpso_adapters.comparison.store import read_rows


def test_the_error_is_the_share_of_the_box_left_undominated():
    meter = FrontMeter(12, np.array([0, 10]), np.array([4, 50]))
    values, constraints = np.full((13, 2), 99.0), np.zeros((13, 1))
    values[0], values[1], values[11] = (1, 30), (np.nan, 10), (2, 20)
    values[2], constraints[2] = (0, 10), 1  # infeasible
    values[12] = 0, 10  # beyond the budget
    with pytest.raises(Finished):
        meter.record_points(values, constraints)
    assert (meter.curve(), meter.best) == ({5: 0.625, 10: 1 - 6 / 16}, 1 - 8 / 16)


def test_bounds_and_the_centre_move_inside_the_box():
    knots = synthetic.moved_knots(50, 0)
    assert np.abs(knots[:, 1:4] - [0, 0.5, 1]).min() >= 0.05
    assert np.allclose(synthetic.warp(knots.T[1:4], knots).T, [0, 0.5, 1])


@pytest.mark.parametrize("function", ["zdt2/2", "bnh/2"])
def test_every_entrance_runs_and_keeps_its_front(function, tmp_path):
    pytest.importorskip("pymoo")
    if function == "bnh/2" and not hasattr(optuna.Trial, "set_constraint"):
        pytest.skip("needs Optuna 5")
    names = "auto", "optuna:auto", "nevergrad:TADPSO", "NSGA-II", "optuna:TPE", "nevergrad:DE"
    cases = [Case("synthetic-fronts", function, 0, 1, "plain", 20, 0, name) for name in names]
    run_cases(cases, tmp_path / "r.csv")
    rows = read_rows(tmp_path / "r.csv")
    assert {(row["status"], row["evaluations"]) for row in rows} == {("ok", "20")}
    assert all(float(row["error"]) < 1 for row in rows)
    assert {
        case: front.shape[1] for case, front in read_sketches(tmp_path / "r.csv").items()
    } == dict.fromkeys(cases, 2)
