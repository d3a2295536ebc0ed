"""The Optuna adapter."""

from tadpso_adapters.extras import require

require("optuna", "4.0")

from tadpso_adapters.optuna.importance import ImportanceEvaluator  # noqa: E402
from tadpso_adapters.optuna.pruner import TADPSOPruner  # noqa: E402
from tadpso_adapters.optuna.sampler import TADPSOSampler  # noqa: E402
from tadpso_adapters.optuna.summary import summarize  # noqa: E402
from tadpso_adapters.reporting.summary import Summary  # noqa: E402

__all__ = ["ImportanceEvaluator", "Summary", "TADPSOPruner", "TADPSOSampler", "summarize"]
