"""The paper's preset gives the same seeded run in every release."""

import numpy as np
import pytest

from tadpso_adapters import minimize


def distance(x):
    return np.square(x - 0.7).sum(axis=-1)


@pytest.mark.parametrize(
    ("algorithm", "best"),
    [
        ("PSO-G", 0.247787473),
        ("PSO-L", 0.00201181107),
        ("CLPSO", 1.39806108),
        ("HPSO-TVAC", 0.0015114429),
        ("OLPSO-G", 0.00776624495),
        ("OLPSO-L", 0.00991743929),
        ("TAD-PSO", 0.0167228148),
    ],
)
def test_a_seeded_run_of_the_paper_repeats(algorithm, best):
    options = {"algorithm": algorithm, "preset": "paper", "size": 6, "vectorized": True}
    if algorithm != "HPSO-TVAC":
        options["acceleration"] = 1.7
    result = minimize(distance, [(-3, 3)] * 5, budget=400, seed=0, **options)
    assert result.fun == pytest.approx(best, rel=1e-6)
