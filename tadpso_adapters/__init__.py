"""TAD-PSO and six related particle swarms, for Optuna, Nevergrad and plain Python."""

from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING, Any

from tadpso_adapters.core.basics.public import publish as _publish
from tadpso_adapters.core.candidates import Batch, Candidate, Front
from tadpso_adapters.core.named_swarms import CLPSO, HPSOTVAC, OLPSO, PSO, TADPSO
from tadpso_adapters.core.saving import format_1 as _format_1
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
    _publish(globals()[_name], __name__)
_format_1.register({name: globals()[name] for name in __all__})


def __dir__() -> list[str]:
    """``help`` gets every name that is listed, so the sampler is listed only if it can import."""
    return [*globals(), *(["TADPSOSampler"] if _find_spec("optuna") else [])]


def __getattr__(name: str) -> Any:
    if name == "TADPSOSampler":
        from tadpso_adapters.optuna import TADPSOSampler

        return TADPSOSampler
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
