import json

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def recorded_runs(tmp_path, monkeypatch):
    """A folder with two made-up sets. Stored studies are short, and go beside it."""
    from benchmarks import stored_studies
    from benchmarks.conditions import timed, transfer
    from benchmarks.problems import recorded

    folder = tmp_path / "recorded"
    _write_deepar(folder / "deepar", recorded.SPACES["deepar"])
    _write_oboe(folder / "oboe")
    monkeypatch.setenv(recorded.FOLDER_VARIABLE, str(folder))
    monkeypatch.setattr(stored_studies, "FOLDER", tmp_path / "studies")
    monkeypatch.setattr(transfer, "_TRIALS", 12)
    monkeypatch.setattr(timed, "_SAMPLE", 40)
    monkeypatch.setattr(timed, "_LIVE_SAMPLE", 5)
    transfer._study.cache_clear()
    timed._random_trials.cache_clear()
    return folder


def _write_deepar(folder, parameters):
    rng = np.random.default_rng(0)
    runs = pd.DataFrame({p.name: p.from_unit(rng.random(11 * 20)) for p in parameters})
    runs = runs.assign(task=np.repeat(range(11), 20), time=runs.num_cells)
    folder.mkdir(parents=True)
    runs.assign(error=runs.task + runs.dropout_rate).to_csv(folder / "deepar.csv.gz", index=False)


def _write_oboe(folder):
    settings = [("GNB", {}), *(("KNN", {"k": k, "p": p}) for k in (9, 1) for p in ("l1", "l2"))]
    configs = [json.dumps({"algorithm": name, "hyperparameters": own}) for name, own in settings]
    error = np.arange(3)[:, None] + np.arange(5) / 10
    folder.mkdir()
    np.savez(folder / "oboe.npz", configs=configs, error=error, time=1 + 10 * error)
