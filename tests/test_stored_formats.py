"""What earlier releases stored must open whole, and go on."""

import gzip
import pickle
import shutil
from pathlib import Path

import numpy as np
import optuna
import pytest

from tadpso_adapters import Result, Swarm, TADPSOSampler
from tadpso_adapters.comparison import store
from tadpso_adapters.core.engine.presets import setting_names
from tadpso_adapters.optuna.mirror import TAG_KEY
from tests.common import HURRIED, bowl, drive
from tests.fixtures.make import (
    go_on,
    go_on_in_nevergrad,
    loss,
    stepwise,
    tell_with_costs,
    two_bowls,
)
from tests.fixtures.make_portable import parabola
from tests.optuna_adapter.studies import conditional, points

ROOT = Path(__file__).parent.parent
FOLDERS = sorted(ROOT.glob("tests/fixtures/format-*"))
every_format = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
since_format_2 = pytest.mark.parametrize("folder", FOLDERS[1:], ids=lambda folder: folder.name)


@every_format
def test_a_stored_study_goes_on(folder, tmp_path):
    url = f"sqlite:///{shutil.copy(folder / 'study.db', tmp_path)}"
    optuna.storages.RDBStorage(url, skip_compatibility_check=True).upgrade()
    study = optuna.load_study(
        study_name="fixture", storage=url, sampler=TADPSOSampler(seed=0, **HURRIED)
    )
    study.optimize(conditional, n_trials=60)
    assert study.trials[40].system_attrs[TAG_KEY]["role"] not in ("place", "local")  # no new start
    assert len(set(points(study))) == 100
    assert min(trial.value for trial in study.trials[40:]) < 0.5


@every_format
def test_saved_swarms_go_on(folder):
    for swarm, candidate, best in pickle.loads((folder / "swarms.pickle").read_bytes()):
        assert (swarm.nfev, swarm.best_value) == (40, best)
        swarm.tell(candidate, bowl(candidate.x))
        values = bowl([candidate.x, *drive(swarm, bowl, 100)])
        assert (swarm.nfev, swarm.best_value) == (141, min(best, *values))
        assert values[50:].min() < 40  # the minimum is 33.2, and a typical point has 130


def assert_same_points(found, stored):
    """A log coordinate is saved as its logarithm, and the last bit of exp varies by processor."""
    np.testing.assert_allclose(found, stored, rtol=1e-12)


def unpickled(path):
    return pickle.loads(gzip.decompress(path.read_bytes()))


@every_format
def test_swarms_of_every_stage_take_their_open_candidates_and_go_on(folder):
    for entry in unpickled(folder / "stages.pickle.gz"):
        swarm, candidate, batch = pickle.loads(entry["pickle"])
        assert (swarm.nfev, swarm.best_at) == entry["counts"]
        if entry["best"] is not None:
            assert swarm.best_value == entry["best"][0]
            assert_same_points(swarm.best_x, entry["best"][1])
        assert pickle.loads(pickle.dumps(swarm)).restore(entry["tag"]).x == pytest.approx(
            candidate.x
        )
        following = go_on(swarm, candidate, batch)
        assert swarm.nfev == entry["counts"][0] + 34
        if swarm.preset == "paper":
            np.testing.assert_allclose(following, entry["next"], rtol=1e-9)


@since_format_2
def test_saved_fronts_go_on(folder):
    for swarm, candidate, x, values in unpickled(folder / "fronts.pickle.gz"):
        assert_same_points(swarm.front.x, x)
        assert swarm.front.values.tolist() == values
        swarm.tell(candidate, two_bowls(candidate.x))
        drive(swarm, two_bowls, 20)
        assert swarm.nfev == 61
        assert all((swarm.front.values <= old).all(axis=1).any() for old in values)


@since_format_2
def test_saved_noisy_swarms_go_on(folder):
    for swarm, candidate, count, best in unpickled(folder / "noisy.pickle.gz"):
        assert (swarm.nfev, swarm.best_value) == (count, best)
        swarm.tell(candidate, bowl(candidate.x))
        drive(swarm, bowl, 200)
        assert bowl(swarm.recommend()) < 0.1


@pytest.mark.parametrize("folder", FOLDERS[2:], ids=lambda folder: folder.name)
def test_saved_earlier_studies_and_costs_go_on(folder):
    swarm, candidate, study = unpickled(folder / "warm.pickle.gz")
    swarm.tell(candidate, bowl(candidate.x), cost=1)
    tell_with_costs(swarm, 20)
    assert (swarm.nfev, swarm.best_is_feasible) == (27, True)
    assert swarm.best_value < 0.1
    fresh = optuna.create_study(sampler=study.sampler)
    fresh.optimize(conditional, n_trials=1)
    assert fresh.best_value < 1.5  # only the sources can know that


@pytest.mark.parametrize("folder", FOLDERS[3:], ids=lambda folder: folder.name)
def test_saved_curves_still_stop_a_poor_training(folder):
    swarm, candidate, study = unpickled(folder / "curves.pickle.gz")
    assert not swarm.should_stop(candidate)  # it is trial 10, which is spared
    twin = swarm.ask()
    for step, value in candidate._progress.reports.items():
        swarm.report(twin, step, value)
    assert swarm.should_stop(twin)
    study.enqueue_trial({"x": 4.9})
    study.optimize(stepwise, n_trials=1)
    assert study.trials[15].state == optuna.trial.TrialState.PRUNED


@every_format
def test_a_pickled_result_goes_on(folder):
    result, bounds = unpickled(folder / "result.pickle.gz")
    assert isinstance(result, Result)
    assert (result.nfev, result.fun) == (20, pytest.approx(bowl(result.x)))
    assert Swarm(bounds).dimension == 5
    # One result is within 6e-5 of the optimum, and the search may look elsewhere first.
    for _ in range(15):
        drive(result.swarm, bowl, 20)
        if result.swarm.best_value < result.fun:
            break
    assert result.swarm.best_value < result.fun


@every_format
def test_a_pickled_study_goes_on_with_its_sampler(folder):
    study = unpickled(folder / "study.pickle.gz")
    study.optimize(conditional, n_trials=10)
    assert len(set(points(study))) == 35
    assert study.trials[25].system_attrs[TAG_KEY]["role"] not in ("place", "local")


@every_format
@pytest.mark.parametrize("name", ["TADPSO", "HPSOTVAC"])
def test_a_nevergrad_dump_goes_on(folder, name):
    optimizer = unpickled(folder / f"{name}.dump.gz")
    best = optimizer.recommend().loss
    optimizer.tell(optimizer.waiting, loss(optimizer.waiting.value))
    following = go_on_in_nevergrad(optimizer, 30)
    assert (optimizer.num_tell, optimizer.num_tell_not_asked) == (43, 0)
    assert optimizer.recommend().loss <= best
    if name != "TADPSO":
        np.testing.assert_allclose(following, np.loadtxt(folder / f"{name}.next"), rtol=1e-9)


@every_format
def test_a_baseline_asks_what_its_own_release_would_have_asked(folder):
    for saved, following in unpickled(folder / "baselines.pickle.gz"):
        swarm, candidate = pickle.loads(pickle.dumps(pickle.loads(saved)))
        twin = pickle.loads(saved)[0]
        for each, opened in (swarm, candidate), (twin, twin.restore(candidate.tag)):
            each.tell(opened, bowl(opened.x))
            np.testing.assert_allclose(drive(each, bowl, 50), following, rtol=1e-9)


@pytest.mark.parametrize("folder", FOLDERS[2:], ids=lambda folder: folder.name)
def test_a_baseline_under_noise_keeps_what_it_believed(folder):
    swarm, believed = unpickled(folder / "referee.pickle.gz")
    assert len(swarm._engine.referee.history.x) == swarm.nfev == 150
    assert bowl(swarm.recommend()) < bowl(believed) + 1


@every_format
def test_stored_settings_that_are_gone_are_dropped_and_the_others_kept(folder):
    given, swarm, study, family, fresh, started = unpickled(folder / "settings.pickle.gz")
    assert bool(given.keys() & {"probes", "leaps"}) == (folder in FOLDERS[:4])
    kept = {name: given[name] for name in given.keys() & setting_names("TAD-PSO", "auto")}
    assert swarm._engine.options.settings == kept
    assert family.config() == {"algorithm": "TAD-PSO", "preset": "auto", **kept}
    drive(swarm, bowl, 3)
    study.optimize(parabola, n_trials=3)
    assert (swarm.nfev, len(study.trials)) == (9, 9)
    for optimizer in family(3, budget=12), fresh, started:
        optimizer.minimize(bowl)
        assert (optimizer.num_tell, optimizer._swarm._engine.options.settings) == (12, kept)


@every_format
def test_a_dump_with_two_objectives_keeps_its_front(folder):
    optimizer, waiting, losses = unpickled(folder / "front_dump.pickle.gz")
    optimizer = pickle.loads(pickle.dumps(optimizer))
    assert sorted(each.losses.tolist() for each in optimizer.pareto_front()) == sorted(losses)
    optimizer.tell(waiting, [-1.0, -1.0])
    optimizer.tell(candidate := optimizer.ask(), two_bowls(candidate.value))
    assert [each.losses.tolist() for each in optimizer.pareto_front()] == [[-1, -1]]


def test_committed_results_open():
    others = "speed", "pruning"  # tables of their own commands
    files = [path for path in ROOT.glob("benchmarks/results/*.csv") if path.stem not in others]
    assert files
    assert all(store.read_rows(path) for path in files)
