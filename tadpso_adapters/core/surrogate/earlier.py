"""What earlier studies know: a prior for the values, first points, and a prior for the costs.

Each study has a Gaussian process on the normal scores of its ranks (Salinas et al., 2020). Their
mean is the new model's prior mean. Each is also a basis function with a weight of its own
(Rasmussen and Williams, 2006, section 2.7), so that new values can overrule any of them.
See https://arxiv.org/abs/1909.13595.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.surrogate.features import Features, spread_out
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.priors import GLOBAL
from tadpso_adapters.core.surrogate.warping import normal_scores, standardised

Basis = Callable[[Floats], Floats]  # of positions: the prior mean, and then the basis functions
# They bound the cost: points of a study, studies in one ask, and offers for a portfolio.
_MOST_POINTS, _MOST_STUDIES, _OFFERS = 100, 12, 60
_BEST_FEW = 3  # offers of one study: its model is too smooth to overrule its own results by more
# The weight of the studies' mean, its deviation, and that of the weights of their differences.
_TRUST, _DOUBT, _DIVERSITY = 0.7, 1.5, 0.7


class _Source:
    """One column of one study, as a function of features. What it lacks plays no part."""

    def __init__(self, features: Features, x: Floats, y: Floats) -> None:
        self._has = np.count_nonzero(~np.isnan(x), axis=0)[features.owners] > 0
        z = features.of_used(x) * self._has
        rows = spread_out(z, np.argsort(y, kind="stable"), _MOST_POINTS)
        start = GaussianProcess(z[rows], y[rows], GLOBAL.mean(x.shape[1]), features.owners)
        self._process = start.refitted(GLOBAL, 4)
        self.ranked = x[rows[np.argsort(y[rows], kind="stable")]]

    def __call__(self, z: Floats) -> Floats:
        return self._process.mean(z * self._has)


class EarlierStudies:
    """Nothing is fitted until an ask needs it."""

    def __init__(self, run: Run) -> None:
        self._space, self._objectives = run.space, run.objectives
        self._studies = [study._replace(x=run.space.extended(study.x)) for study in run.earlier]

    def __len__(self) -> int:
        return len(self._studies)

    def basis(self, objective: int, known: Floats, y: Floats) -> Basis:
        """Of too many studies, it takes those that agree best with each other and with ``y``."""
        sources = self._sources[objective]
        guesses = self._guesses(self._sources[objective], known)
        shapes = np.array([standardised(column) for column in guesses.T])
        chosen = np.argsort(-shapes @ (y + shapes.mean(axis=0)), kind="stable")[:_MOST_STUDIES]
        sources = [sources[i] for i in chosen]
        count = len(chosen)
        level = guesses.mean(axis=0)[chosen]

        def columns(x: Floats) -> Floats:
            guesses = self._guesses(sources, x) - level
            mean = guesses.mean(axis=1, keepdims=True)
            trust = _TRUST * count / (count + 0.5)  # one study is a hint, not a map
            return np.hstack(
                [trust * mean, _DOUBT * mean, _DIVERSITY / count**0.5 * (guesses - mean)]
            )

        return columns

    def offers(self) -> Floats:
        """Each study's best points, with NaN where it says nothing."""
        sources = [source for column in self._sources for source in column]
        count = min(max(1, _OFFERS // len(sources)), _BEST_FEW)
        return self._space.clip(np.concatenate([source.ranked[:count] for source in sources]))

    def portfolio_order(self, offers: Floats, placed: Floats, cost_term: Floats) -> Ints:
        """Orders offers by how much each would lower the studies' mean best score, and by cost.

        This is one step of the greedy portfolio of Wistuba, Schilling and Schmidt-Thieme (2015).
        """
        sources = [source for column in self._sources for source in column]
        own, others = np.split(self._guesses(sources, np.vstack([offers, placed])), [len(offers)])
        reached = np.minimum(own, others.min(axis=0, initial=np.inf))
        return np.lexsort((own.mean(axis=1), reached.mean(axis=1) - cost_term / 2))

    @cached_property
    def log_cost(self) -> Callable[[Floats], Floats] | None:
        """One model of all their costs, each relative to its own study's."""
        x, y = [], []
        for study in self._studies:
            if study.costs is not None and (known := ~np.isnan(study.costs)).sum() > 1:
                logs = np.log(study.costs[known])
                stride = 1 + int(known.sum()) * len(self) // 500
                x.append(study.x[known][::stride])
                y.append((logs - logs.mean())[::stride])
        if not x:
            return None
        source = _Source(self._features, np.concatenate(x), np.concatenate(y))
        return lambda x: source(self._features(x))

    def _guesses(self, sources: Sequence[_Source], x: Floats) -> Floats:
        z = self._features(x)
        return np.column_stack([source(z) for source in sources])

    @cached_property
    def _features(self) -> Features:
        """With the studies' own conditions: the new one has yet to show its branches."""
        space = self._space
        conditions = Conditions(self._space)
        fullest = max(self._studies, key=lambda study: (~np.isnan(study.x)).any(axis=0).sum())
        has = (~np.isnan(fullest.x)).any(axis=0)
        alike = [s.x for s in self._studies if (~np.isnan(s.x[:, has])).any(axis=0).all()]
        x = np.concatenate(alike[:_MOST_STUDIES])
        filled = np.where(np.isnan(x), space.snap(space.centre), x)
        conditions.learn(filled, np.isnan(x) & has, np.zeros(len(x), dtype=bool))
        known = np.concatenate([study.x[:_MOST_POINTS] for study in self._studies])
        return Features(space, conditions, known, space.centre)

    @cached_property
    def _sources(self) -> list[list[_Source]]:
        return [
            [_Source(self._features, s.x, normal_scores(s.ranks[:, k])) for s in self._studies]
            for k in range(self._objectives)
        ]
