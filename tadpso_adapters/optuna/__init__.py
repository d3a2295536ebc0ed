"""The Optuna adapter."""

from tadpso_adapters.extras import require

require("optuna")

from tadpso_adapters.optuna.sampler import TADPSOSampler  # noqa: E402

__all__ = ["TADPSOSampler"]
