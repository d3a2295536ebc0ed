"""TAD-PSO and six related particle swarms, for Optuna, Nevergrad and plain Python."""

from typing import TYPE_CHECKING, Any

from tadpso_adapters.core.algorithms import CLPSO, HPSOTVAC, OLPSO, PSO, TADPSO
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.coordinates import Categorical, Range, Unbounded
from tadpso_adapters.core.minimize import Result, minimize
from tadpso_adapters.core.swarm import Swarm

if TYPE_CHECKING:
    from tadpso_adapters.optuna import TADPSOSampler as TADPSOSampler

__version__ = "0.1.0"

# TADPSOSampler is left out so that `import *` works without Optuna.
__all__ = [
    "CLPSO",
    "HPSOTVAC",
    "OLPSO",
    "PSO",
    "TADPSO",
    "Batch",
    "Candidate",
    "Categorical",
    "Range",
    "Result",
    "Swarm",
    "Unbounded",
    "minimize",
]


def __getattr__(name: str) -> Any:
    if name == "TADPSOSampler":
        from tadpso_adapters.optuna import TADPSOSampler

        return TADPSOSampler
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
