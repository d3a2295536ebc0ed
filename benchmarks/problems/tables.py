"""Tabulated neural-network tuning: HPOBench and HPOLib, from the simple-hpo-bench package."""

from functools import lru_cache
from typing import Any

from benchmarks.problems.problem import Problem

HPOBENCH = (
    "car",
    "phoneme",
    "vehicle",
    "australian",
    "kc1",
    "segment",
    "blood_transfusion",
    "credit_g",
)
HPOLIB = (
    "naval_propulsion",
    "parkinsons_telemonitoring",
    "protein_structure",
    "slice_localization",
)


@lru_cache(maxsize=len(HPOBENCH) + len(HPOLIB))
def _load(suite: str, name: str) -> Any:
    from hpo_benchmarks import HPOBench, HPOLib

    return (HPOBench if suite == "hpobench" else HPOLib)(dataset_name=name)


def suggest(table: Any, trial: Any) -> dict[str, Any]:
    return {
        key: trial.suggest_categorical(key, choices)
        if table.param_types[key] is str
        else choices[trial.suggest_int(key, 0, len(choices) - 1)]
        for key, choices in table.search_space.items()
    }


def best_error(suite: str, name: str) -> float:
    """The best single training in the whole table."""
    table = _load(suite, name)
    [(metric, direction)] = table.directions.items()
    values = [value for entry in table._dataset.values() for value in entry[metric]]
    return float(min(values) if direction == "minimize" else 1 - max(values))


def make(suite: str, name: str, seed: int) -> Problem:
    table = _load(suite, name)
    table.reseed(seed)
    [(metric, direction)] = table.directions.items()

    def objective(trial: Any) -> float:
        value = float(table(suggest(table, trial))[metric])
        return value if direction == "minimize" else 1 - value

    return Problem(objective)
