"""TAD-PSO and six related particle swarms, for Optuna, Nevergrad and plain Python."""

from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING, Any

from tadpso_adapters.comparison.compare import compare
from tadpso_adapters.core.candidates import Batch, Candidate, Front
from tadpso_adapters.core.named_swarms import CLPSO, HPSOTVAC, OLPSO, PSO, TADPSO
from tadpso_adapters.core.saving import format_1 as _format_1
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.space.coordinates import Categorical, Range, Unbounded
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.core.variant import Flight, Variant
from tadpso_adapters.direct.minimize import minimize
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.scipy_method import scipy_method
from tadpso_adapters.direct.trace import Trace

if TYPE_CHECKING:
    from tadpso_adapters.optuna import ImportanceEvaluator as ImportanceEvaluator
    from tadpso_adapters.optuna import Summary as Summary
    from tadpso_adapters.optuna import TADPSOPruner as TADPSOPruner
    from tadpso_adapters.optuna import TADPSOSampler as TADPSOSampler
    from tadpso_adapters.optuna import summarize as summarize

__version__ = "0.2.0"

# These are left out of `__all__` so that `import *` works without Optuna.
_FOR_OPTUNA = ("ImportanceEvaluator", "Summary", "TADPSOPruner", "TADPSOSampler", "summarize")
__all__ = [
    "CLPSO",
    "HPSOTVAC",
    "OLPSO",
    "PSO",
    "TADPSO",
    "Batch",
    "Candidate",
    "Categorical",
    "Flight",
    "Front",
    "Particles",
    "Range",
    "Result",
    "Swarm",
    "Trace",
    "Unbounded",
    "Variant",
    "compare",
    "minimize",
    "scipy_method",
]

_format_1.register({name: globals()[name] for name in __all__})


def __dir__() -> list[str]:
    """``help`` gets every name that is listed, so Optuna's are listed only if they can import."""
    return [*globals(), *(_FOR_OPTUNA if _find_spec("optuna") else ())]


def __getattr__(name: str) -> Any:
    if name in _FOR_OPTUNA:
        from tadpso_adapters import optuna

        return getattr(optuna, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
