"""TAD-PSO and six related particle swarms, for Optuna, Nevergrad and plain Python."""

from typing import TYPE_CHECKING, Any

from tadpso_adapters.core import format_1 as _format_1
from tadpso_adapters.core.candidates import Batch, Candidate, Front
from tadpso_adapters.core.named_swarms import CLPSO, HPSOTVAC, OLPSO, PSO, TADPSO
from tadpso_adapters.core.space.coordinates import Categorical, Range, Unbounded
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.minimize import minimize
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.scipy_method import scipy_method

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
    "Front",
    "Range",
    "Result",
    "Swarm",
    "Unbounded",
    "minimize",
    "scipy_method",
]

# Pickles then name these by their public path, which never moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
_format_1.register({name: globals()[name] for name in __all__})


def __getattr__(name: str) -> Any:
    if name == "TADPSOSampler":
        from tadpso_adapters.optuna import TADPSOSampler

        return TADPSOSampler
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
