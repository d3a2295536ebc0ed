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
    """The model, and the incumbent: the best point so far."""

    saved = "model best_x best_score believed"

    def __init__(self, run: Run[AutoSettings], model: Model) -> None:
        self.run, self.model = run, model
        self.best_x, self.best_score = run.space.centre, ranking.NO_SCORE
        self.believed: Floats | None = None  # if given, it takes the place of the luckiest point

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

    def confine(self, reach: Reach) -> None:
        """The incumbent becomes the best point that asks can still reach."""
        history = self.model.history
        if not reach.holds(self.best_x[None])[0]:
            self.best_x, self.best_score = reach.pin(self.best_x), ranking.NO_SCORE
        if len(history.x):
            scores = history.in_own_units(history.outcomes).copy()
            scores[~reach.holds(history.x)] = ranking.FAILED
            self.offer(history.x, scores)


class Move(Stateful):
    """Says where to go once it has the turn. It gets back the proposals of its ``roles``."""

    roles: tuple[str, ...]

    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.run = shared.run
        self.history = shared.model.history
        self.space, self.settings = shared.run.space, shared.run.settings

    def propose(self, request: Request) -> Proposal:
        raise NotImplementedError

    def claim(self, proposal: Proposal) -> None:
        """Its proposal is out for evaluation."""

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        """The results of its own proposal, and whether they improved the incumbent."""

    def confine(self, reach: Reach) -> None:
        """Asks now fix other coordinates than before."""
