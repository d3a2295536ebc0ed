"""What ``ask`` hands out."""

from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.contract.proposal import Proposal, write_tag
from tadpso_adapters.core.engine.ledger import Entry, Origin, Progress
from tadpso_adapters.core.saving import upgrades


class Front(NamedTuple):
    """The feasible points that nothing dominates, in order of the first objective.

    Attributes:
        x: The points, one a row.
        values: A row for each point, with a column for each objective.

    Examples:
        >>> from tadpso_adapters import Swarm
        >>> swarm = Swarm([(0, 1)], objectives=2)
        >>> swarm.tell_unasked([[0.25], [0.5], [0.75]], [[1, 4], [2, 3], [3, 5]])
        >>> x, values = swarm.front
        >>> x.tolist(), values.tolist()
        ([[0.25], [0.5]], [[1.0, 4.0], [2.0, 3.0]])
    """

    x: Floats
    values: Floats

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, tuple) and len(other) == 2 and all(map(np.array_equal, self, other))
        )

    def __ne__(self, other: object) -> bool:
        return not self == other


class _Asked(Entry):
    __slots__ = ()

    def __repr__(self) -> str:
        return f"{type(self).__name__}(x={self.x!r})"

    def __getstate__(self) -> State:
        return {
            "format": upgrades.SAVE_FORMAT,
            "x": self.x,
            "proposals": [tuple(proposal) for proposal in self._proposals],
            "origin": tuple(self._origin),
            "told": self._told,
            "progress": self._progress and tuple(self._progress[:2]),
        }

    def __setstate__(self, saved: Any) -> None:
        saved = upgrades.candidate(saved)
        self.x, self._origin, self._told = saved["x"], Origin(*saved["origin"]), saved["told"]
        self._proposals = [Proposal(*proposal) for proposal in saved["proposals"]]
        self._progress = saved["progress"] and Progress(*saved["progress"])


class Candidate(_Asked):
    """One point to evaluate, from ``Swarm.ask`` or ``Swarm.restore``.

    Attributes:
        x: The point, of shape ``(D,)``. It is a copy: changing it does not affect the swarm.
        tag: Small JSON from which an equal swarm, in any process, can ``restore`` this.

    Notes:
        It can be told once. It pickles, and a saved copy of its swarm takes it too.

    Examples:
        >>> from tadpso_adapters import Swarm
        >>> swarm = Swarm([(0, 1)] * 2, seed=0)
        >>> candidate = swarm.ask()
        >>> swarm.tell(candidate, candidate.x.sum())
        >>> candidate.x.shape, sorted(candidate.tag)
        ((2,), ['check', 'data', 'role', 'version'])
    """

    __slots__ = ()

    @property
    def tag(self) -> dict[str, Any]:
        """Small JSON from which an equal swarm, in any process, can ``restore`` this."""
        return write_tag(self._proposals[0], 0, self._origin.signature)


class Batch(_Asked):
    """Points to evaluate together, from ``Swarm.ask(n)`` or ``Swarm.ask_ready``.

    Attributes:
        x: The points, of shape ``(n, D)``. It is a copy: changing it does not affect the swarm.
        tags: For each point, small JSON from which an equal swarm can ``restore`` it.

    Notes:
        It is told once and whole, with NaN for a point that failed. ``len`` gives ``n``.

    Examples:
        >>> from tadpso_adapters import Swarm
        >>> swarm = Swarm([(0, 1)] * 2, seed=0)
        >>> batch = swarm.ask(3)
        >>> swarm.tell(batch, batch.x.sum(axis=1))
        >>> len(batch), len(batch.tags), swarm.nfev
        (3, 3, 3)
    """

    __slots__ = ()

    def __len__(self) -> int:
        return len(self.x)

    @property
    def tags(self) -> list[dict[str, Any]]:
        """The tag of each point, as ``Candidate`` has one."""
        signature = self._origin.signature
        return [write_tag(p, row, signature) for p in self._proposals for row in range(len(p.x))]
