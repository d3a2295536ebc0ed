"""A study's first points: each is the one that adds most to those before it, on the source tables.

This is the greedy portfolio of Wistuba, Schilling and Schmidt-Thieme (2015), in the user's own
space. A *scenario* is a source table, a metric, and a guess at what the user holds fixed. The
scenarios that order the study's results as they came out count most.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.experience.network import encode, kind_of, stored
from tadpso_adapters.core.experience.parameters import Parameter
from tadpso_adapters.core.experience.recognition import Model
from tadpso_adapters.core.experience.terms import FOREST, LIBRARIES, SHARES
from tadpso_adapters.core.space.coordinates import Range

_USUAL = {"rounds": Range(100, 500), "rate": Range(0.01, 0.3)}
_DRAWN, _REFINED, _PARENTS, _STEP = 400, 150, 10, 0.15  # the search for the best candidate
_NOISE = 0.3  # regrets well below it are told apart by luck alone
_THRIFT = 0.02  # the regret that is worth e times the rounds, where costs count


SIZE = 6  # points; in simulations ten did no better than five at 30 trials
_CHANCES = 2  # points that may lose before the rest are dropped


def is_overruled(is_offered: Mask, ranks: Floats) -> bool:
    """Whether the portfolio's points have had their chances, and none beat the others' median.

    ``ranks`` has a row for each of the model's trials and a column for each objective, with NaN
    while there is no result. A failure ranks last.
    """
    known = ~np.isnan(ranks[:, 0])
    own, others = ranks[known & is_offered], ranks[known & ~is_offered]
    if len(own) < _CHANCES or not len(others):
        return False
    return bool((np.median(others, axis=0) <= own.min(axis=0)).all())


def next_value(model: Model, name: Any, taken: Floats, rng: Rng, is_varied: bool) -> float:
    """The best value of one parameter, given those ``taken``, while others are yet to be named.

    A rate and a number of rounds are then expected to come, since nearly every script has them.
    With ``is_varied`` one random scenario decides, so that workers who start at once differ.
    """
    terms = {parameter.term for parameter in model.parameters.values()}
    lacking = (_USUAL.keys() & LIBRARIES[model.libraries[0]].defaults) - terms
    expected = {(term,): Parameter(term, _USUAL[term]) for term in sorted(lacking)}
    model = model._replace(parameters=model.parameters | expected)
    taken = np.append(taken, np.full(len(expected), np.nan))
    points = _values(model, rng.random((_DRAWN, len(taken))), taken)
    with one_thread:
        losses = np.log(predict(model, points))
    scores = losses[:, rng.integers(losses.shape[1])] if is_varied else losses.mean(axis=1)
    return float(points[scores.argmin(), list(model.parameters).index(name)])


def next_point(
    model: Model, placed: Floats, ranks: Floats, taken: Floats, rng: Rng, is_thrifty: bool = False
) -> Floats | None:
    """A value for each of the model's parameters, or None if it finds no new point.

    ``placed`` has a row for each point so far, with NaN for a parameter that it lacks. ``ranks``
    orders their results from the best up, with NaN where there is none. ``taken`` has the values
    that the point must have, and NaN elsewhere.
    """
    with one_thread:
        places = rng.random((_DRAWN, len(model.parameters)))
        choice = _Choice(model, _values(model, places, taken), placed, ranks, is_thrifty)
        scores = choice.drawn_scores
        for _ in range(2):
            parents = places[np.argsort(scores)[np.arange(_REFINED) % _PARENTS]]
            children = np.clip(rng.normal(parents, _STEP), 0, 1)
            places = np.vstack([places, children])
            scores = np.append(scores, choice.scores(_values(model, children, taken)))
    return (
        _values(model, places[[scores.argmin()]], taken)[0] if np.isfinite(scores.min()) else None
    )


class _Choice:
    """Scores a candidate by the regret that the scenarios expect once it has been tried too."""

    def __init__(
        self, model: Model, drawn: Floats, placed: Floats, ranks: Floats, is_thrifty: bool
    ) -> None:
        self._model, self._placed, self._is_thrifty = model, placed, is_thrifty
        losses = predict(model, drawn)
        self._best = losses.min(axis=0)
        self._scale = np.median(losses, axis=0) - self._best + 1e-3
        regrets = self._regrets(predict(model, placed))
        self._weights = _likelihoods(regrets, ranks)
        self._reached = regrets.min(axis=0)
        self.drawn_scores = self._scores(drawn, losses)

    def scores(self, points: Floats) -> Floats:
        return self._scores(points, predict(self._model, points))

    def _scores(self, points: Floats, losses: Floats) -> Floats:
        regrets = self._regrets(losses)
        # Once every scenario has its best point, the mean regret decides.
        scores = (np.minimum(regrets, self._reached) + 0.01 * regrets) @ self._weights
        if self._is_thrifty:
            scores += _THRIFT * np.log(_settings(self._model, points).get("rounds", 1))
        is_placed = (points[:, None] == self._placed).all(axis=2).any(axis=1)
        return np.where(is_placed, np.inf, scores)

    def _regrets(self, losses: Floats) -> Floats:
        """0 at the best candidate of a scenario, and 1 at its median."""
        return (losses - self._best) / self._scale


def _likelihoods(regrets: Floats, ranks: Floats) -> Floats:
    """Of each scenario, given the results' order, by the model of Plackett (1975) and Luce."""
    known = ~np.isnan(ranks)
    strengths = (np.maximum(regrets[known], 0) + _NOISE) ** -2
    is_rival = ranks[known][:, None] <= ranks[known]  # the results that each one is no worse than
    logs = np.log(strengths / (is_rival @ strengths)).sum(axis=0)
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def predict(model: Model, points: Floats) -> Floats:
    """A loss for each point and scenario."""
    tuned = _settings(model, points)
    columns = []
    for library in model.libraries:
        own = {term: tuned[term] for term in tuned.keys() & LIBRARIES[library].defaults}
        for fixed, stopping in _guesses(library, own):
            found = stored(kind_of(library)).predict(encode(library, fixed | own, len(points)))
            columns.append(found[:, stopping].reshape(len(points), -1))
    return np.exp(np.hstack(columns))


def _guesses(library: str, tuned: dict[str, Any]) -> Iterator[tuple[dict[str, float], list[int]]]:
    """What the user may hold fixed, and whether training stops early: 0 for no, 1 for yes."""
    if library == FOREST:
        yield {"split_features": 0.25}, [0]  # a classifier's default
        if "split_features" not in tuned:
            yield {}, [0]
    elif "rounds" in tuned:
        yield {}, [0, 0, 1]
    else:
        yield {"rounds": LIBRARIES[library].defaults["rounds"]}, [0]
        yield {"rounds": 500, "rate": 0.05}, [0, 1]


def _values(model: Model, places: Floats, taken: Floats) -> Floats:
    columns = zip(model.parameters.values(), places.T, strict=True)
    values = np.column_stack([parameter.values_at(column) for parameter, column in columns])
    return np.where(np.isnan(taken), values, taken)


def _settings(model: Model, points: Floats) -> dict[str, Floats]:
    """By term. Of two names for one term, shares multiply, and otherwise the larger acts."""
    settings: dict[str, Floats] = {}
    defaults = {t: v for name in model.libraries for t, v in LIBRARIES[name].defaults.items()}
    for parameter, column in zip(model.parameters.values(), points.T, strict=True):
        term, own = parameter.term, parameter.settings(column)
        own = np.where(np.isnan(own), defaults[term], own)
        combine = np.multiply if term in SHARES else np.maximum
        settings[term] = combine(settings[term], own) if term in settings else own
    return settings
