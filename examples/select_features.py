"""Choose which of 30 measurements a classifier needs, with a swarm on bits.

The table is Breast Cancer Wisconsin (Diagnostic), by Wolberg, Street and Mangasarian, which comes
with scikit-learn. The search never sees the test rows.
"""

import argparse

import numpy as np
from sklearn.datasets import load_breast_cancer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score, train_test_split

from tadpso_adapters import minimize

PRICE = 0.002  # the error that one more feature must save

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--trials", type=int, default=400)
trials = parser.parse_args().trials

table = load_breast_cancer()
train_x, test_x, train_y, test_y = train_test_split(
    table.data, table.target, stratify=table.target, random_state=0
)
model = LinearDiscriminantAnalysis()


def loss(bits: np.ndarray) -> float:
    if not bits.any():
        return 1.0
    accuracy = cross_val_score(model, train_x[:, bits == 1], train_y).mean()
    return 1 - accuracy + PRICE * bits.sum()


bounds = [(0, 1)] * len(table.feature_names)
result = minimize(loss, bounds, integrality=True, algorithm="PSO-G", budget=trials, seed=0)

chosen = result.x == 1
print(f"Best features: {', '.join(table.feature_names[chosen])}")
for columns in chosen, np.ones_like(chosen):
    right = (model.fit(train_x[:, columns], train_y).predict(test_x[:, columns]) == test_y).sum()
    print(f"With {columns.sum()} features, {right} of {len(test_y)} test rows are right")
