"""Nevergrad's families."""

import nevergrad as ng
import numpy as np
import pytest

from benchmarks.cases import Case
from benchmarks.competitors.entrances import check_entrance
from benchmarks.problems import experiments
from benchmarks.runner import run_case


class Stubborn(ng.optimizers.base.Optimizer):
    """Tries random points, and recommends the initial value whatever it saw."""

    def _internal_ask(self):
        return self._rng.standard_normal(self.dimension)

    def recommend(self):
        return self.parametrization


def case(suite, function="sphere/rotated", algorithm="nevergrad:TADPSO", run=1):
    return Case(suite, function, 3, run, "plain", 25, 0, algorithm)


@pytest.fixture
def stubborn(monkeypatch):
    made = []

    def make(**options):
        made.append(Stubborn(**options))
        made[-1].open_at_tell = []
        made[-1].register_callback(
            "tell", lambda o, *_: o.open_at_tell.append(o.num_ask - o.num_tell)
        )
        return made[-1]

    from benchmarks.competitors import optimizers

    monkeypatch.setattr(
        "benchmarks.runner.find_competitor", lambda _: optimizers._competitor(make, "1")
    )
    return made


@pytest.mark.parametrize(
    ("suite", "most_open", "deterministic"),
    [("yabbob", 1, True), ("oneshot", 25, True), ("yanoisybbob", 1, False)],
)
def test_the_score_is_the_recommendations_true_loss(stubborn, suite, most_open, deterministic):
    row = run_case(case(suite), 60)
    assert float(row["error"]) == pytest.approx(experiments.initial_loss(case(suite)))
    [optimizer] = stubborn
    assert (optimizer.num_tell, max(optimizer.open_at_tell)) == (25, most_open)
    assert optimizer.parametrization.function.deterministic == deterministic


def test_the_instance_and_its_noise_follow_the_case_and_not_the_competitor():
    def values(**changes):
        function = experiments.make(case("yanoisybbob", **changes)).function
        return [function(np.ones(3)) for _ in range(2)]

    assert values() == values(algorithm="nevergrad:TBPSA") != values(run=2)
    assert len(set(values())) == 2


@pytest.mark.parametrize("encoding", experiments.ENCODINGS)
def test_a_discrete_run_repeats(encoding):
    discrete = case("instrum_discrete", f"onemax/{encoding}/3/10")._replace(dimension=12)
    first, second = (run_case(discrete, 60) for _ in range(2))
    assert (first["status"], first["error"]) == ("ok", second["error"])
    assert float(first["error"]) in range(13)


def test_other_frameworks_are_refused():
    with pytest.raises(ValueError, match="only Nevergrad optimizers"):
        check_entrance(case("yabbob", algorithm="optuna:TPE"))
