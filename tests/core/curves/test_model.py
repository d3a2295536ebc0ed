"""Forecasts of learning curves, and the rule that stops them."""

import numpy as np
import pytest

from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.curves.clock import stopped_by_scheduler
from tadpso_adapters.core.curves.finals import finals
from tadpso_adapters.core.curves.model import CurveModel
from tadpso_adapters.core.curves.stopping import StoppingRule
from tadpso_adapters.core.curves.training import DIVERGED, Training, as_curve

EPOCHS = np.arange(1.0, 31)
WHOLE = (0.2, 0.3, 0.45, 0.25, 0.6, 0.35)


def falling(final, epochs=EPOCHS):
    return final + 1 / epochs - 1 / 30


def whole(values, steps=EPOCHS, point=(0.5,), final=None):
    final = values[-1] if final is None else final
    return Training(steps[: len(values)], values, np.array(point), final)


def running(values, count, steps=EPOCHS, point=(0.5,)):
    return Training(steps[:count], values[:count], np.array(point))


def forecast(known, training):
    model = CurveModel(known)
    return model.unwarped(model.forecast(training).mean)[0]


def first_stop(known, values, **options):
    rule = StoppingRule(known)
    counts = range(1, len(values) + 1)
    return next((n for n in counts if rule.stops(running(values, n, **options))), None)


@pytest.mark.parametrize("count", [8, 15, 25])
def test_a_forecast_is_nearer_the_end_than_the_last_report_is(count):
    found = forecast([whole(falling(f)) for f in WHOLE], running(falling(0.4), count))
    assert abs(found - 0.4) < max(0.6 * (falling(0.4)[count - 1] - 0.4), 0.01)


def test_it_grows_surer_along_a_curve():
    model = CurveModel([whole(falling(final)) for final in WHOLE])
    variances = [model.forecast(running(falling(0.4), n)).variance[0] for n in (2, 8, 25)]
    assert variances == sorted(variances, reverse=True)


@pytest.mark.parametrize("last", [3.0, 1e6, DIVERGED])
def test_one_curve_that_shot_up_spoils_no_other(last):
    spoilt = whole(np.r_[falling(0.9)[:-1], last])
    known = [spoilt, *(whole(falling(final)) for final in WHOLE)]
    assert forecast(known, running(falling(0.4), 10)) == pytest.approx(0.4, abs=0.1)


@pytest.mark.parametrize("steps", [EPOCHS - 1, 500 * EPOCHS, EPOCHS**1.5])
def test_the_unit_of_the_steps_does_not_matter(steps):
    plain = [whole(falling(final)) for final in WHOLE]
    other = [whole(falling(final), steps * (1 + i % 3)) for i, final in enumerate(WHOLE)]
    expected = forecast(plain, running(falling(0.4), 6))
    assert forecast(other, running(falling(0.4), 6, steps)) == pytest.approx(expected)


def test_a_hopeless_curve_is_stopped_early_and_a_winner_never():
    known = [whole(falling(final)) for final in WHOLE]
    assert first_stop(known, falling(0.9)) <= 5
    assert first_stop(known, falling(0.1)) is None
    assert first_stop(known, np.r_[falling(0.1)[:3], [DIVERGED] * 20]) <= 5


def test_nothing_is_stopped_without_a_whole_feasible_curve_or_at_the_end():
    assert first_stop([running(falling(0.1), 20)], falling(9)) is None
    assert first_stop([whole(falling(0.1))._replace(is_feasible=False)], falling(9)) is None
    assert not StoppingRule([whole(falling(0.1))]).stops(running(falling(9), 30))


def test_reports_that_say_nothing_of_the_value_stop_nothing():
    levels = (0.3, 0.6, 0.35, 0.45, 0.25, 0.2)
    known = [whole(falling(a), final=b) for a, b in zip(levels, WHOLE, strict=True)]
    assert first_stop(known, falling(9)) is None


def test_an_accuracy_that_predicts_a_loss_is_read_upside_down():
    known = [whole(2 - falling(final), final=10 * final) for final in np.linspace(0.2, 0.6, 9)]
    assert first_stop(known, 2 - falling(0.9)) <= 10
    assert first_stop(known, 2 - falling(0.1)) is None


def test_a_late_jump_that_others_had_is_waited_for():
    def jumping(final):
        return falling(final) + 0.5 * (EPOCHS < 25)

    assert first_stop([whole(jumping(final)) for final in WHOLE], jumping(0.12)) is None


def test_a_long_curve_is_bounded_and_keeps_its_best_and_its_last():
    values = np.ones(100_000)
    values[54_321], values[-1] = 0.25, np.nan
    steps, kept, _ = as_curve(np.arange(len(values), dtype=float), values)
    assert len(kept) < 1000
    assert (kept.min(), kept[-1], steps[-1]) == (0.25, DIVERGED, 99_999)


def test_only_a_schedulers_pattern_discounts_complete_trials():
    rungs = [(0.2, 27), (0.9, 3), (0.8, 3), (0.5, 9), (0.25, 27), (0.95, 3), (0.6, 9)]
    cut = [whole(falling(final)[:count]) for final, count in rungs]
    assert stopped_by_scheduler(cut) == [count < 27 for _, count in rungs]
    by_parameter = [whole(falling(final)[:count], point=(count,)) for final, count in rungs]
    stalled = [whole(np.maximum(falling(f)[:n], f + 1)) for f, n in rungs]
    assert not any(stopped_by_scheduler(by_parameter) + stopped_by_scheduler(stalled))


def test_a_scheduler_is_recognised_while_the_search_improves():
    finals_and_counts = [(0.9, 27), (0.8, 27), (0.7, 27), (0.95, 3), (0.2, 27), (0.1, 27)]
    finals_and_counts += [(0.4, 3), (0.3, 3), (0.35, 3)]  # better than most that went on
    cut = [whole(falling(final)[:count]) for final, count in finals_and_counts]
    assert stopped_by_scheduler(cut) == [count < 27 for _, count in finals_and_counts]
    by_chance = [whole(falling(f)[: 30 - count]) for f, count in finals_and_counts]
    assert not any(stopped_by_scheduler(by_chance))


def test_a_curve_that_was_stopped_on_its_way_to_the_best_was_obstructed():
    curves = [*(falling(final) for final in WHOLE), falling(-0.3)[:15], falling(0.5)[:15]]
    scores = [ranking.make_scores(c[-1:], stopped_at=15 if len(c) < 30 else None) for c in curves]
    outcomes = Outcomes(
        np.array([curve[-1:] for curve in curves]),
        np.concatenate(scores),
        [(EPOCHS[: len(curve)], curve, True) for curve in curves],
    )
    found = finals(outcomes, np.zeros((len(curves), 1)))
    assert found.obstructed.nonzero()[0].tolist() == [6]
    assert found.estimated.tolist() == (found.deviations > 0).tolist() == [False] * 6 + [True] * 2
