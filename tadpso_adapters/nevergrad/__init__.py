"""The Nevergrad adapter. Importing it adds eight optimizers to Nevergrad's registry."""

from tadpso_adapters.core.basics.old_names import keep_importable
from tadpso_adapters.extras import require

require("nevergrad", "1.0.12")

from tadpso_adapters.nevergrad.family import ConfiguredSwarm, register  # noqa: E402
from tadpso_adapters.nevergrad.functions import SuiteFunction  # noqa: E402

keep_importable({f"{__name__}.optimizer": {"ConfiguredSwarm": ConfiguredSwarm}})  # for old dumps

TADPSO = register("TADPSO", "TAD-PSO", "auto")
PaperTADPSO = register("PaperTADPSO", "TAD-PSO", "paper")
PSOG = register("PSOG", "PSO-G", "paper")
PSOL = register("PSOL", "PSO-L", "paper")
CLPSO = register("CLPSO", "CLPSO", "paper")
HPSOTVAC = register("HPSOTVAC", "HPSO-TVAC", "paper")
OLPSOG = register("OLPSOG", "OLPSO-G", "paper")
OLPSOL = register("OLPSOL", "OLPSO-L", "paper")

__all__ = [
    "CLPSO",
    "HPSOTVAC",
    "OLPSOG",
    "OLPSOL",
    "PSOG",
    "PSOL",
    "TADPSO",
    "ConfiguredSwarm",
    "PaperTADPSO",
    "SuiteFunction",
]
