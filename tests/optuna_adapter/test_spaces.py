"""Spaces that are wide, dependent or changing, and trials that come from elsewhere."""

from functools import partial

import optuna
import pytest
from optuna.distributions import CategoricalDistribution
from optuna.samplers import PartialFixedSampler, RandomSampler
from optuna.trial import TrialState

from tadpso_adapters import Swarm, TADPSOSampler
from tadpso_adapters.optuna.internals import StudyStorage
from tadpso_adapters.optuna.parameters import SearchSpace
from tests.common import seeds
from tests.optuna_adapter.studies import open_storage, points, quadratic, run

QUICK = {"algorithm": "PSO-G"}  # where the model plays no part


def resumed(objective, lengths, **options):
    study = run(objective, 0, **options)
    for length in lengths:
        study.sampler = TADPSOSampler(seed=0, **options)
        study.optimize(objective, n_trials=length)
    return study


def mirror_of(study):
    with study.sampler._mirror(study, -1) as mirror:
        return mirror


@pytest.mark.filterwarnings("ignore:Choices for a categorical")
@pytest.mark.parametrize("address", ["sqlite:///{}/study.db", "{}/journal"])
def test_choices_that_a_storage_changes(address, tmp_path):
    def objective(trial):
        given.append(trial.suggest_categorical("layers", [(5,), (9, 5), ((1, 2), 3)]))
        weights = trial.suggest_categorical("weights", [{0: 1}, {0: 2}])
        return len(given[-1]) + weights[0] + trial.suggest_int("n", 0, 3)

    given = []
    study = run(objective, 8, study={"storage": open_storage(address.format(tmp_path))})
    study.sampler = PartialFixedSampler({"layers": (9, 5)}, study.sampler)
    study.optimize(objective, n_trials=8 - given.count((9, 5)))
    assert all(isinstance(layers, tuple) for layers in given)
    assert len(set(map(repr, points(study)))) == len(given)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            lambda t: t.suggest_categorical("p", [1, 2, 3]),
            lambda t: t.suggest_categorical("p", [2, 1]),
        ),
        (lambda t: t.suggest_int("p", 1, 9), lambda t: t.suggest_float("p", 1, 9)),
        (lambda t: t.suggest_float("p", 0, 9), lambda t: t.suggest_float("p", 1, 9, log=True)),
    ],
    ids=["choices", "kind", "scale"],
)
def test_trials_copied_with_their_tags_do_not_bind_the_objective(before, after):
    study = run(after, 0)
    study.add_trials(run(before, 8).trials)
    study.optimize(after, n_trials=8)
    assert min(trial.value for trial in study.trials[8:]) < 2


def test_trials_that_the_storage_does_not_list_are_fetched(monkeypatch):
    study, expected = run(quadratic, 9), points(run(quadratic, 14))
    study.sampler, listed = TADPSOSampler(seed=0), study._storage.get_all_trials
    with monkeypatch.context() as patch:
        patch.setattr(
            type(study._storage),
            "get_all_trials",
            lambda _, *a, **k: [t for t in listed(*a, **k) if t.number not in (0, 1, 5)],
        )
        assert StudyStorage(study).read().end == 9
        study.optimize(quadratic, n_trials=5)
    assert points(study) == expected


def test_a_loaded_study_that_is_given_a_trial_keeps_its_past(tmp_path):
    """On Optuna 4.1 to 4.5 the cache then lists only the later trials."""
    where = {"storage": f"sqlite:///{tmp_path}/study.db", "study_name": "s"}
    run(quadratic, 6, study=where)
    twin = run(quadratic, 6)
    loaded = optuna.load_study(**where, sampler=TADPSOSampler(seed=0))
    for study in loaded, twin:
        study.add_trial(twin.trials[0])
        study.optimize(quadratic, n_trials=4)
    assert points(optuna.load_study(**where)) == points(twin)


@pytest.mark.filterwarnings("ignore:RetryFailedTrialCallback")
@seeds
def test_retries_of_partial_trials_repeat_nothing_and_survive_a_resume(seed):
    def grid(trial):
        return abs(trial.suggest_int("x", 0, 3) - 1) + abs(trial.suggest_int("y", 0, 19) - 9)

    def follow(resumes):
        study = run(grid, 6, seed=seed)
        for _ in range(8):
            trial = study.ask()
            trial.suggest_int("x", 0, 3)
            study.tell(trial, state=TrialState.FAIL)
            optuna.storages.RetryFailedTrialCallback()(study, study.trials[-1])
            study.sampler = TADPSOSampler(seed=seed) if resumes else study.sampler
            study.optimize(grid, n_trials=2)
        return [point for point in points(study) if len(point) == 2]

    assert len(set(found := follow(resumes=False))) == 22
    assert follow(resumes=True) == found


def triangle(trial):
    a = trial.suggest_int("a", 0, 7)
    return a + trial.suggest_int("b", 0, a)


def chain(trial):
    b = trial.suggest_int("b", 0, a := trial.suggest_int("a", 0, 4))
    return a + b + trial.suggest_int("c", 0, b)


def remainder(trial):
    a = trial.suggest_int("a", 1, 5)
    return -a + trial.suggest_int("b", a, 5) / 9 + trial.suggest_categorical("c", [0, 1, 2])


def wedge(trial):
    a = trial.suggest_int("a", 0, 7)
    return a + trial.suggest_float("b", 0, a)


@seeds
@pytest.mark.parametrize("objective", [triangle, chain, remainder, wedge])
def test_dependent_ranges_repeat_no_point(objective, seed):
    assert len(set(points(run(objective, 26, seed=seed)))) == 26


def test_dependent_ranges_survive_a_resume():
    assert points(resumed(chain, [3, 4, 9, 8])) == points(run(chain, 24))


def test_a_range_that_changes_with_time_hides_no_value():
    def objective(trial):
        return trial.suggest_int("n", 0, 4 if trial.number in (0, 1, 2, 5) else 14)

    study = run(objective, 5)
    study.enqueue_trial(study.trials[0].params)
    study.optimize(objective, n_trials=11)
    assert len(set(points(study))) == 15


@pytest.mark.parametrize("kind", ["choice", "integer"])
def test_many_branches_repeat_no_point(kind):
    def objective(trial):
        if kind == "choice":
            branch = trial.suggest_categorical("branch", range(80))
        else:
            branch = trial.suggest_int("branch", 0, 79)
        return abs(branch - 40) + trial.suggest_int(f"depth{branch}", 0, 2) / 9

    assert len(set(points(run(objective, 130, **QUICK)))) == 130


def throwaway(trial, uses=1):
    return quadratic(trial) + 1e-3 * trial.suggest_float(f"n{trial.number // uses}", 0, 1)


@pytest.mark.parametrize("uses", [1, 3])
def test_throwaway_names_stop_costing(uses, monkeypatch):
    study = run(objective := partial(throwaway, uses=uses), 100, **QUICK)
    monkeypatch.setattr(Swarm, "reshape", None)
    study.optimize(objective, n_trials=20)
    assert mirror_of(study).space.names == ["x", "y", "z"]


@pytest.mark.parametrize("options", [QUICK, {}])
def test_names_that_leave_and_return_survive_a_resume(options):
    def objective(trial):
        if trial.number in (2, 3, 44, 50, 51):
            trial.suggest_int("rare", 0, 99)
        return throwaway(trial)

    whole = run(objective, 56, **options)
    assert points(resumed(objective, [35, 10, 6, 5], **options)) == points(whole)


def test_a_name_that_returns_is_known_as_before():
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        return x + (trial.suggest_float("y", 0, 1) - 1 if not 10 <= trial.number < 50 else 1)

    study = run(objective, 50, **QUICK)
    assert mirror_of(study).space.names == ["x"]
    study.enqueue_trial({"x": 1.0, "y": 1.0})
    study.optimize(objective, n_trials=1)
    assert mirror_of(study).swarm.best_x.tolist() == [study.best_params[name] for name in "xy"]


@pytest.mark.parametrize("reason", ["branch", "outage"])
def test_a_name_stays_while_trials_do_not_get_to_it(reason):
    def objective(trial):
        is_rare = trial.suggest_categorical("family", ["rare", "usual"]) == "rare"
        if reason == "outage" and trial.number >= 8:
            raise optuna.TrialPruned
        return quadratic(trial) + (trial.suggest_float("own", 0, 1) if is_rare else 0)

    study = run(objective, 8, **QUICK)
    study.sampler = PartialFixedSampler({"family": "usual"}, sampler := study.sampler)
    study.optimize(objective, n_trials=150)
    study.sampler = sampler
    assert mirror_of(study).space.names == ["family", "own", "x", "y", "z"]


def test_an_open_trial_is_read_again_only_when_it_has_changed(monkeypatch):
    space = {name: CategoricalDistribution(range(9)) for name in "abc"}
    study = optuna.create_study(sampler=RandomSampler(0))
    trials = [study.ask(space) for _ in range(20)]
    study.sampler = TADPSOSampler(seed=0)
    study.ask(space)
    read, observe = [], SearchSpace.observe
    monkeypatch.setattr(
        SearchSpace, "observe", lambda s, t, *a: read.append(t.number) or observe(s, t, *a)
    )
    study._storage.set_trial_param(trials[3]._trial_id, "d", 0, space["a"])
    study.tell(trials[7], 1.0)
    study.ask(space)
    assert read == [3, 7, 20]


@pytest.mark.parametrize(
    "choices",
    [["a", "b", "a", "c"], [64, 16, 16, 32, 64], [None, (1, 2), (1, 2), [3], None]],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:Choices for a categorical")
def test_a_choice_that_is_listed_twice_is_tried_once(choices):
    def objective(trial):
        return len(str(trial.suggest_categorical("c", choices))) + trial.suggest_int("n", 1, 3)

    study = run(objective, 9, **QUICK)
    assert len({str(trial.params) for trial in study.trials}) == 9
