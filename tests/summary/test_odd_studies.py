"""Studies with little or nothing to tell, and values at the limits of floats."""

import math
import pickle
from types import SimpleNamespace

import numpy as np
import optuna
import pytest
from optuna.importance import get_param_importances

from tadpso_adapters.optuna import ImportanceEvaluator, TADPSOSampler, summarize
from tests.summary.studies import bowl, run, unit, words


def raising(error):
    def objective(trial):
        trial.report(unit(trial, "x"), 0)
        raise error

    return objective


@pytest.mark.parametrize(
    ("objective", "trials", "sentence"),
    [
        (bowl, 0, "No trial has finished"),
        (bowl, 1, "too few values"),
        (bowl, 9, "too few values"),
        (lambda t: 0 * bowl(t), 20, "has the same one"),
        (lambda t: (0.3 + (x := unit(t, "x"))) - x, 20, "has the same one"),
        (lambda t: t.number % 3, 20, "No parameter varied"),
        (lambda t: t.number % 3 + t.suggest_int("n", 1, 1), 20, "No parameter varied"),
        (raising(MemoryError), 20, "Every finished trial failed"),
        (lambda t: math.inf + bowl(t), 20, "Every finished trial failed"),
        (raising(optuna.TrialPruned), 20, "No trial is complete"),
    ],
)
def test_a_sentence_in_place_of_a_guess(objective, trials, sentence):
    summary = summarize(run(objective, trials))
    assert sentence in words(summary) and sentence in summary._repr_html_()
    assert (summary.importances, summary.edges, summary.failures) == ({}, {}, [])


def test_pure_noise_is_called_so():
    rng = np.random.default_rng(0)
    found = [summarize(run(lambda t: 0 * bowl(t) + rng.normal(), 30, seed)) for seed in range(8)]
    silent = [each for each in found if "stands out from the noise" in words(each)]
    assert len(silent) >= 6
    assert all(not each.edges and not each.importances for each in silent)


def test_no_feasible_trial():
    summary = summarize(
        run(bowl, 15, sampler=TADPSOSampler(seed=0, constraints_func=lambda _: [1]))
    )
    assert "No trial is known to meet the constraints" in words(summary)
    assert summary.tied == [] and summary.importances


@pytest.mark.parametrize(("scale", "shift"), [(1e-300, 0), (1e307, 0), (1, 1e9)])
def test_units_do_not_matter(scale, shift):
    plain, scaled = summarize(run(bowl, 20)), summarize(run(lambda t: scale * bowl(t) + shift, 20))
    assert scaled.importances == pytest.approx(plain.importances, abs=0.01)
    assert (scaled.expected - shift) / scale == pytest.approx(plain.expected, abs=0.01)
    assert "nan" not in words(scaled) and "inf" not in words(scaled)


def test_a_huge_penalty_does_not_tie_all_the_others():
    study = run(lambda t: bowl(t) + (1e300 if t.params["c"] > 0.8 else 0), 50)
    summary = summarize(study)
    assert next(iter(summary.importances)) == "c"
    assert max(study.trials[number].value for number in summary.tied) < 0.3


def test_open_trials_and_early_ends_are_counted_and_the_summary_pickles():
    study = run(bowl, 15)
    for state in optuna.trial.TrialState.PRUNED, optuna.trial.TrialState.FAIL:
        study.tell(study.ask(), state=state)
    study.ask()
    summary = pickle.loads(pickle.dumps(summarize(study)))
    assert "18 trials: 15 complete, 1 pruned, 1 failed and 1 unfinished" in words(summary)


def test_the_evaluator_declines_where_the_summary_does():
    assert list(ImportanceEvaluator().evaluate(run(bowl, 15), ["c", "a"])) == ["a", "c"]
    for study in run(bowl, 0), run(bowl, 5), run(lambda t: 0 * bowl(t), 12):
        with pytest.warns(UserWarning, match="There are no importances"):
            assert get_param_importances(study, evaluator=ImportanceEvaluator()) == {}


def test_only_a_study_or_a_fitted_search_is_taken():
    with pytest.raises(TypeError, match=r"optuna\.Study or .*, not \[\]"):
        summarize([])
    with pytest.raises(ValueError, match="call its fit"):
        summarize(SimpleNamespace(param_distributions={}, study=None))
