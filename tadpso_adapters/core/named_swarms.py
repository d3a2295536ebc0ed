"""The algorithms by class. Each takes the options of ``Swarm``, less ``algorithm``."""

from typing import Any

from numpy.typing import ArrayLike

from tadpso_adapters.core.swarm import Swarm


def _with_topology(family: str, topology: Any) -> dict[str, Any]:
    """The paper names two topologies as algorithms. Any other is a setting of the first."""
    if isinstance(topology, str) and topology in ("global", "ring"):
        return {"algorithm": f"{family}-G" if topology == "global" else f"{family}-L"}
    return {"algorithm": f"{family}-G", "topology": topology}


class TADPSO(Swarm):
    """Time adaptive dual PSO: one population explores and shrinks, the other exploits.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or ``Unbounded``
            for each coordinate, or a ``scipy.optimize.Bounds``.
        **options: Those of ``Swarm`` (``budget``, ``preset``, ``seed``, ``objectives``,
            ``noisy``, ``parallel``, ``x0`` and ``sigma``), and settings such as ``size`` and
            ``auxiliary_size``.

    Notes:
        With ``preset="paper"`` it follows the published rules, which suit many thousands of
        evaluations. The default, ``"auto"``, suits tuning: it is Bayesian optimization while
        evaluations are few, and CMA-ES beside orthogonal learning when they are many.

    Examples:
        >>> from tadpso_adapters import TADPSO
        >>> swarm = TADPSO([(-5, 5)] * 2, seed=0)
        >>> for _ in range(4):
        ...     batch = swarm.ask(10)
        ...     swarm.tell(batch, ((batch.x - 1) ** 2).sum(axis=1))
        >>> swarm.algorithm, swarm.best_value < 1
        ('TAD-PSO', True)
    """

    def __init__(self, bounds: Any, **options: Any) -> None:
        super().__init__(bounds, algorithm="TAD-PSO", **options)


class PSO(Swarm):
    """The classic swarm: PSO-G, or PSO-L with ``topology="ring"``.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or ``Unbounded``
            for each coordinate, or a ``scipy.optimize.Bounds``.
        topology: Whether a particle follows the best of all (``"global"``), or of itself and its
            two neighbours (``"ring"``), which converges more slowly and is less often trapped.
            Also ``"von_neumann"``, ``"random"``, or a boolean matrix of whom each one follows.
        **options: Those of ``Swarm`` (``budget``, ``preset``, ``seed``, ``objectives``,
            ``noisy``, ``parallel``, ``x0`` and ``sigma``), and settings such as ``size`` and
            ``inertia``.

    Notes:
        Each particle keeps a share of its velocity, the inertia, which falls over the run. It is
        drawn to its own best point and to that of its neighbourhood.

    Examples:
        >>> from tadpso_adapters import PSO
        >>> swarm = PSO([(-5, 5)] * 2, topology="ring", budget=200, seed=0)
        >>> for _ in range(20):
        ...     batch = swarm.ask(10)
        ...     swarm.tell(batch, ((batch.x - 1) ** 2).sum(axis=1))
        >>> swarm.algorithm, swarm.best_value < 1
        ('PSO-L', True)
    """

    def __init__(
        self, bounds: Any, *, topology: str | ArrayLike = "global", **options: Any
    ) -> None:
        super().__init__(bounds, **_with_topology("PSO", topology), **options)


class CLPSO(Swarm):
    """Comprehensive learning PSO.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or ``Unbounded``
            for each coordinate, or a ``scipy.optimize.Bounds``.
        **options: Those of ``Swarm`` (``budget``, ``preset``, ``seed``, ``objectives``,
            ``noisy``, ``parallel``, ``x0`` and ``sigma``), and settings such as ``size`` and
            ``refresh_gap``.

    Notes:
        Each coordinate of a particle follows the best point of some particle, its exemplar, which
        is drawn again after ``refresh_gap`` moves without a gain. This keeps the swarm diverse, and
        suits separable functions with many minima.

    Examples:
        >>> from tadpso_adapters import CLPSO
        >>> swarm = CLPSO([(-5, 5)] * 2, budget=200, seed=0)
        >>> for _ in range(20):
        ...     batch = swarm.ask(10)
        ...     swarm.tell(batch, ((batch.x - 1) ** 2).sum(axis=1))
        >>> swarm.algorithm, swarm.best_value < 1
        ('CLPSO', True)
    """

    def __init__(self, bounds: Any, **options: Any) -> None:
        super().__init__(bounds, algorithm="CLPSO", **options)


class HPSOTVAC(Swarm):
    """Self-organizing hierarchical PSO with time-varying acceleration coefficients.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or ``Unbounded``
            for each coordinate, or a ``scipy.optimize.Bounds``.
        **options: Those of ``Swarm`` (``budget``, ``preset``, ``seed``, ``objectives``,
            ``noisy``, ``parallel``, ``x0`` and ``sigma``), and settings such as ``size``,
            ``cognitive`` and ``social``.

    Notes:
        There is no inertia, and a velocity that stalls is drawn again. Over the run, the pull moves
        from a particle's own best point to the swarm's.

    Examples:
        >>> from tadpso_adapters import HPSOTVAC
        >>> swarm = HPSOTVAC([(-5, 5)] * 2, budget=200, seed=0)
        >>> for _ in range(20):
        ...     batch = swarm.ask(10)
        ...     swarm.tell(batch, ((batch.x - 1) ** 2).sum(axis=1))
        >>> swarm.algorithm, swarm.best_value < 1
        ('HPSO-TVAC', True)
    """

    def __init__(self, bounds: Any, **options: Any) -> None:
        super().__init__(bounds, algorithm="HPSO-TVAC", **options)


class OLPSO(Swarm):
    """Orthogonal learning PSO: OLPSO-G, or OLPSO-L with ``topology="ring"``.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or ``Unbounded``
            for each coordinate, or a ``scipy.optimize.Bounds``.
        topology: Whether a particle follows the best of all (``"global"``), or of itself and its
            two neighbours (``"ring"``), which converges more slowly and is less often trapped.
            Also ``"von_neumann"``, ``"random"``, or a boolean matrix of whom each one follows.
        **options: Those of ``Swarm`` (``budget``, ``preset``, ``seed``, ``objectives``,
            ``noisy``, ``parallel``, ``x0`` and ``sigma``), and settings such as ``size`` and
            ``refresh_gap``.

    Notes:
        An orthogonal experiment decides, for each coordinate, whether a particle follows its own
        best point or its neighbourhood's. The experiment's points are asked like any other, and use
        the budget.

    Examples:
        >>> from tadpso_adapters import OLPSO
        >>> swarm = OLPSO([(-5, 5)] * 2, budget=200, seed=0)
        >>> for _ in range(20):
        ...     batch = swarm.ask(10)
        ...     swarm.tell(batch, ((batch.x - 1) ** 2).sum(axis=1))
        >>> swarm.algorithm, swarm.best_value < 1
        ('OLPSO-G', True)
    """

    def __init__(
        self, bounds: Any, *, topology: str | ArrayLike = "global", **options: Any
    ) -> None:
        super().__init__(bounds, **_with_topology("OLPSO", topology), **options)
