"""A user's own velocity rule, at every entrance."""

import pickle
from dataclasses import dataclass

import nevergrad as ng
import numpy as np
import optuna
import pytest

from tadpso_adapters import Categorical, Range, Swarm, TADPSOSampler, Variant, minimize
from tadpso_adapters.nevergrad import ConfiguredSwarm
from tests.common import MIXED, bowl, drive

BOX = [(-5, 5)] * 3


class CopyOfPSO(Variant):
    def velocity(self, flight):
        r1, r2 = flight.rng.random((2, len(flight.x), 1))
        kept = (0.9 - 0.5 * flight.progress) * flight.velocity
        return kept + 2 * r1 * (flight.best_x - flight.x) + 2 * r2 * (flight.guide - flight.x)


@dataclass
class BareBones(Variant):
    spread: float = 1.0

    def velocity(self, flight):
        middle, gap = (flight.best_x + flight.guide) / 2, abs(flight.best_x - flight.guide)
        return flight.rng.normal(middle, self.spread * gap) - flight.x


class Rule(Variant):
    def __init__(self, rule):
        self.rule = rule

    def velocity(self, flight):
        return self.rule(flight)


def points_by_swarm(**options):
    return drive(Swarm(MIXED, seed=0, budget=60, **options), bowl, 60).tolist()


def points_by_minimize(**options):
    seen = []

    def func(x):
        seen.extend(x.tolist())
        return bowl(x)

    limit = {"type": "ineq", "fun": lambda x: 1 - x[0]}
    minimize(func, BOX, budget=90, seed=0, vectorized=True, constraints=limit, **options)
    return seen


def points_by_optuna(**options):
    study = optuna.create_study(sampler=TADPSOSampler(seed=0, n_trials=25, **options))
    study.optimize(lambda trial: bowl([trial.suggest_float(n, -5, 5) for n in "xy"]), n_trials=25)
    return [trial.params for trial in study.trials]


def points_by_nevergrad(**options):
    parametrization = ng.p.Array(shape=(2,))
    parametrization.random_state.seed(0)
    optimizer, seen = ConfiguredSwarm(**options)(parametrization, budget=30), []
    for _ in range(30):
        optimizer = pickle.loads(pickle.dumps(optimizer))
        seen.append((candidate := optimizer.ask()).value.tolist())
        optimizer.tell(candidate, bowl(candidate.value))
    return seen


@pytest.mark.parametrize("parts", [{}, {"topology": np.eye(5, k=1), "boundary": "reflect"}])
@pytest.mark.parametrize(
    "points", [points_by_swarm, points_by_minimize, points_by_optuna, points_by_nevergrad]
)
def test_a_copy_of_pso_gives_our_points(points, parts):
    how = {"preset": "paper", "size": 5, **parts}
    ours = points(algorithm="PSO-G", **how)
    assert points(algorithm=CopyOfPSO(), **how) == ours
    assert points(algorithm=BareBones(), **how) != ours


def test_a_variant_gets_workers_and_a_trace():
    result = minimize(bowl, BOX, algorithm=BareBones(), budget=300, workers=2, trace=True, seed=0)
    assert result.fun < 0.1 and result.trace[-1].nfev == 300


def test_a_saved_variant_goes_on_identically():
    swarm = Swarm(BOX, algorithm=BareBones(0.5), seed=0)
    drive(swarm, bowl, 30)
    loaded = pickle.loads(pickle.dumps(swarm))
    assert np.array_equal(drive(loaded, bowl, 30), drive(swarm, bowl, 30))


@pytest.mark.parametrize(
    ("same", "other"),
    [(BareBones(), BareBones(2)), (CopyOfPSO(), BareBones()), (Rule(None), Rule(1))],
    ids=str,
)
def test_a_resumed_run_knows_its_variant(same, other):
    first = pickle.loads(pickle.dumps(minimize(bowl, BOX, algorithm=same, budget=2)))
    assert minimize(bowl, BOX, algorithm=same, budget=1, resume=first).swarm.nfev == 3
    with pytest.raises(ValueError, match="that run has algorithm="):
        minimize(bowl, BOX, algorithm=other, budget=1, resume=first)


def test_a_stored_study_goes_on_without_holding_the_variants_name():
    def run(storage, algorithm, count):
        sampler = TADPSOSampler(algorithm=algorithm, seed=0, size=4)
        study = optuna.create_study(
            storage=storage, study_name="s", sampler=sampler, load_if_exists=True
        )
        study.optimize(lambda trial: trial.suggest_float("x", -5, 5) ** 2, n_trials=count)
        return study.trials

    whole, halves = optuna.storages.InMemoryStorage(), optuna.storages.InMemoryStorage()
    run(halves, BareBones(), 10)
    trials = run(halves, BareBones(), 10)
    assert [t.params for t in trials] == [t.params for t in run(whole, BareBones(), 20)]
    assert "BareBones" not in repr(trials)


def test_a_variant_that_is_named_as_one_of_ours_shares_no_tags():
    namesake = type("CLPSO", (BareBones,), {})()
    tag = Swarm(BOX, algorithm=namesake, preset="paper").ask().tag
    with pytest.raises(ValueError, match="other settings"):
        Swarm(BOX, algorithm="CLPSO", preset="paper").restore(tag)


def test_the_whole_swarm_is_shown_in_the_coordinates_of_the_flight():
    flights = []

    def rule(flight):
        flights.append((flight, flight.particles))
        return flight.guide - flight.x

    bounds = [Range(1e-4, 1, log=True), (7, 7), (-5, 5)]
    drive(Swarm(bounds, algorithm=Rule(rule), size=4, budget=10, seed=0), bowl, 10)
    assert [flight.progress for flight, _ in flights] == [0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    for flight, particles in flights:
        assert np.array_equal(particles.x[flight.number], flight.x)
        assert np.array_equal(particles.best_x[[particles.best_value.argmin()]], flight.guide)
        assert flight.width == pytest.approx([np.log(1e4), 10])


def test_a_rule_that_writes_into_its_flight_changes_nothing_else():
    def meddle(flight):
        v = CopyOfPSO().velocity(flight)
        for name in "x", "velocity", "best_x", "guide", "number", "width":
            getattr(flight, name)[:] = 0
        v.flags.writeable = False
        return v

    plain, meddled = (
        drive(Swarm([*BOX, Categorical(3)], algorithm=rule, seed=0), bowl, 60)
        for rule in (CopyOfPSO(), Rule(meddle))
    )
    assert np.array_equal(plain, meddled)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda flight: flight.x[0], r"shape \(\d+, 3\)"),
        (lambda flight: 0.0, r"not shape \(\)"),
        (lambda flight: None, "real numbers"),
        (lambda flight: flight.x * 1j, "real numbers"),
        (lambda flight: flight.x * np.nan, "not NaN"),
        (lambda flight: flight.x + np.inf, "not infinity"),
    ],
)
def test_a_bad_rule_is_named_and_the_results_are_kept(rule, words):
    with pytest.raises((TypeError, ValueError), match=rf"Rule\.velocity.*{words}") as caught:
        minimize(bowl, BOX, algorithm=Rule(rule), size=5)
    assert caught.value.result.nfev == 5


def test_a_variants_defaults_yield_to_keywords():
    class Ring(CopyOfPSO):
        defaults = {"topology": "ring", "size": 6}  # noqa: RUF012

    ours = points_by_swarm(algorithm="PSO-L", preset="paper", size=7)
    assert points_by_swarm(algorithm=Ring(), preset="paper", size=7) == ours
    assert len(Swarm(BOX, algorithm=Ring()).particles) == 6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"algorithm": BareBones}, r"give BareBones\(\)"),
        ({"algorithm": bowl}, "or a Variant"),
        ({"algorithm": BareBones(), "spread": 2}, r"goes to BareBones\(...\)"),
        ({"algorithm": BareBones(), "random_factor": "particle"}, "no setting 'random_factor'"),
    ],
)
def test_a_wrong_use_is_explained(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Swarm(BOX, **options)
