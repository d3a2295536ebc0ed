"""What the experience costs where it is wrong: known names, on objectives that belie them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import optuna
import pandas as pd

from benchmarks.experience.tasks import SPACES
from tadpso_adapters import TADPSOSampler
from tadpso_adapters.comparison.statistics import ratio_of_means
from tadpso_adapters.core.experience.portfolio import predict
from tadpso_adapters.core.experience.recognition import recognise
from tadpso_adapters.optuna.parameters import to_coordinate

_SPACES = ("lightgbm", "lightgbm-100-rounds", "xgboost", "xgboost-short", "hist_gradient_boosting")
_TRIALS, _RANDOM_POINTS = 30, 2000
Function = Callable[[Any], Any]  # of a row for each point


def report(cases: int) -> str:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    lines = []
    for name, make in ("unrelated", _unrelated), ("upside down", _upside_down):
        regrets = pd.DataFrame([_regrets(make, case) for case in range(cases)])
        ratio = "{:.2f} ({:.2f} to {:.2f})".format(*ratio_of_means(regrets[0], regrets[1]))
        lines.append(f"{name}: {ratio} of the regret with experience=None, at {_TRIALS} trials")
    return "\n".join(lines)


def _regrets(make: Callable[[dict[str, Any], Any], Function], case: int) -> list[float]:
    """With the experience, and without."""
    kinds = SPACES[_SPACES[case % len(_SPACES)]].distributions
    rng = np.random.default_rng(case)
    function = make(kinds, rng)
    found = []
    for experience in "auto", None:
        study = optuna.create_study(sampler=TADPSOSampler(seed=case, experience=experience))
        for _ in range(_TRIALS):
            trial = study.ask(kinds)
            study.tell(trial, float(function(np.array([list(trial.params.values())]))[0]))
        found.append(study.best_value)
    random = function(_from_unit(kinds, rng.random((_RANDOM_POINTS, len(kinds)))))
    best = min(*found, random.min(), 0 if make is _unrelated else np.inf)
    return [(value - best) / (np.median(random) - best) for value in found]


def _unrelated(kinds: dict[str, Any], rng: Any) -> Function:
    """A bowl with a random centre, in which the parameters matter unequally."""
    centre, weights = rng.random(len(kinds)), rng.lognormal(size=len(kinds))
    low, high = (_scaled(kinds, np.array(ends, float)) for ends in _ends(kinds))
    return lambda x: ((_scaled(kinds, x) - low) / (high - low) - centre) ** 2 @ weights


def _upside_down(kinds: dict[str, Any], rng: Any) -> Function:
    """The worst case: what the experience itself predicts for one table, negated."""
    [model] = recognise({name: to_coordinate(kind) for name, kind in kinds.items()}, {})  # type: ignore[misc]
    columns = [list(kinds).index(name) for name in model.parameters]
    scenario = rng.integers(predict(model, np.ones((1, len(columns)))).shape[1])
    return lambda x: -predict(model, x[:, columns])[:, scenario]


def _from_unit(kinds: dict[str, Any], unit: Any) -> Any:
    low, high = (_scaled(kinds, np.array(ends, float)) for ends in _ends(kinds))
    return _scaled(kinds, low + unit * (high - low), np.exp)


def _ends(kinds: dict[str, Any]) -> Any:
    return zip(*((kind.low, kind.high) for kind in kinds.values()), strict=True)


def _scaled(kinds: dict[str, Any], x: Any, transform: Any = np.log) -> Any:
    return transform(x, out=x.astype(float), where=[kind.log for kind in kinds.values()])
