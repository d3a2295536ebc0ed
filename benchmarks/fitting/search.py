"""Which values of the search's constants give the least regret on the development tasks.

Each run draws every constant from its levels, and a regression with a term for each task gives the
effect of each level. So all runs inform all constants (Fisher, 1935, on factorial designs).
"""

import random
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.cases import Case
from benchmarks.problems import recorded, training
from benchmarks.references import find_reference
from benchmarks.runner import run_case
from tadpso_adapters.core.surrogate.priors import GLOBAL

_MODEL = "tadpso_adapters.core.surrogate.model"
_SEARCH = "tadpso_adapters.core.auto.guided.global_search"
_SIZE = "size"  # a setting: the initial design has four points more
# The present value comes first.
_LEVELS: dict[str, list[Any]] = {
    _SIZE: [3, 1, 6],
    f"{_MODEL}._LINEAR": [12.0, 1.5],
    f"{_MODEL}._BOWL": [1.0, 0.3],
    f"{_MODEL}._NEARBY_WARPING": [10.0, 0.0],
    f"{_MODEL}.GLOBAL": [
        GLOBAL,
        GLOBAL._replace(length=0.4),
        GLOBAL._replace(weights=(*GLOBAL.weights[:3], -2.0)),
    ],
    f"{_SEARCH}.FIRST_SHARE": [0.6, 0.4, 0.8],
    f"{_SEARCH}._EXPLORATION": [(0.75, 2.0), (0.55, 1.5)],
}
_MARKS = (10, 15, 20, 30)


def effects(rounds: int = 12) -> Iterator[str]:
    import statsmodels.api as sm

    live = [*training.chosen_names(True), *training.harder_names(True)]
    tasks = [(training.SUITE, name) for name in live]
    tasks += [(recorded.SUITE, name) for name in recorded.chosen_names(True)]
    rng, rows = random.Random(0), []
    for run in range(rounds):
        for suite, name in tasks:
            levels = {key: rng.randrange(len(values)) for key, values in _LEVELS.items()}
            rows.append(
                levels | {"task": f"{suite} {name}", "root": _root_regret(suite, name, run, levels)}
            )
    runs = pd.DataFrame(rows)
    design = pd.get_dummies(runs.drop(columns="root").astype(str), drop_first=True, dtype=float)
    fit = sm.OLS(runs.root, sm.add_constant(design)).fit()
    to_percent = 200 / runs.root.mean()  # of the regret, from its square root
    yield f"{len(runs)} runs. The change of regret against the present value, ± a standard error:"
    for key, values in _LEVELS.items():
        for level, value in list(enumerate(values))[1:]:
            effect, error = (to_percent * each[f"{key}_{level}"] for each in (fit.params, fit.bse))
            yield f"{key.rpartition('.')[2]} = {value}: {effect:+.0f}% ± {error:.0f}"


def _root_regret(suite: str, name: str, run: int, levels: dict[str, int]) -> float:
    """Its mean over the marks. The root keeps a few bad runs from deciding."""
    chosen = {key: _LEVELS[key][level] for key, level in levels.items()}
    sampler = f"optuna:auto[size={chosen.pop(_SIZE)}]"
    with ExitStack() as patches, warnings.catch_warnings():
        for target, value in chosen.items():
            patches.enter_context(patch(target, value))
        row = run_case(Case(suite, name, 0, run, "plain", _MARKS[-1], 0, sampler), 600)
    reference = find_reference(suite, name)
    if row["status"] != "ok" or reference is None:
        raise ValueError(f"{suite} {name}: {row['status'] if reference else 'it has no reference'}")
    errors = np.array([float(row[f"at_{mark}"]) for mark in _MARKS])
    span = max(reference.median - reference.best, 1e-300)
    return float(np.sqrt((errors - reference.best).clip(0, span) / span).mean())
