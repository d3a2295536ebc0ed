"""Families of optimizers, which is what Nevergrad's registry holds."""

from typing import Any

from nevergrad.optimization import base

from tadpso_adapters.core.engine.keywords import without_removed
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.nevergrad.optimizer import SwarmOptimizer

_FAMILY_DOC = """{algorithm} with the {preset} preset. Call it to get a Nevergrad optimizer.

Args:
    parametrization: Any Nevergrad parameter, or the length of an unbounded array, with up to
        10,000 coordinates.
    budget: The planned number of evaluations, or None. It shapes the schedule.
    num_workers: How many candidates will be out at once.

Returns:
    An optimizer, with ``ask``, ``tell``, ``minimize``, ``recommend`` and ``pareto_front``.

Notes:
    It is ``ConfiguredSwarm(algorithm="{algorithm}", preset="{preset}")``, registered as
    ``"{name}"``. Seed it through ``parametrization.random_state``, before the first ask.

Examples:
    >>> from tadpso_adapters.nevergrad import {name}
    >>> optimizer = {name}(parametrization=2, budget=20)
    >>> optimizer.minimize(lambda x: sum(x**2)).value.shape
    (2,)
"""


class ConfiguredSwarm(base.ConfiguredOptimizer):
    """Any of the seven algorithms, with any preset and settings, as a family of optimizers.

    Call it with ``(parametrization, budget=None, num_workers=1)`` to get an optimizer.

    Args:
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L, or a ``Variant``.
        preset: ``"auto"`` suits the search to the budget, and tries the initial value first.
            ``"paper"`` has the published rules.
        **settings: Overrides of the preset's settings, such as ``size``. ``noisy=True`` declares
            noise, as ``parametrization.function.deterministic = False`` does with the auto preset.

    Raises:
        TypeError, ValueError: The algorithm, the preset or a setting is unknown or out of range.

    Notes:
        Seed an optimizer through ``parametrization.random_state``, before its first ask.
        ``set_name(name, register=True)`` adds the family to Nevergrad's registry.

    Examples:
        >>> from tadpso_adapters.nevergrad import ConfiguredSwarm
        >>> SmallRing = ConfiguredSwarm(algorithm="PSO-L", size=8)
        >>> optimizer = SmallRing(parametrization=2, budget=100)
        >>> optimizer.minimize(lambda x: sum(x**2)).value.shape
        (2,)
    """

    def __init__(
        self, *, algorithm: str | Variant = "TAD-PSO", preset: str = "auto", **settings: Any
    ) -> None:
        if settings.keys() & {"seed", "random_state"}:
            raise TypeError(
                "a family has no seed: call optimizer.parametrization.random_state.seed(...) "
                "before the first ask"
            )
        # A bad option fails here, not at the first ask.
        Swarm([(0, 1)], algorithm=algorithm, preset=preset, budget=None, seed=0, **settings)
        config = {"algorithm": algorithm, "preset": preset, "settings": settings}
        super().__init__(SwarmOptimizer, config)  # it wants one entry for each argument's name
        self._config = self.config()

    def __setstate__(self, saved: dict[str, Any]) -> None:
        self.__dict__.update(saved)
        self._config = without_removed(self.config(), Swarm)

    def config(self) -> dict[str, Any]:
        """The keywords that make this family again."""
        config = super().config()
        settings = config.pop("settings", {})
        return config | settings


def register(name: str, algorithm: str, preset: str) -> base.ConfiguredOptimizer:
    """Never replaces an entry, whether it is Nevergrad's or ours from an earlier import."""
    configured = ConfiguredSwarm(algorithm=algorithm, preset=preset)
    configured.__doc__ = _FAMILY_DOC.format(name=name, algorithm=algorithm, preset=preset)
    return configured.set_name(name, register=name not in base.registry)
