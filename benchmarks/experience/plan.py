"""Runs samplers on the held-out tables.

Each run is appended to a file, and is repeated only once its sampler's version has changed.
"""

import json
import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from joblib import Memory
from optuna.distributions import BaseDistribution

from benchmarks.experience import gather, tasks
from benchmarks.experience.tables import LARGE, SMALL, split
from benchmarks.experience.tasks import SPACES, Params
from tadpso_adapters import TADPSOSampler
from tadpso_adapters.comparison.competitors.versions import package_version, preset_version

RESULTS = Path(__file__).with_name("results.jsonl")
OURS, WITHOUT, TPE = "ours", "ours, experience=None", "TPE"
DEFAULTS_FIRST, FLAML_FIRST = "TPE, defaults first", "TPE, FLAML first"
_OWN = OURS, WITHOUT
RANDOM_TRIALS = 10  # TPE's first trials are random, and so give each task's median


class Case(NamedTuple):
    table: str
    space: str
    draw: int  # of the table's split
    seed: int


class Row(NamedTuple):
    trials: dict[Case, int]
    samplers: Sequence[str]


def _cases(tables: Any, spaces: str, draws: int = 1, seeds: int = 1) -> list[Case]:
    """Each case has a seed of its own, or all would share TPE's ten random points."""
    each = product(range(seeds), range(draws), tables, spaces.split())
    return [Case(table, space, draw, seed) for seed, (_, draw, table, space) in enumerate(each)]


def _row(cases: list[Case], long_cases: int, *rivals: str) -> Row:
    """At most 80 cases. The first go on to 100 trials, which improves a task's best known loss."""
    trials = dict.fromkeys(cases[:80], 30) | dict.fromkeys(cases[:long_cases], 100)
    return Row(trials, (OURS, *rivals))


_SMALL = _cases(SMALL, "lightgbm lightgbm-100-rounds xgboost xgboost-short", draws=2)
_STOPPED = _cases(SMALL, "lightgbm-stopped xgboost-stopped", draws=2, seeds=2)
_LARGE = _cases(LARGE, "lightgbm lightgbm-100-rounds xgboost", seeds=4)
ROWS = {
    "800 to 2,500 rows": _row(_SMALL, 0, TPE, DEFAULTS_FIRST, FLAML_FIRST, WITHOUT),
    "with early stopping": _row(_STOPPED, 40, TPE),
    "15,000 rows": _row(_LARGE, 24, TPE),
    **{
        library: _row([c for c in _SMALL if SPACES[c.space].library == library], 20, WITHOUT)
        for library in ("lightgbm", "xgboost")
    },
    **{
        library: _row(_cases(SMALL, library, seeds=3), 10, WITHOUT)
        for library in ("random_forest", "hist_gradient_boosting", "catboost")
    },
}


def run(rows: dict[str, Row], samplers: Sequence[str], path: Path, cache: Path) -> None:
    """``cache`` keeps every training's losses, since samplers share many points."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    done = {
        (Case(*each["case"]), each["sampler"], each["version"]): len(each["validated"])
        for each in read(path)
    }
    losses = Memory(cache, verbose=0).cache(_losses, ignore=["bar"])
    for case, sampler, trials in _runs(rows, samplers):
        version = preset_version("auto") if sampler in _OWN else package_version("optuna")
        if done.get((case, sampler, version), 0) < trials:
            record = {"case": case, "sampler": sampler, "version": version}
            record |= _study(case, sampler, trials, losses)
            with path.open("a", encoding="utf-8") as file:
                print(json.dumps(record, separators=(",", ":")), file=file)
            done[case, sampler, version] = trials


def read(path: Path = RESULTS) -> list[dict[str, Any]]:
    """A later run of a case replaces an earlier one."""
    records = gather.read(path)
    return list({(*record["case"], record["sampler"]): record for record in records}.values())


def _runs(rows: dict[str, Row], samplers: Sequence[str]) -> Iterator[tuple[Case, str, int]]:
    for row in rows.values():
        for (case, trials), sampler in product(row.trials.items(), samplers):
            if sampler in row.samplers:
                yield case, sampler, trials


def _study(case: Case, sampler: str, trials: int, losses: Any) -> dict[str, list[Any]]:
    """Unseen rows are scored only for a trial that is the best so far, or among the first."""
    space = SPACES[case.space]
    if sampler in _OWN:
        made: Any = TADPSOSampler(seed=case.seed, experience="auto" if sampler == OURS else None)
    else:
        made = optuna.samplers.TPESampler(seed=case.seed)
    study = optuna.create_study(sampler=made)
    if sampler == DEFAULTS_FIRST:
        study.enqueue_trial(_nearest(tasks.DEFAULTS[space.library], space.distributions))
    elif sampler == FLAML_FIRST:
        found = tasks.zero_shot(space, split(case.table, case.draw))
        study.enqueue_trial(_nearest(found, space.distributions))
    seen: list[float] = []
    unseen: list[float | None] = []
    for number in range(trials):
        trial = study.ask(space.distributions)
        bar = min(seen) if number >= RANDOM_TRIALS else float("inf")
        key = case.table, case.space, case.draw, trial.params
        validated, on_unseen = losses(*key, bar)
        if validated < bar and on_unseen is None:  # cached by a study in which it was not the best
            validated, on_unseen = _losses(*key, bar)
        study.tell(trial, validated)
        seen.append(validated)
        unseen.append(on_unseen if validated < bar else None)
    return {"validated": seen, "unseen": unseen}


def _losses(table: str, space: str, draw: int, params: Params, bar: float) -> tuple[Any, Any]:
    data = split(table, draw)
    loss = tasks.train(SPACES[space], params, data)
    validated = float(f"{loss(data.validated):.6g}")
    return validated, float(f"{loss(data.unseen):.6g}") if validated < bar else None


def _nearest(params: Params, distributions: dict[str, BaseDistribution]) -> Params:
    """The nearest point of the space, which holds for every sampler."""
    nearest = {}
    for name, kind in distributions.items():
        low, high, step = (getattr(kind, part) for part in ("low", "high", "step"))
        value = min(max(params[name], low), high)
        nearest[name] = low + round((value - low) / step) * step if step else value
    return nearest
