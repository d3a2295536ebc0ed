"""The 19 functions as Nevergrad experiment functions."""

import nevergrad as ng
from nevergrad.functions import ExperimentFunction

from tadpso_adapters.suite import make_function


class SuiteFunction(ExperimentFunction):
    """One of the paper's 19 functions, with its box, as a Nevergrad ``ExperimentFunction``.

    Args:
        name: ``"f1"`` to ``"f19"``.
        dimension: The length of a point, from 2.
        suite: ``"off-centre"``, ``"strict"`` or ``"published"``, as in ``suite.make_function``.
        instance: The seed of the shift and the rotation.

    Notes:
        The minimum is 0. It is off-centre by default, as most optimizers start at the centre.

    Examples:
        >>> from tadpso_adapters.nevergrad import TADPSO, SuiteFunction
        >>> function = SuiteFunction("f4", 3)
        >>> TADPSO(function.parametrization, budget=10).minimize(function).value.shape
        (3,)
    """

    def __init__(
        self, name: str, dimension: int, suite: str = "off-centre", instance: int = 0
    ) -> None:
        function = make_function(name, dimension, suite=suite, seed=instance)
        low, high = function.bounds.T
        box = ng.p.Array(shape=(dimension,), lower=low, upper=high)
        super().__init__(function, box.set_name("box"))
        self.add_descriptors(name=name)
