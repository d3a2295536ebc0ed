"""What every schedule of the default does alike: it keeps the history and serves its moves."""

from abc import abstractmethod

from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.auto.travel_limit import TravelLimit
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes
from tadpso_adapters.core.contract.proposal import ORPHAN, Proposal
from tadpso_adapters.core.contract.strategy import Request, Run, Strategy
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.constants import Constants
from tadpso_adapters.core.surrogate.model import Model


class ScheduledSearch(Strategy):
    """A subclass lists its ``moves``, and says which of them has the next turn."""

    settings: AutoSettings
    saved = "shared limit"
    has_model = True
    moves: list[Move]

    def __init__(self, run: Run[AutoSettings], rng: Rng, model: type[Model]) -> None:
        super().__init__(run, rng)
        self.constants = Constants(**run.settings.constants)
        self.shared = Shared(run, model(run, run.settings.learn_model, self.constants))
        self.history = self.shared.model.history
        self.limit = TravelLimit(run.space)

    @abstractmethod
    def next_move(self, rng: Rng) -> Move: ...

    @property
    @abstractmethod
    def keeps_history(self) -> bool:
        """Whether a move will still read it. At long budgets it would cost most of the time."""

    @property
    def model_trials(self) -> int:
        """The evaluations for which the model is used. A fit costs more with each dimension.

        A large budget says that evaluations are cheap. With costs or earlier studies they are
        not, and it only means "until I stop it". Under a time limit, their time says which.
        """
        if self.settings.model_trials is not None:
            return self.settings.model_trials
        is_dear = self.run.earlier or self.history.outcomes.costs is not None
        budget = 1 if is_dear else max(self.run.budget, 1)
        fits = None if is_dear else self.run.affordable_fits
        worthwhile = 20_000_000 // budget if fits is None else fits
        return int(min(2000, worthwhile, 400_000 // self.space.dimension))

    def propose(self, request: Request) -> Proposal:
        with one_thread:
            proposal = self.next_move(request.rng).propose(request)
        self.limit.hold(request.rng, proposal.x)
        return proposal

    def claim(self, proposal: Proposal) -> None:
        if self.keeps_history:
            self.history.expect(proposal.x)
            self.shared.model.adopt(proposal.data)
        self._owner(proposal).claim(proposal)

    def follow(self, proposal: Proposal, curve: Curve) -> None:
        self.history.follow(proposal.x[0], curve)

    def release(self, proposal: Proposal) -> None:
        self.history.forget(proposal.x)

    def observe(self, x: Floats, outcomes: Outcomes, proposed: Floats) -> Scores:
        if self.keeps_history:
            self.history.add(x, outcomes, proposed)
        return self.history.in_own_units(outcomes)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        improved = self.shared.offer(x, scores)
        if proposal.role != ORPHAN:
            self.limit.note(scores, self.shared.best_x)
        elif improved:
            self.limit.allow(self.shared.best_x)
        self.learn(proposal, x, scores, improved)

    def learn(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        """Hands results to their move. A schedule also advances by them."""
        if proposal.role != ORPHAN:
            self._owner(proposal).absorb(proposal, x, scores, improved)

    def welcome(self, x: Floats, scores: Scores) -> None:
        self.absorb(Proposal(ORPHAN, x, {}), x, scores)

    def confine(self, fixed: Floats) -> None:
        self.shared.confine(reach := Reach(fixed))
        for move in self.moves:
            move.confine(reach)

    def remembered(self) -> tuple[Floats, Outcomes]:
        return self.history.x, self.history.outcomes

    def state(self) -> State:
        return super().state() | {"moves": [move.state() for move in self.moves]}

    def load(self, state: State) -> None:
        super().load(state)
        for move, own in zip(self.moves, state["moves"], strict=True):
            move.load(own)

    def _owner(self, proposal: Proposal) -> Move:
        return next(move for move in self.moves if proposal.role in move.roles)
