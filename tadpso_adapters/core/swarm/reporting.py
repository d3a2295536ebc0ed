"""The methods of a swarm that follow a training step by step."""

from tadpso_adapters.core.basics.checks import number
from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.curves.training import DIVERGED, Training
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.results import Reports, read_curve
from tadpso_adapters.core.swarm.base import SwarmBase


class Reporting(SwarmBase):
    def report(self, candidate: Candidate, step: float, value: float) -> None:
        """Report how an evaluation stands on the way, such as a validation loss after an epoch.

        Args:
            candidate: An open candidate.
            step: How far it has got, from 0 or from 1, in epochs, batches or any other unit.
                A second report of a step replaces the first.
            value: Lower is better. NaN says that the training has diverged.

        Notes:
            ``tell`` takes the reports as the candidate's ``curve``. Until then the default learns
            from them where the candidate is likely to end.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)], seed=0)
            >>> epochs = 0
            >>> for _ in range(20):
            ...     candidate = swarm.ask()
            ...     for epoch in range(1, 11):
            ...         loss = (candidate.x[0] - 0.3) ** 2 + 1 / epoch
            ...         swarm.report(candidate, epoch, loss)
            ...         epochs += 1
            ...         if swarm.should_stop(candidate):
            ...             break
            ...     swarm.tell(candidate, loss)
            >>> epochs < 200, swarm.best_value < 0.11
            (True, True)
        """
        self._check_single(candidate)
        step, value = number("step", step), number("value", value)
        if not 0 <= step < DIVERGED:
            raise ValueError(f"step must be a finite number of 0 or more, not {step}")
        reports = candidate._progress.reports if candidate._progress else {}
        reports[step] = value
        candidate._progress = ledger.Progress(reports)
        self._report_all(candidate, reports)

    def should_stop(self, candidate: Candidate) -> bool:
        """Whether a candidate's remaining steps are worth less than those of a fresh one.

        Args:
            candidate: An open candidate.

        Returns:
            False until it has reported and another has been told with a whole curve, and False
            once it has got as far as whole ones did.

        Notes:
            After True, ``tell`` takes the candidate as stopped, unless it reports again first.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)], seed=0)
            >>> swarm.tell(swarm.ask(), 1.0, curve={e: 1 + (9 - e) / 10 for e in range(10)})
            >>> candidate = swarm.ask()
            >>> for epoch in range(5):
            ...     swarm.report(candidate, epoch, 50.0)
            >>> swarm.should_stop(candidate)
            True
        """
        self._check_single(candidate)
        progress = candidate._progress
        if progress is None or (curve := read_curve("curve", progress.reports)) is None:
            return False
        stops = self._engine.stopping.stops(Training(*curve[:2], candidate.x))
        candidate._progress = progress._replace(is_stopped=stops)
        return stops

    def _report_all(self, candidate: Candidate, reports: Reports) -> None:
        """For an adapter, whose framework keeps the reports."""
        if reports and (curve := read_curve("curve", reports)):
            self._engine.strategy.follow(candidate._proposals[0], curve)

    def _check_single(self, candidate: Candidate) -> None:
        ledger.check_open(self._engine, candidate)
        if not isinstance(candidate, Candidate):
            raise TypeError("a batch has no learning curve: ask for one candidate at a time")
        if self.objectives > 1:
            raise ValueError("learning curves need a single objective")
