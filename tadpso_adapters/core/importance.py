"""How much each coordinate moves the value, over the whole space, according to a model."""

from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate.features import Features, distance_to_earlier
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess, Prior
from tadpso_adapters.core.surrogate.warping import warped

_CONSIDERED, _FITTED, _STEPS, _DRAWS = 2000, 250, 12, 2000
_PRIOR = Prior(1.0, (0.0, -2.0, -2.0, -5.0), 2.0, 1.0, 9.0)


def total_effects(bounds: Any, points: Floats, values: Floats, seed: int | None) -> Floats:
    """The variance that is lost by knowing all other coordinates (Jansen, 1999).

    ``points`` has NaN in unused coordinates. A cluster counts once, however many points it has.
    """
    space, rng = Space.of(bounds), np.random.default_rng(seed)
    rows = np.argsort(values)[np.unique(np.linspace(0, len(values) - 1, _CONSIDERED).astype(int))]
    x = space.encode(points[rows])
    unused = np.isnan(x)
    x, conditions = np.where(unused, space.snap(space.centre), x), Conditions(space)
    conditions.learn(x, unused, np.zeros(len(x), dtype=bool))
    features = Features(space, conditions, conditions.blank(x), space.centre)
    effects = np.zeros(points.shape[1])
    with one_thread:
        z = features(x)
        kept = np.argsort(-distance_to_earlier(z), kind="stable")[:_FITTED]
        y, parameters = warped(values[rows[kept]], 10.0), _PRIOR.mean(space.dimension)
        for _ in range(_STEPS):
            process = GaussianProcess(z[kept], y, parameters, features.owners)
            parameters = process.improved(_PRIOR)
        first, second = space.uniform(rng, _DRAWS), space.uniform(rng, _DRAWS)
        usual = process.predict(features(first))[0]
        for column, index in enumerate(space.free_part(np.indices(effects.shape)[0])):
            mixed = np.where(np.arange(space.dimension) == column, second, first)
            changed = process.predict(features(mixed))[0]
            effects[index] = np.mean((changed - usual) ** 2) / 2
    return effects
