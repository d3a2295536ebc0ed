"""A plan for Nevergrad's own benchmark tool. See docs/nevergrad.md for the command."""

from collections.abc import Iterator

from nevergrad.benchmark.xpbase import Experiment, create_seed_generator, registry

from tadpso_adapters.nevergrad import SuiteFunction
from tadpso_adapters.suite import FUNCTION_NAMES

OPTIMIZERS = (
    *("TADPSO", "PaperTADPSO", "PSOG", "PSOL", "CLPSO", "HPSOTVAC", "OLPSOG", "OLPSOL"),
    *("NGOpt", "CMA", "TwoPointsDE", "RealSpacePSO", "OnePlusOne", "RandomSearch"),
)


@registry.register
def tadpso_suite(seed: int | str | None = None) -> Iterator[Experiment]:
    """Our eight beside six built-in optimizers, on the 19 functions."""
    seeds = create_seed_generator(None if seed is None else int(seed))  # --seed arrives as text
    for budget in (100, 1000, 5000):
        for dimension in (10, 30):
            for name in FUNCTION_NAMES:
                function = SuiteFunction(name, dimension, instance=int(seed or 0))
                for optimizer in OPTIMIZERS:
                    # The generator gives NumPy integers, which `random.seed` refuses.
                    run_seed = None if seed is None else int(next(seeds))
                    yield Experiment(function, optimizer, budget=budget, seed=run_seed)
