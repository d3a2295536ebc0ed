"""The 19 functions as Nevergrad experiment functions."""

import nevergrad as ng
from nevergrad.functions import ExperimentFunction

from tadpso_adapters.suite import make_function


class SuiteFunction(ExperimentFunction):
    """``"f1"`` to ``"f19"``. Off-centre by default, as most optimizers start at the centre."""

    def __init__(
        self, name: str, dimension: int, suite: str = "off-centre", instance: int = 0
    ) -> None:
        function = make_function(name, dimension, suite=suite, seed=instance)
        low, high = function.bounds.T
        box = ng.p.Array(shape=(dimension,), lower=low, upper=high)
        super().__init__(function, box.set_name("box"))
        self.add_descriptors(name=name)
