"""The whole curves of random settings, which are trained once and kept in a folder."""

import json
import warnings
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from optuna.distributions import distribution_to_json, json_to_distribution

from benchmarks.problems.training.tables import DEVELOPMENT, SOURCES
from benchmarks.pruning.kinds import KINDS

CACHE = Path("out/pruning")
SETTINGS = 50
# With its ten classes, digits would take as long as all of these together.
HELD_OUT = tuple(name for name in SOURCES if name not in (*DEVELOPMENT, "digits"))[:8]


class Run(NamedTuple):
    params: dict[str, Any]
    distributions: dict[str, Any]
    reports: list[float]
    value: float


def pool(kind: str, table: str, cache: Path, settings: int = SETTINGS) -> list[Run]:
    path = cache / f"{kind}-{table}-{settings}.json"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part")
        unfinished.write_text(json.dumps(_record(kind, table, settings)), encoding="utf-8")
        unfinished.replace(path)
    return [
        Run(params, {name: json_to_distribution(text) for name, text in texts.items()}, *trained)
        for params, texts, *trained in json.loads(path.read_text(encoding="utf-8"))
    ]


def _record(kind: str, table: str, settings: int) -> list[Any]:
    sampler = optuna.samplers.RandomSampler(zlib.crc32(f"{kind}/{table}".encode()))
    study = optuna.create_study(sampler=sampler)
    rows = []
    for _ in range(settings):
        trial = study.ask()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of overflows, in trainings that diverge
            trained = KINDS[kind](trial, table)
        texts = {name: distribution_to_json(each) for name, each in trial.distributions.items()}
        rows.append([trial.params, texts, *trained])
    return rows
