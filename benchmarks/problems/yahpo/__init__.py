"""YAHPO Gym (Pfisterer et al., 2022): networks that predict the result of training a model.

A suite is a scenario, and a function is one of its instances, which is a data set. The suite
of pre-release models holds five scenarios, and its functions are ``scenario/instance``.
"""

from typing import Any

import numpy as np

from benchmarks.problems.problem import SECONDS, Floats, Problem
from benchmarks.problems.yahpo.scenarios import LCBENCH, SUITE_2021
from benchmarks.problems.yahpo.surrogate import find_surrogate
from benchmarks.references.table import read_table


def instances(suite: str) -> tuple[str, ...]:
    """All of them, in upstream's order."""
    return tuple(row["function"] for row in read_table("yahpo") if row["suite"] == suite)


def chosen_instances(suite: str, development: bool) -> list[str]:
    """The informative ones of the development third, or of the held-out rest."""
    rows = [row for row in read_table("yahpo") if row["suite"] == suite]
    return [
        row["function"]
        for index, row in enumerate(rows)
        if (index % 3 == 0) == development and row["informative"] == "yes"
    ]


def names_2021(informative_only: bool = False) -> list[str]:
    """Those that have references."""
    rows = read_table(SUITE_2021)
    return [row["function"] for row in rows if row["informative"] == "yes" or not informative_only]


def make(suite: str, instance: str) -> Problem:
    surrogate = find_surrogate(suite)
    if instance not in surrogate.instances:
        raise ValueError(f"{suite} has no instance {instance!r}")
    space = surrogate.space

    def objective(trial: Any) -> float:
        [[error, seconds]] = surrogate.predict(instance, space.columns(space.suggest(trial)))
        trial.set_user_attr(SECONDS, float(seconds))
        return float(error)

    def learning_curve(trial: Any) -> Floats:
        epoch = surrogate.fidelities["epoch"]
        # The first epoch is the untrained network.
        epochs = np.arange(epoch.low + 1.0, epoch.high + 1, dtype=float)
        columns = {**space.columns(space.suggest(trial)), "epoch": epochs}
        return surrogate.predict(instance, columns)[:, 0]

    return Problem(
        objective, space=space, learning_curve=learning_curve if suite == LCBENCH else None
    )
