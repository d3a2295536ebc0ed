"""What the model is given to learn from."""

import itertools

import numpy as np
import pytest

from tadpso_adapters import Categorical, Range
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate.history import History


def told(values):
    history = History(Space.of([(0, 100)]), 1)
    for x, value in values:
        x = np.array([[float(x)]])
        history.add(x, Outcomes.of_scores(ranking.make_scores(np.array([value]))), x)
    return history.x[:, 0].tolist()


def test_a_failed_start_an_outage_and_a_retried_failure_are_forgotten():
    outage = [(x, np.nan) for x in range(10, 90)]
    assert told([(0, np.nan), (1, 1.0), *outage, (2, 1.0)]) == [1, 2]
    assert told([(1, 1.0), (5, np.nan), (6, np.nan), (5, 1.0)]) == [1, 6, 5]


@pytest.mark.parametrize(
    ("values", "count"),
    [
        ([0.2, 0.5, 1e9, 1e9, 1e9], 3),
        ([-3, 1, 2, 1e9, 5e9], 2),
        ([0, 1e-9, 1, 2, 3], 0),
        ([0, 0, 1], 0),
    ],
)
def test_a_penalty_is_a_vast_jump_to_one_value_or_to_a_few(values, count):
    assert ranking.are_penalties(np.array(values, float)[:, None]).sum() == count


def test_nested_conditions_are_learned():
    conditions = Conditions(Space.of([Categorical(2), Range(1, 3, step=1), (0, 1), (0, 1)]))
    x = np.array([[a, b, 0.5, 0.5] for a, b in itertools.product([0, 1], [1, 2, 3])])
    unused = np.array([[False, a == 0, a == 0 or b < 3, False] for a, b, _, _ in x])
    conditions.learn(x, unused, failed=np.zeros(6, dtype=bool))
    assert np.array_equal(np.isnan(conditions.blank(x)), unused)
