"""How much each coordinate moves the value over the whole space, and in which way."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.analysis.regression import Regression, features_of, gap_quantile
from tadpso_adapters.core.analysis.trials import Layout, varies
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.surrogate.features import distance_to_earlier
from tadpso_adapters.core.surrogate.priors import Prior

_CONSIDERED, _FITTED = 2000, 400
_PRIOR = Prior(1.0, (1.0, -1.0, -1.0, -3.0), 0.3, 0.3, 1.0)
_ISOLATED = 10, 20  # the fewest and the most trials that set the knee
_FEW = 150  # trials; with more, the length scales alone tell which coordinates are idle
_DRAWS, _LEAST_DRAWS, _MOST_COLUMNS = 1024, 32, 16
_CURVE_POINTS, _CURVE_DRAWS = 21, 64


class Effect(NamedTuple):
    """The mean value at each setting of one coordinate: its partial dependence (Friedman, 2001)."""

    settings: Floats
    values: Floats
    ends: Floats | None = None  # of each value's interval, as two rows

    def times(self, unit: float) -> "Effect":
        ends = None if self.ends is None else self.ends * unit
        return Effect(self.settings, self.values * unit, ends)


def fit_whole_space(layout: Layout, values: Floats) -> Regression:
    """Of too many trials it drops those nearest to a better one, so that clusters thin first."""
    rows = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
    if len(rows) > _CONSIDERED:
        rows = rows[np.linspace(0, len(rows) - 1, _CONSIDERED).astype(int)]
    gaps = distance_to_earlier(features_of(layout, rows).of_used(layout.used[rows]))
    rows = rows[np.argsort(-gaps, kind="stable")[:_FITTED]]
    # The most isolated trials show the values' scale over the space, which a cluster would hide.
    isolated = values[rows[: np.clip(len(rows) // 3, *_ISOLATED)]]
    isolated = isolated if np.ptp(isolated) else values[rows]
    model = Regression(layout, rows, values, gap_quantile(isolated, 0.75), _PRIOR)
    if len(rows) <= _FEW:
        model.select_variables()
    return model


def spread_skill(model: Regression) -> float:
    """On the most isolated third of the trials. In a cluster, neighbours predict each other."""
    return model.skill(max(len(model.rows) // 3, _ISOLATED[0]))


def total_effects(layout: Layout, model: Regression, rng: Rng) -> Floats:
    """For each column, the variance that remains when all others are known (Jansen, 1999).

    Many columns share a fixed number of draws, and the leading ones then get the full number.
    So the cost is linear in the columns.
    """
    dimension = layout.space.dimension
    first, second = layout.draw(rng, _DRAWS), layout.draw(rng, _DRAWS)
    usual = model(first)
    is_used = ~np.isnan(layout.conditions.blank(first))

    def effect(column: int, draws: int) -> float:
        rows = np.flatnonzero(is_used[:, column])[:draws]
        if not len(rows):
            return 0.0
        mixed = first[rows]
        mixed[:, column] = second[rows, column]
        return is_used[:, column].mean() * np.mean((model(mixed) - usual[rows]) ** 2) / 2

    few = max(_DRAWS * _MOST_COLUMNS // dimension, _LEAST_DRAWS)
    effects = np.array([effect(column, few) for column in range(dimension)])
    if few < _DRAWS:
        for column in np.argsort(-effects)[:_MOST_COLUMNS].tolist():
            effects[column] = effect(column, _DRAWS)
    # Of a coordinate that no fitted trial varied, the model knows nothing.
    return np.where(varies(layout.used[model.rows]), effects, 0.0)


def partial_dependence(layout: Layout, model: Regression, column: int, rng: Rng) -> Effect:
    """Over draws that use the column. Of many choices it takes the most tried."""
    space = layout.space
    draws = layout.draw(rng, _DRAWS)
    is_used = ~np.isnan(layout.conditions.blank(draws)[:, column])
    draws = draws[is_used if is_used.any() else slice(None)][:_CURVE_DRAWS]
    line = space.snap(np.linspace(*layout.ends(), _CURVE_POINTS))
    known = line[~layout.is_blind(line)[:, column], column]
    settings = np.unique(known if len(known) else draws[:, column])
    if space.categorical[column]:
        tried = layout.used[model.rows, column]
        choices, counts = np.unique(tried[~np.isnan(tried)], return_counts=True)
        settings = np.sort(choices[np.argsort(-counts, kind="stable")[:_CURVE_POINTS]])
    x = np.tile(draws, (len(settings), 1))
    x[:, column] = np.repeat(settings, len(draws))
    points = space.decode(x[:: len(draws)])[:, column]
    means, *ends = np.transpose([model.average(part) for part in np.split(x, len(settings))])
    return Effect(points, means, np.array(ends))
