"""Programs that ran on release 52f7e4d. If one fails, mend the package, and leave the program.

The files that it stored are those in ``tests/fixtures/format-3``.
"""

import pickle

import nevergrad as ng
import numpy as np
import optuna
import pytest
import scipy.optimize as so

from tadpso_adapters import Swarm, minimize, scipy_method
from tadpso_adapters.__main__ import main
from tadpso_adapters.nevergrad import TADPSO
from tadpso_adapters.optuna import ImportanceEvaluator, Summary, TADPSOSampler, summarize

BOX = [(-3, 3)] * 2
GRID = np.array([[a, b] for a in range(-3, 4) for b in range(-3, 4)], dtype=float)


def distance(x):
    return np.square(x - 0.7).sum(axis=-1)


def objective(trial):
    return 9 * trial.suggest_float("a", -1, 2) ** 2 + trial.suggest_float("b", 1, 2) / 10


@pytest.fixture(scope="module")
def study():
    made = optuna.create_study(sampler=optuna.samplers.RandomSampler(0), study_name="made")
    made.optimize(objective, 25)
    return made


def test_earlier_studies_and_durations_in_one_call():
    earlier = [(GRID, distance(GRID)), (GRID, distance(GRID + 0.1), np.ones(len(GRID)))]
    result = minimize(distance, BOX, earlier=earlier, cost="duration", budget=4, seed=0)
    assert (result.nfev, result.fun < 1) == (4, True)
    assert set(result) >= {"x", "fun", "nfev", "success", "message", "swarm", "history"}
    assert pickle.loads(pickle.dumps(result)) == result


def test_costs_and_costly_constraints_by_ask_and_tell():
    swarm = Swarm(BOX, earlier=[(GRID, distance(GRID), None)], seed=0)
    swarm.tell(swarm.ask(), 0.5, constraints=[-1.0, 20.0], cost=3.2)
    swarm.tell(swarm.ask(2), [2.0, 1.0], constraints=[[-1, -5], [0, -9]], cost=[1, 4])
    swarm.tell_unasked([1, 1], 3.0, constraints=[0, 0], cost=2, spent=True)
    swarm.reshape(BOX[:1], [1], earlier=[(GRID[:, :1], distance(GRID))])
    assert (swarm.nfev, swarm.best_value, swarm.best_is_feasible) == (4, 1.0, True)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_setting_of_the_default_is_accepted():
    counts = {"model_trials": 8, "particle_trials": 8, "scout_trials": 4, "horizon": 10}
    parts = "learn_model central_start local_moves leaps correlations restarts adaptive_share"
    settings = counts | dict.fromkeys(parts.split(), True) | {"optimism": 2, "main_share": 0.5}
    assert minimize(distance, BOX, x0=[1, 1], sigma=0.1, budget=12, **settings).nfev == 12


@pytest.mark.parametrize(
    ("algorithm", "best"),
    [
        ("PSO-G", 0.247787473),
        ("PSO-L", 0.00201181107),
        ("CLPSO", 1.39806108),
        ("HPSO-TVAC", 0.0015114429),
        ("OLPSO-G", 0.00776624495),
        ("OLPSO-L", 0.00991743929),
        ("TAD-PSO", 0.0167228148),
    ],
)
def test_a_seeded_run_of_the_paper_repeats(algorithm, best):
    options = {"algorithm": algorithm, "preset": "paper", "size": 6, "vectorized": True}
    if algorithm != "HPSO-TVAC":
        options["acceleration"] = 1.7
    result = minimize(distance, [(-3, 3)] * 5, budget=400, seed=0, **options)
    assert result.fun == pytest.approx(best, rel=1e-6)


def test_options_of_scipys_other_methods_only_warn():
    options = {"budget": 5, "c1": 1e-4, "c2": 0.9, "ftol": 1e-9, "init": "sobol", "maxiter": 9}
    with pytest.warns(so.OptimizeWarning, match="c1, c2, ftol, init"):
        assert so.minimize(distance, [1, 1], method=scipy_method, options=options).nfev == 5


@pytest.mark.parametrize("cost", ["duration", lambda trial: 1 + trial.params["b"]])
def test_a_warm_optuna_study_with_costs(study, cost):
    sampler = TADPSOSampler(seed=0, source_studies=[study, study.trials[:9]], cost=cost)
    again = optuna.create_study(sampler=sampler)
    again.optimize(objective, 4)
    assert (len(again.trials), again.best_value < 2) == (4, True)


def test_a_summary(study):
    summary = summarize(study)
    assert isinstance(summary, Summary)
    assert (next(iter(summary.importances)), summary.tied[0]) == ("a", study.best_trial.number)
    assert (summary.counts.complete, len(summary.failures)) == (25, 0)
    assert summary.objectives[0].best_value == study.best_value
    assert "a" not in summary.edges
    assert "made" in str(summary)
    shares = optuna.importance.get_param_importances(study, evaluator=ImportanceEvaluator())
    assert shares["a"] > 0.9


def test_the_command_that_summarizes(study, tmp_path, capsys):
    url = f"sqlite:///{tmp_path / 'study.db'}"
    optuna.create_study(storage=url, study_name="kept").add_trials(study.trials[:6])
    main(["summarize", "--storage", url, "--study-name", "kept"])
    assert "kept" in capsys.readouterr().out


def test_nevergrad_with_costly_constraints():
    optimizer = TADPSO(2, budget=3)
    for loss, excess in (1.0, 2.0), (np.array([3.0]), -1.0), (np.nan, -1.0):
        optimizer.tell(optimizer.ask(), loss, [excess])
    assert isinstance(optimizer.recommend(), ng.p.Array)
    assert optimizer.recommend().loss == 3
