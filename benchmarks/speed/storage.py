"""What the sampler asks of a database."""

import json
import os
import sqlite3
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import Any

import optuna
from optuna.distributions import distribution_to_json
from sqlalchemy import event

from benchmarks.speed.studies import rippled_bowl
from benchmarks.speed.timing import Figure, microseconds
from tadpso_adapters import TADPSOSampler

POSTGRES_VARIABLE = "TADPSO_TEST_POSTGRES"
_STARTUP, _COUNTED = 12, 3  # trials; TPE's first ten are random
_objective = partial(rippled_bowl, 5)


def statements(others: Sequence[int] = (0, 32, 200)) -> Iterator[Figure]:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        yield from _compare("SQLite", f"sqlite:///{folder}/study.db", others)
    if url := os.environ.get(POSTGRES_VARIABLE):
        yield from _compare("PostgreSQL", url, others)
    else:
        print(f"Skipped: PostgreSQL needs a server's URL in {POSTGRES_VARIABLE}.")


def _compare(database: str, url: str, others: Sequence[int]) -> Iterator[Figure]:
    for state, counts in ("open", others), ("queued", [n for n in others if n]):
        ours, tpe = (
            _count(url, sampler(seed=0), state, counts)
            for sampler in (TADPSOSampler, optuna.samplers.TPESampler)
        )
        for count, value, baseline in zip(counts, ours, tpe, strict=True):
            group = f"{database}, {count} other trials {state}"
            yield Figure(group, "auto", value, "TPE", baseline, "statements a trial")


def _count(url: str, sampler: Any, state: str, counts: Sequence[int]) -> list[float]:
    """One study, in which the other trials grow to each count in turn."""
    storage, means = optuna.storages.RDBStorage(url), []
    sent: list[None] = []
    event.listen(storage.engine, "before_cursor_execute", lambda *_: sent.append(None))
    study = optuna.create_study(storage=storage, sampler=sampler, study_name=uuid.uuid4().hex)
    try:
        study.optimize(_objective, _STARTUP)
        for before, count in zip([0, *counts], counts, strict=False):
            if state == "open":
                for _ in range(count - before):
                    _objective(study.ask())
            else:  # the trials below come from the queue too, and leave four parameters to choose
                for _ in range(count - before + 1 + _COUNTED):
                    study.enqueue_trial({"x0": 1.0})
            study.optimize(_objective, 1)  # it meets the new trials for the first time
            sent.clear()
            study.optimize(_objective, _COUNTED)
            means.append(len(sent) / _COUNTED)
    finally:
        optuna.delete_study(study_name=study.study_name, storage=storage)
        storage.engine.dispose()
    return means


def loading(study: Any, objective: Any, group: str) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        url = in_sqlite(study.get_trials(deepcopy=False), folder)
        loaded = optuna.load_study(study_name=None, storage=url, sampler=TADPSOSampler(seed=0))
        reading = microseconds(partial(loaded.get_trials, deepcopy=False))
        added = microseconds(partial(loaded.optimize, objective, 1))
    return Figure(group, "the first trial", added / 1e6, "Optuna's reading", reading / 1e6, "s")


def in_sqlite(trials: list[Any], folder: str) -> str:
    """The URL of a new study of these trials. ``add_trials`` would take a quarter of an hour."""
    path = f"{folder}/study.db"
    optuna.create_study(storage=f"sqlite:///{path}")
    with closing(sqlite3.connect(path)) as database, database:

        def insert(table: str, **row: Any) -> None:
            marks = ", ".join("?" * len(row))
            database.execute(
                f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})", [*row.values()]
            )

        for number, trial in enumerate(trials):
            key = {"trial_id": number + 1}
            times = {
                "datetime_start": str(trial.datetime_start),
                "datetime_complete": str(trial.datetime_complete),
            }
            insert("trials", **key, **times, number=number, study_id=1, state="COMPLETE")
            insert("trial_values", **key, objective=0, value=trial.value, value_type="FINITE")
            for name, value in trial.system_attrs.items():
                insert("trial_system_attributes", **key, key=name, value_json=json.dumps(value))
            for name, value in trial.params.items():
                text = distribution_to_json(trial.distributions[name])
                insert(
                    "trial_params",
                    **key,
                    param_name=name,
                    param_value=value,
                    distribution_json=text,
                )
    return f"sqlite:///{path}"
