"""What earlier releases stored must open whole, and go on."""

import pickle
import shutil
from pathlib import Path

import optuna
import pytest

from benchmarks import store
from tadpso_adapters import TADPSOSampler
from tadpso_adapters.optuna.mirror import TAG_KEY
from tests.adapters.studies import conditional, points
from tests.common import HURRIED, bowl, drive

ROOT = Path(__file__).parent.parent
every_format = pytest.mark.parametrize(
    "folder", sorted(ROOT.glob("tests/fixtures/format-*")), ids=lambda folder: folder.name
)


@every_format
def test_a_stored_study_goes_on(folder, tmp_path):
    url = f"sqlite:///{shutil.copy(folder / 'study.db', tmp_path)}"
    optuna.storages.RDBStorage(url, skip_compatibility_check=True).upgrade()
    study = optuna.load_study(
        study_name="fixture", storage=url, sampler=TADPSOSampler(seed=0, **HURRIED)
    )
    study.optimize(conditional, n_trials=60)
    assert study.trials[40].system_attrs[TAG_KEY]["role"] not in ("place", "move")  # no new start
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


def test_committed_results_open():
    files = [path for path in ROOT.glob("benchmarks/results/*.csv") if path.stem != "speed"]
    assert files
    assert all(store.read_rows(path) for path in files)
