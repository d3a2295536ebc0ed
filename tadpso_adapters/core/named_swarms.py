"""The algorithms by class. Each takes the options of :class:`Swarm`, less ``algorithm``."""

from typing import Any

from tadpso_adapters.core.swarm import Swarm


def _with_topology(family: str, topology: str) -> str:
    if topology not in ("global", "ring"):
        raise ValueError(f"topology must be 'global' or 'ring', not {topology!r}")
    return f"{family}-G" if topology == "global" else f"{family}-L"


class TADPSO(Swarm):
    """Time adaptive dual PSO: one population explores and shrinks, the other exploits."""

    def __init__(self, bounds: Any, **options: Any) -> None:
        super().__init__(bounds, algorithm="TAD-PSO", **options)


class PSO(Swarm):
    """The classic swarm: PSO-G, or PSO-L with ``topology="ring"``."""

    def __init__(self, bounds: Any, *, topology: str = "global", **options: Any) -> None:
        super().__init__(bounds, algorithm=_with_topology("PSO", topology), **options)


class CLPSO(Swarm):
    """Comprehensive learning PSO."""

    def __init__(self, bounds: Any, **options: Any) -> None:
        super().__init__(bounds, algorithm="CLPSO", **options)


class HPSOTVAC(Swarm):
    """Self-organizing hierarchical PSO with time-varying acceleration coefficients."""

    def __init__(self, bounds: Any, **options: Any) -> None:
        super().__init__(bounds, algorithm="HPSO-TVAC", **options)


class OLPSO(Swarm):
    """Orthogonal learning PSO: OLPSO-G, or OLPSO-L with ``topology="ring"``."""

    def __init__(self, bounds: Any, *, topology: str = "global", **options: Any) -> None:
        super().__init__(bounds, algorithm=_with_topology("OLPSO", topology), **options)
