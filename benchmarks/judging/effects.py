"""Which values of the search's constants give the least regret on the development tasks.

Each run draws every constant from its levels, and a regression with a term for each task gives the
effect of each level. So all runs inform all constants (Fisher, 1935, on factorial designs).
"""

import argparse
import random
from collections.abc import Iterator

import numpy as np
import pandas as pd
import statsmodels.api as sm
from tqdm import tqdm

from benchmarks.judging.runs import Side
from benchmarks.judging.tasks import SOURCES, tasks
from benchmarks.judging.verdict import RANDOM_TRIALS, regrets
from tadpso_adapters.core.surrogate.constants import Constants

_OTHER_LEVELS = {
    "global_share": [0.4, 0.9],
    "exploration": [1.0, 2.2],
    "spacing": [0.0],
    "radius": [2.0],
    "linear": [1.5, 12.0],
    "local_linear": [0.6],
    "bowl": [0.3, 2.0],
    "outlying": [3.0, 1e9],
}
_FIRST_SCORED, _TRIALS = 15, 60


def effects(seeds: int) -> Iterator[str]:
    chosen = [task for source in SOURCES[:3] for task in tasks(source, development=True)]
    cases = [(task, seed) for task in chosen for seed in range(seeds)]
    rng, present = random.Random(0), Constants()._asdict()
    levels = [
        {name: rng.choice([present[name], *others]) for name, others in _OTHER_LEVELS.items()}
        for _ in cases
    ]
    runs = [
        Side(settings={"constants": constants}).run(_TRIALS, case)
        for case, constants in zip(tqdm(cases), levels, strict=True)
    ]
    random_runs = Side("Random").runs([(task, 0) for task in chosen], RANDOM_TRIALS)
    [regret] = regrets([task for task, _ in cases], random_runs, runs)
    root = np.sqrt(regret[:, _FIRST_SCORED - 1 :]).mean(axis=1)  # a few bad runs must not decide
    terms = {
        f"{name} = {level}": [constants[name] == level for constants in levels]
        for name, others in _OTHER_LEVELS.items()
        for level in others
    }
    design = pd.DataFrame(terms).join(pd.get_dummies([task.name for task, _ in cases]))
    fit = sm.OLS(root, design.astype(float)).fit(cov_type="HC1")
    to_percent = 200 / root.mean()  # of the regret, from its square root
    yield f"{len(runs)} runs. The change of regret against the present value, ± a standard error:"
    for term in terms:
        yield f"{term}: {to_percent * fit.params[term]:+.0f}% ± {to_percent * fit.bse[term]:.0f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.judging.effects", description=__doc__)
    parser.add_argument("--seeds", type=int, default=12, help="runs of each task, at least 2")
    print(*effects(parser.parse_args().seeds), sep="\n")
