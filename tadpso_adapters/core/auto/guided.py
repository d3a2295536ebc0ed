"""What every form of the default shares: the first points, the model's history and the leash."""

from abc import abstractmethod

from tadpso_adapters.core.auto.leash import Leash
from tadpso_adapters.core.auto.placing import Placing
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run, Strategy
from tadpso_adapters.core.surrogate.model import Model


class Guided(Strategy):
    settings: AutoSettings
    saved = "_model _leash"

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng)
        self._model = Model(run, self.settings.learn_model)
        self._history = self._model.history
        self._placing = Placing(run, self._history)
        self._leash = Leash(run.space)

    @property
    def _learned(self) -> int:
        """The place in the schedule, which failures do not advance."""
        return self.run.spent - self.run.failed

    @property
    def _uses_model(self) -> bool:
        return self._learned < self.settings.model_trials

    @property
    @abstractmethod
    def _keeps_history(self) -> bool: ...

    @abstractmethod
    def _move(self, request: Request) -> Proposal: ...

    def propose(self, request: Request) -> Proposal:
        with one_thread:
            proposal = self._placing.propose(request) if self._keeps_history else None
            proposal = proposal or self._move(request)
        self._leash.hold(proposal.x)
        return proposal

    def claim(self, proposal: Proposal) -> None:
        if self._keeps_history:
            self._history.expect(proposal.x)
            self._model.adopt(proposal.data)

    def release(self, proposal: Proposal) -> None:
        self._history.forget(proposal.x)

    def observe(self, x: Floats, outcomes: Outcomes, proposed: Floats) -> None:
        if self._keeps_history:
            self._history.add(x, outcomes, proposed)

    def remembered(self) -> tuple[Floats, Outcomes]:
        return self._history.x, self._history.outcomes
