"""``report`` and ``should_stop``."""

import pickle

import numpy as np
import pytest

from tadpso_adapters import Categorical, Swarm
from tests.common import bowl, seeds

BOX = [(-5, 5)] * 3


def train(swarm, count):
    """Returns each trial's epochs."""
    lengths = []
    for _ in range(count):
        candidate = swarm.ask()
        for epoch in range(1, 21):
            swarm.report(candidate, epoch, loss := np.log1p(bowl(candidate.x)) + 2 / epoch)
            if swarm.should_stop(candidate):
                break
        swarm.tell(candidate, loss)
        lengths.append(epoch)
    return lengths


@seeds
@pytest.mark.parametrize("preset", ["auto", "paper"])
def test_epochs_are_saved_and_the_best_is_a_whole_training(seed, preset):
    swarm = Swarm(BOX, seed=seed, preset=preset)
    lengths = train(swarm, 30)
    assert lengths[0] == lengths[swarm.best_at - 1] == 20 and sum(lengths) < 450
    assert swarm.best_is_feasible
    assert preset == "paper" or bowl(swarm.best_x) < 1


def test_a_saved_swarm_and_its_open_candidate_go_on_identically():
    swarm = Swarm(BOX, seed=0)
    train(swarm, 10)
    swarm.report(candidate := swarm.ask(), 1, 50.0)
    copy, twin = pickle.loads(pickle.dumps((swarm, candidate)))
    assert swarm.should_stop(candidate) == copy.should_stop(twin)
    assert train(swarm, 8) == train(copy, 8) and swarm.best_value == copy.best_value


def test_a_candidate_that_reports_is_learned_from_and_never_overdue():
    swarm = Swarm(BOX, seed=0)
    train(swarm, 8)
    slow, silent = swarm.ask(), swarm.ask()
    for epoch in range(1, 11):
        swarm.report(slow, epoch, 3 + 2 / epoch)
    train(swarm, 10)
    evidence = swarm._engine.strategy.history.evidence()
    slow_value, silent_value = (
        evidence.values[(evidence.x == each.x).all(axis=1), 0].item() for each in (slow, silent)
    )
    assert slow_value == pytest.approx(3.1, abs=0.4) and np.isnan(silent_value)


def test_the_user_may_ask_for_more_patience():
    swarm = Swarm(BOX, seed=0)
    train(swarm, 3)
    candidate = swarm.ask()
    for epoch in range(1, 9):
        swarm.report(candidate, epoch, 50 + 2 / epoch)
    assert swarm.should_stop(candidate, n_startup_trials=3, n_warmup_steps=8)
    assert not swarm.should_stop(candidate, n_startup_trials=4)
    assert not swarm.should_stop(candidate, n_warmup_steps=9)
    with pytest.raises(ValueError, match="n_warmup_steps"):
        swarm.should_stop(candidate, n_warmup_steps=-1)


def test_a_long_curve_is_read_rarely_and_told_whole():
    swarm, reads = Swarm(BOX, seed=0), []
    swarm._engine.strategy.follow = lambda _, curve: reads.append(curve[0][-1])
    candidate = swarm.ask()
    for step in range(3000):
        swarm.report(candidate, step, 1 / (1 + step))
    swarm.tell(candidate, 1 / 3000)
    assert len(reads) < 500 and reads[-1] > 2960
    assert swarm._engine.stopping.known[0].steps[-1] == 2999


def test_a_length_is_found_among_numeric_choices():
    swarm = Swarm([Categorical(3, values=[20, 10, 40])], seed=0)
    for index, epochs in enumerate([20, 10, 40]):
        swarm.tell_unasked([index], 1 / epochs, curve={e: 1 / e for e in range(1, epochs + 1)})
    assert swarm._engine.stopping._model.clock.length_powers == ((0, 1),)


def test_what_cannot_be_reported_is_refused():
    swarm, front = Swarm(BOX), Swarm(BOX, objectives=2)
    candidate = swarm.ask()
    assert not swarm.should_stop(candidate)
    for step in -1, np.nan, np.inf:
        with pytest.raises(ValueError, match="step must be"):
            swarm.report(candidate, step, 1.0)
    with pytest.raises(TypeError, match="value must be"):
        swarm.report(candidate, 0, "low")
    with pytest.raises(TypeError, match="batch"):
        swarm.report(swarm.ask(2), 0, 1.0)
    with pytest.raises(ValueError, match="single objective"):
        front.report(front.ask(), 0, 1.0)
    swarm.tell(candidate, 1.0)
    with pytest.raises(ValueError, match="already told"):
        swarm.should_stop(candidate)
