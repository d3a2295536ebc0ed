"""The storage is the only truth: resuming, sharing and damaged tags."""

import json
import os
import pickle
import socket
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor

import optuna
import pytest
from optuna.trial import TrialState

from tadpso_adapters import TADPSOSampler
from tadpso_adapters.optuna.internals import StudyStorage
from tadpso_adapters.optuna.mirror import TAG_KEY
from tests.common import HURRIED, VARIANTS, small
from tests.optuna_adapter.studies import command, conditional, open_storage, points, quadratic, run


@pytest.mark.parametrize("objective", [quadratic, conditional])
@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_a_resumed_study_gives_the_same_trials(algorithm, preset, objective):
    options = small(algorithm, preset)
    study = run(objective, 0, **options)
    for n_trials in (1, 2, 8, 13, 30, 1, 1, 44):
        study.sampler = TADPSOSampler(seed=0, **options)
        study.optimize(objective, n_trials=n_trials)
    assert points(study) == points(run(objective, 100, **options))


def test_a_study_resumed_in_a_new_process_gives_the_same_trials(tmp_path):
    address = f"sqlite:///{tmp_path}/study.db"
    study = run(conditional, 20, study={"storage": address, "study_name": "s"}, **HURRIED)
    subprocess.run(command(address, "s", "conditional", 20, HURRIED), check=True)
    assert points(study) == points(run(conditional, 40, **HURRIED))


@pytest.mark.parametrize("backend", ["journal", "postgres"])
def test_four_processes_share_a_study_and_one_is_killed(backend, tmp_path):
    address = str(tmp_path / "journal")
    if backend == "postgres" and not (address := os.environ.get("TADPSO_TEST_POSTGRES")):
        pytest.skip("set TADPSO_TEST_POSTGRES to the URL of a PostgreSQL server")
    name = uuid.uuid4().hex
    study = optuna.create_study(storage=open_storage(address), study_name=name)
    workers = [
        subprocess.Popen(command(address, name, "quadratic", 20, {}, die_at))
        for die_at in (-1, -1, -1, 6)
    ]
    assert [worker.wait(timeout=300) != 0 for worker in workers] == [False, False, False, True]
    states = [trial.state for trial in study.trials]
    assert (states.count(TrialState.COMPLETE), states.count(TrialState.RUNNING)) == (66, 1)
    assert len(set(points(study))) == 67
    assert study.best_value < 0.05


def test_pickled_copies_of_a_seeded_sampler_do_not_repeat_each_other():
    study = run(quadratic, 10)
    trials = []
    for _ in range(8):
        sampler = pickle.loads(pickle.dumps(study.sampler))
        worker = optuna.load_study(study_name=None, storage=study._storage, sampler=sampler)
        trials.append(worker.ask())
        quadratic(trials[-1])
    assert len(set(points(study))) == 18


def test_workers_that_race_for_one_design_row_do_not_both_take_it(monkeypatch):
    options = small("OLPSO-G", "auto")
    first = run(quadratic, 5, **options)
    sampler = TADPSOSampler(seed=0, **options)
    second = optuna.load_study(study_name=None, storage=first._storage, sampler=sampler)
    annotate = StudyStorage.annotate

    def overtaken(*arguments):
        monkeypatch.undo()
        quadratic(second.ask())  # between the first worker's choice and its write
        annotate(*arguments)

    monkeypatch.setattr(StudyStorage, "annotate", overtaken)
    quadratic(first.ask())
    assert [t.system_attrs[TAG_KEY]["role"] for t in first.trials[-2:]] == ["row", "row"]
    assert len(set(points(first))) == 7


def test_threads():
    study = run(quadratic, 0)
    study.optimize(quadratic, n_trials=120, n_jobs=4)
    assert len(set(points(study))) == 120
    assert study.best_value < 0.05


def test_the_grpc_proxy():
    grpc_server = pytest.importorskip("optuna.storages._grpc.server", reason="needs Optuna 4.2")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with ThreadPoolExecutor(2) as pool:
        server = grpc_server.make_server(optuna.storages.InMemoryStorage(), "127.0.0.1", port, pool)
        server.start()
        try:
            proxy = optuna.storages.GrpcStorageProxy(host="127.0.0.1", port=port)
            remote = points(run(conditional, 25, study={"storage": proxy}))
        finally:
            server.stop(None).wait()
    assert remote == points(run(conditional, 25))


def test_studies_that_share_a_sampler_or_a_database_stay_apart(tmp_path):
    expected, sampler = points(run(quadratic, 12)), TADPSOSampler(seed=0)
    database = optuna.storages.RDBStorage(f"sqlite:///{tmp_path}/studies.db")
    deleted = optuna.create_study(storage=database, sampler=sampler)
    deleted.optimize(conditional, n_trials=3)
    optuna.delete_study(study_name=deleted.study_name, storage=database)
    storages = (None, None, database, database)
    studies = [optuna.create_study(storage=storage, sampler=sampler) for storage in storages]
    for _ in range(12):
        for study in studies:
            study.optimize(quadratic, n_trials=1)
    assert [points(study) for study in studies] == [expected] * 4


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_the_only_state_is_one_small_json_tag_on_each_trial(algorithm, preset):
    def wide(trial):
        return sum(trial.suggest_float(f"x{i}", -5, 5) ** 2 for i in range(20))

    study = run(wide, 150, **small(algorithm, preset))
    assert not study._storage.get_study_system_attrs(study._study_id)
    for trial in study.trials[1:]:
        assert list(trial.system_attrs) == [TAG_KEY]
        assert len(json.dumps(trial.system_attrs, allow_nan=False)) < 2000


@pytest.mark.parametrize(
    "damage",
    [
        lambda tag: "junk",
        lambda tag: [],
        lambda tag: {**tag, "version": 99},
        lambda tag: {**tag, "data": {**tag["data"], "turn": 10**9}},
        lambda tag: {"version": 1},
    ],
)
def test_a_bad_tag_makes_its_trial_a_warm_start_point(damage):
    def continued(retag):
        # Only trials with a tag advance the schedules, so these stand still.
        study = run(quadratic, 0, inertia=(0.6, 0.6), cognitive=(1.5, 1.5), social=(1.5, 1.5))
        for trial in run(quadratic, 15).trials[1:]:
            trial.system_attrs = retag(trial.system_attrs[TAG_KEY])
            study.add_trial(trial)
        study.optimize(quadratic, n_trials=5)
        return points(study)

    assert continued(lambda tag: {TAG_KEY: damage(tag)}) == continued(lambda tag: {})


def test_a_trial_reads_a_bounded_number_of_others(monkeypatch):
    study = run(quadratic, 200, preset="paper")
    reads, read = [], StudyStorage.read
    monkeypatch.setattr(StudyStorage, "read", lambda *a: reads.append(1) or read(*a))
    study.optimize(quadratic, n_trials=10)
    assert 0 < len(reads) <= 20  # the last trial, and the first to know the study by
