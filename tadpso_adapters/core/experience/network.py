"""The stored experience: a small network that predicts the loss on each source table.

From a model's settings the network gives a few shapes, and each table and metric has its own
weights for them, as in Perrone et al. (2018), "Scalable Hyperparameter Transfer Learning".
``python -m benchmarks.experience fit`` writes the file.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.experience.terms import FOREST, LIBRARIES, NEUTRAL, TERMS

WEIGHTS = Path(__file__).with_name("weights.npz")


class Network(NamedTuple):
    first: Floats  # each layer's last row is its bias
    second: Floats
    last: Floats
    tables: Floats  # a column of weights for each table and metric

    def predict(self, inputs: Floats) -> Floats:
        """Log regrets by row, by without and with early stopping, and by table and metric."""
        shapes = layer(np.tanh(layer(np.tanh(layer(inputs, self.first)), self.second)), self.last)
        return (shapes.reshape(2 * len(inputs), -1) @ self.tables).reshape(len(inputs), 2, -1)


def layer(inputs: Floats, weights: Floats) -> Floats:
    return inputs @ weights[:-1] + weights[-1]


def kind_of(library: str) -> str:
    """All boosting libraries share one network, so that each learns from the others' trainings."""
    return "forest" if library == FOREST else "boosting"


@cache
def stored(kind: str) -> Network:
    with np.load(WEIGHTS) as arrays:
        return Network(*(arrays[f"{kind}_{part}"] for part in Network._fields))


def encode(library: str, settings: Mapping[str, Any], rows: int) -> Floats:
    """The network's inputs. Each setting is one number, or one for each row."""
    values = NEUTRAL | LIBRARIES[library].defaults | dict(settings)
    # Of the two limits on a tree's size only the tighter one acts.
    depth = np.minimum(values["depth"], TERMS["depth"].high)
    values["leaves"] = np.minimum(values["leaves"], 2.0**depth)
    values["depth"] = np.minimum(depth, values["leaves"] - 1)
    inputs = np.zeros((rows, len(TERMS) + len(LIBRARIES)), np.float32)
    for column, name in enumerate(TERMS):
        inputs[:, column] = 2 * to_unit(name, values[name]) - 1
    inputs[:, len(TERMS) + list(LIBRARIES).index(library)] = 1
    return inputs  # type: ignore[return-value]


def to_unit(name: str, values: Any) -> Any:
    """The place in the measured range, from 0 to 1. A value beyond it counts as its end."""
    low, high, offset = TERMS[name]
    inside = np.minimum(np.maximum(values, low), high)
    return np.log((inside + offset) / (low + offset)) / np.log((high + offset) / (low + offset))


def from_unit(name: str, places: Any) -> Any:
    low, high, offset = TERMS[name]
    return (low + offset) * ((high + offset) / (low + offset)) ** places - offset
