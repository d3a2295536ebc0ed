"""What a pruner costs in a long study."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import optuna
from sqlalchemy import event

from benchmarks.speed.timing import Figure, in_turns
from tadpso_adapters import Swarm, TADPSOPruner

_STEPS = np.arange(1, 101)
_SHORT_STUDY = 20  # trials
_PRUNERS = {"TADPSOPruner": TADPSOPruner, "MedianPruner": optuna.pruners.MedianPruner}
_SPACE: dict[str, Any] = {f"x{i}": optuna.distributions.FloatDistribution(0, 1) for i in range(8)}


def should_prune(trials: int = 1000, further: int = 5) -> Iterator[Figure]:
    """Both see the same trials, which run to their end whatever the answers."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for count in dict.fromkeys([min(trials, _SHORT_STUDY), trials]):
        studies = {name: _grown(pruner(), count) for name, pruner in _PRUNERS.items()}
        jobs = {name: partial(_train, study) for name, study in studies.items()}
        jobs["reports alone"] = partial(_train, _grown(optuna.pruners.NopPruner(), count))
        *times, reporting = in_turns(jobs, further, further * len(_STEPS)).values()
        ours, median = (each - reporting for each in times)
        group = f"should_prune, {count:,} trials of {len(_STEPS)} steps"
        yield Figure(group, "TADPSOPruner", ours, "MedianPruner", median, "µs a call")
    yield _late_reports()
    ours, median = (_statements(pruner()) for pruner in _PRUNERS.values())
    yield Figure(
        "SQLite, a report and should_prune",
        "TADPSOPruner",
        ours,
        "MedianPruner",
        median,
        "statements",
    )


def _late_reports(first: int = 100, late: int = 10_000) -> Figure:
    swarm = Swarm([(0, 1)], seed=0)
    candidate = swarm.ask()

    def microseconds(steps: range) -> float:
        start = time.process_time()
        for step in steps:
            swarm.report(candidate, step, 1 / (1 + step))
        return 1e6 * (time.process_time() - start) / len(steps)

    early, _, later = map(microseconds, (range(first), range(first, late), range(late, 2 * late)))
    return Figure(
        "swarm.report", f"from step {late:,}", later, f"first {first}", early, "µs a call"
    )


def _curve(params: dict[str, float]) -> dict[int, float]:
    values = sum((x - 0.3) ** 2 for x in params.values()) + _STEPS ** -(0.5 + params["x0"])
    return dict(zip(_STEPS.tolist(), values.tolist(), strict=True))


def _grown(pruner: Any, trials: int, storage: Any = None) -> optuna.Study:
    study = optuna.create_study(
        storage=storage, sampler=optuna.samplers.RandomSampler(0), pruner=pruner
    )
    for row in np.random.default_rng(0).random((trials, len(_SPACE))).tolist():
        curve = _curve(params := dict(zip(_SPACE, row, strict=True)))
        study.add_trial(
            optuna.trial.create_trial(
                params=params,
                distributions=_SPACE,
                value=curve[len(curve)],
                intermediate_values=curve,
            )
        )
    return study


def _train(study: optuna.Study) -> None:
    trial = study.ask(_SPACE)
    for step, value in _curve(trial.params).items():
        trial.report(value, step)
        trial.should_prune()
    study.tell(trial, value)


def _statements(pruner: Any) -> float:
    """Their number does not depend on the length of the study, so this one is short."""
    with tempfile.TemporaryDirectory() as folder:
        storage = optuna.storages.RDBStorage(f"sqlite:///{folder}/study.db")
        study = _grown(pruner, 8, storage)
        sent: list[None] = []
        event.listen(storage.engine, "before_cursor_execute", lambda *_: sent.append(None))
        _train(study)
        storage.engine.dispose()
    return len(sent) / len(_STEPS)
