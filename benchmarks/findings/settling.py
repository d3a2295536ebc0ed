"""A rule for whether more trials would help. The summary leaves it out: see docs/summary.md."""

import numpy as np
from optuna.trial import FrozenTrial

from tadpso_adapters.core.analysis.importance import fit_whole_space
from tadpso_adapters.core.analysis.trials import Layout
from tadpso_adapters.optuna.trials import read_trials

_LEADERS, _LITTLE = 8, 0.03  # trials, and a share of the gain so far


def is_settled(complete: list[FrozenTrial]) -> bool:
    """Whether the later half of the trials gained little, and the leaders are close together."""
    trials = read_trials(complete, [{"value": trial.values} for trial in complete], 1)[1]
    layout = Layout.of(trials, unit=1.0)
    values = trials.values[:, 0]
    draws = layout.space.uniform(np.random.default_rng(0), 256)
    gain = abs(np.median(fit_whole_space(layout, values)(draws)) - values.min())
    halfway, last_leader = values[: len(values) // 2].min(), np.sort(values)[_LEADERS - 1]
    return bool(max(halfway, last_leader) - values.min() <= _LITTLE * gain)
