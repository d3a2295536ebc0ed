"""Forecasts of learning curves, and the rule that stops them."""

import numpy as np
import pytest

from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.curves.clock import choose_clock
from tadpso_adapters.core.curves.finals import finals
from tadpso_adapters.core.curves.model import CurveModel
from tadpso_adapters.core.curves.scheduler import stopped_by_scheduler
from tadpso_adapters.core.curves.stopping import Patience, StoppingRule
from tadpso_adapters.core.curves.training import DIVERGED, Parameters, Training, as_curve, witnesses
from tadpso_adapters.core.space.positions import Space

EPOCHS = np.arange(1.0, 31)
NUMBER, CHOICE = Parameters.plain([False]), Parameters.plain([True])
WHOLE = (0.2, 0.3, 0.45, 0.25, 0.6, 0.35)


def falling(final, epochs=EPOCHS):
    return final + 1 / epochs - 1 / 30


def whole(values, steps=EPOCHS, point=(0.5,), final=None):
    final = values[-1] if final is None else final
    return Training(steps[: len(values)], values, np.array(point), final)


def running(values, count, steps=EPOCHS, point=(0.5,)):
    return Training(steps[:count], values[:count], np.array(point))


def forecast(known, training):
    model = CurveModel(known, NUMBER)
    return model.unwarped(model.forecast([model.standing(training)], [training]).mean)[0]


def stops(known, training, parameters=NUMBER, number=7, **patience):
    rule = StoppingRule(known, parameters)
    return rule.stops(training, number, len(known), Patience(**patience))


def first_stop(known, values, parameters=NUMBER, **options):
    rule = StoppingRule(known, parameters)
    curves = (running(values, count, **options) for count in range(1, len(values) + 1))
    return next((len(c.steps) for c in curves if rule.stops(c, 7, len(known), Patience())), None)


@pytest.mark.parametrize("count", [8, 15, 25])
def test_a_forecast_is_nearer_the_end_than_the_last_report_is(count):
    found = forecast([whole(falling(f)) for f in WHOLE], running(falling(0.4), count))
    assert abs(found - 0.4) < max(0.6 * (falling(0.4)[count - 1] - 0.4), 0.01)


def test_it_grows_surer_along_a_curve():
    model = CurveModel([whole(falling(final)) for final in WHOLE], NUMBER)
    curves = [running(falling(0.4), count) for count in (2, 8, 25)]
    _, (early, later, late) = model.forecast(list(map(model.standing, curves)), curves)
    assert early > later > late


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
    assert forecast(other, running(falling(0.4), 6, steps)) == pytest.approx(expected, 0.01)


def test_a_hopeless_curve_is_stopped_early_and_a_winner_never():
    known = [whole(falling(final)) for final in WHOLE]
    assert first_stop(known, falling(0.9)) <= 5
    assert first_stop(known, falling(0.1)) is None
    assert first_stop(known, np.r_[falling(0.1)[:3], [DIVERGED] * 20]) <= 5


def test_nothing_is_stopped_without_a_whole_feasible_curve_or_at_the_end():
    assert first_stop([running(falling(0.1), 20)] * 3, falling(9)) is None
    assert first_stop([whole(falling(0.1))._replace(is_feasible=False)] * 3, falling(9)) is None
    known = [whole(falling(final)) for final in WHOLE]
    assert stops(known, running(falling(9), 20)) and not stops(known, running(falling(9), 30))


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


def test_a_slow_starter_is_waited_for_and_a_stalled_curve_is_not():
    epochs = np.arange(1.0, 51)

    def learning(rate):
        return 0.2 + 0.15 * rate**0.5 + 0.5 * np.exp(-rate * epochs)

    known = [whole(learning(rate), epochs, (rate,)) for rate in (0.9, 0.7, 0.5)]
    assert first_stop(known, learning(0.1), steps=epochs, point=(0.1,)) is None
    assert first_stop(known, learning(0.9) + 0.3, steps=epochs, point=(0.9,)) < 10


def test_curves_that_were_cut_short_are_no_evidence():
    known = [whole(falling(final)) for final in WHOLE[:3]]
    cut = [running(falling(0.3), 5)] * 20
    assert first_stop(known + cut, falling(0.3)) == first_stop(known, falling(0.3))
    assert first_stop(known[:2] + cut, falling(9)) is None


def test_some_hopeless_trials_run_to_their_end():
    known, hopeless = [whole(falling(final)) for final in WHOLE], running(falling(9), 10)
    assert [n for n in range(100) if not stops(known, hopeless, number=n)] == [10, 30, 90]


def test_a_family_is_judged_by_its_own_whole_trainings():
    rounds = np.arange(1.0, 201)

    def boosting(final):
        return final + 0.8 * np.exp(-rounds / 40)

    known = [whole(falling(final), point=(0,)) for final in WHOLE]
    other = {"parameters": CHOICE, "steps": rounds, "point": (1,)}
    assert first_stop(known, boosting(5), **other) is None
    known += [whole(boosting(final), rounds, (1,)) for final in (0.15, 0.3)]
    assert first_stop(known, boosting(0.1), **other) is None
    assert first_stop(known, boosting(5), **other) < 40


def test_the_only_whole_training_of_a_choice_is_never_forgotten():
    known = [whole(falling(9), point=(1,))] + [
        whole(falling(i / 99), point=(0,)) for i in range(60)
    ]
    kept = witnesses(known, CHOICE)
    assert len(kept) == 25 and kept[0] is known[0]


def test_a_tie_at_the_start_stops_nothing():
    def error_rate(final, start):
        return np.where(start >= EPOCHS, 0.7, np.minimum(falling(final), 0.7))

    known = [whole(error_rate(final, 6)) for final in WHOLE]
    assert first_stop(known, error_rate(0.1, 6)) is None
    assert 6 < first_stop(known, error_rate(0.6, 6)) < 20


@pytest.mark.parametrize("resumed", [1, 2])
def test_a_training_that_was_resumed_from_a_checkpoint_misleads_nothing(resumed):
    known = [whole(falling(final)[15:], EPOCHS[15:]) for final in WHOLE[:resumed]]
    known += [whole(falling(final)) for final in WHOLE[resumed:]]
    assert first_stop(known, falling(0.15)) is None
    assert first_stop(known, falling(0.15)[10:], steps=EPOCHS[10:]) is None
    assert first_stop(known, falling(0.9)[10:], steps=EPOCHS[10:]) <= 3


@pytest.mark.parametrize("skipped", [EPOCHS % 5 > 0, EPOCHS < 10])
def test_nan_where_whole_trainings_had_it_too_is_no_divergence(skipped):
    def sparse(final):
        return np.where(skipped, DIVERGED, falling(final))

    known = [whole(sparse(final)) for final in WHOLE]
    assert first_stop(known, sparse(0.1)) is None
    assert first_stop(known, sparse(0.9)) <= 10
    assert first_stop(known, np.full(30, DIVERGED)) <= 20


def test_a_length_may_be_epochs_over_the_batch_size():
    def trained(epochs, batch):
        steps = np.arange(50.0, epochs * 6400 // batch + 1, 50)
        return whole(1 / steps, steps, (epochs, batch))

    known = [trained(*pair) for pair in [(2, 8), (3, 64), (5, 16), (4, 32)]]
    assert choose_clock(known).length_powers == ((0, 1), (1, -1))
    assert choose_clock([trained(3, batch) for batch in (8, 64, 16)]).length_powers == ((1, -1),)


def test_collapsed_trainings_do_not_hide_that_the_value_is_one_minus_the_report():
    known = [whole(np.full(30, 0.5))] * 4 + [
        whole(1 - falling(f) / 3, final=f / 3) for f in WHOLE[:3]
    ]
    assert first_stop(known, 1 - falling(0.1) / 3) is None
    assert first_stop(known, 1 - falling(1.4) / 3) < 25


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
    found = finals(outcomes, np.zeros((len(curves), 1)), Space.of([(0, 1)]))
    assert found.obstructed.nonzero()[0].tolist() == [6]
    assert found.estimated.tolist() == (found.deviations > 0).tolist() == [False] * 6 + [True] * 2
