"""The interface of a move, and the state that all moves of one search share."""

from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.model import Model


class Shared(Stateful):
    saved = "model best_x best_score believed is_first_stage fixed"

    def __init__(self, run: Run[AutoSettings]) -> None:
        self.run = run
        self.model = Model(run, run.settings.learn_model)
        self.best_x, self.best_score = run.space.centre, ranking.NO_SCORE
        self.believed: Floats | None = None  # under noise it takes the place of the luckiest
        self.is_first_stage = True
        self.fixed: Floats | None = None  # what asks keep fixing

    @property
    def model_trials(self) -> int:
        """The evaluations for which the model is used. A fit costs more with each dimension.

        A large budget says that evaluations are cheap. With costs or earlier studies they are
        not, and it only means "until I stop it".
        """
        run = self.run
        if run.settings.model_trials is not None:
            return run.settings.model_trials
        is_dear = run.earlier or self.model.history.outcomes.costs is not None
        budget = 1 if is_dear else max(run.budget, 1)
        return min(2000, 20_000_000 // budget, 400_000 // run.space.dimension)

    @property
    def uses_model(self) -> bool:
        most = self.model_trials  # each objective has a model, so they end sooner
        return self.run.learned < (most if self.run.front is None else min(most, 500))

    def offer(self, x: Floats, scores: Scores) -> bool:
        """Returns whether one of them beats the incumbent.

        One that only ties takes its place too, so that the search drifts across a plateau.
        """
        best = scores.argmin()
        improved = bool(scores[best] < self.best_score)
        if improved or scores[best] == self.best_score != ranking.FAILED:
            self.best_x, self.best_score = x[best].copy(), scores[best]
        if self.believed is not None:
            self.best_x = self.believed
        return improved


class Move(Stateful):
    """One way of choosing points. It gets back the proposals that have one of its ``roles``."""

    roles: tuple[str, ...]

    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.run = shared.run
        self.history = shared.model.history
        self.space, self.settings = shared.run.space, shared.run.settings

    def propose(self, request: Request) -> Proposal | None:
        """None passes the turn on."""
        raise NotImplementedError

    def claim(self, proposal: Proposal) -> None:
        """Its proposal is out for evaluation."""

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        """The results of its own proposal, and whether they improved the incumbent."""

    def notice(self, role: str, x: Floats, scores: Scores, improved: bool) -> None:
        """The results of another move, or of none."""

    def confine(self, reach: Reach) -> None:
        """Asks now fix other coordinates than before."""
