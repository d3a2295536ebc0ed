"""The default preset: which move has the next turn.

A search lists its moves. Each ask goes down the list, and the first move that proposes has it.
"""

import numpy as np

from tadpso_adapters.core.auto.evaluated.front_variation import FEW_MEMBERS, FrontVariation
from tadpso_adapters.core.auto.evaluated.orthogonal_learning import OrthogonalLearning
from tadpso_adapters.core.auto.evaluated.restarts import RestartedCma
from tadpso_adapters.core.auto.guided.front_search import GuidedFront
from tadpso_adapters.core.auto.guided.global_search import GlobalSearch
from tadpso_adapters.core.auto.guided.initial_design import InitialDesign
from tadpso_adapters.core.auto.guided.local_search import LocalSearch
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.auto.travel_limit import TravelLimit
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes
from tadpso_adapters.core.contract.proposal import ORPHAN, Proposal
from tadpso_adapters.core.contract.strategy import Request, Run, Strategy
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.acquisition import BELIEVED
from tadpso_adapters.core.surrogate.recommendation import recommended


class DefaultSearch(Strategy):
    settings: AutoSettings
    saved = "_shared _limit"
    has_model = True

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng)
        self._shared = Shared(run)
        self._limit = TravelLimit(run.space)
        self._history = self._shared.model.history
        self._moves = self._list_moves(self._shared, rng)
        self._owners = {role: move for move in self._moves for role in move.roles}

    def _list_moves(self, shared: Shared, rng: Rng) -> list[Move]:
        design = InitialDesign(shared)
        main = OrthogonalLearning(shared, rng)
        local = LocalSearch(shared, design.spread)
        return [
            design,  # until there is something to fit
            GlobalSearch(shared, local),  # main population, on the model: a share that decays
            local,  # auxiliary population, on the model: the rest of the first stage
            main,  # main population, on real evaluations: a share that decays
            RestartedCma(shared, local, main),  # auxiliary population: all the rest
        ]

    def propose(self, request: Request) -> Proposal:
        with one_thread:
            proposal = next(filter(None, (move.propose(request) for move in self._moves)))
        self._limit.hold(request.rng, proposal.x)
        return proposal

    def claim(self, proposal: Proposal) -> None:
        if self._keeps_history:
            self._history.expect(proposal.x)
            self._shared.model.adopt(proposal.data)
        self._owners[proposal.role].claim(proposal)

    def follow(self, proposal: Proposal, curve: Curve) -> None:
        self._history.follow(proposal.x[0], curve)

    def release(self, proposal: Proposal) -> None:
        self._history.forget(proposal.x)

    def observe(self, x: Floats, outcomes: Outcomes, proposed: Floats) -> Scores:
        if self._keeps_history:
            self._history.add(x, outcomes, proposed)
        return self._history.in_own_units(outcomes)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        improved = self._shared.offer(x, scores)
        owner = self._owners.get(proposal.role)
        if owner:
            self._limit.note(scores, self._shared.best_x)
            owner.absorb(proposal, x, scores, improved)
        elif improved:
            self._limit.allow(self._shared.best_x)
        for move in self._moves:
            if move is not owner:
                move.notice(proposal.role, x, scores, improved)

    def welcome(self, x: Floats, scores: Scores) -> None:
        self.absorb(Proposal(ORPHAN, x, {}), x, scores)

    def confine(self, fixed: Floats) -> None:
        reach = Reach(fixed)
        shared = self._shared
        history = self._history
        if not reach.holds(shared.best_x[None])[0]:
            shared.best_x = reach.pin(shared.best_x)
            shared.best_score = ranking.NO_SCORE
        if len(history.x):
            scores = history.in_own_units(history.outcomes)
            shared.offer(history.x, np.where(reach.holds(history.x), scores, ranking.FAILED))
        shared.fixed = fixed
        for move in self._moves:
            move.confine(reach)

    def remembered(self) -> tuple[Floats, Outcomes]:
        return self._history.x, self._history.outcomes

    def state(self) -> State:
        return super().state() | {"moves": [move.state() for move in self._moves]}

    def load(self, state: State) -> None:
        super().load(state)
        for move, own in zip(self._moves, state["moves"], strict=True):
            move.load(own)

    @property
    def _keeps_history(self) -> bool:
        return self._shared.is_first_stage or self._shared.uses_model


class NoisySearch(DefaultSearch):
    """Under declared noise the incumbent is the point believed best, and not the luckiest."""

    unread = ("acceleration", "random_factor", "restarts", "adaptive_share", "main_share")

    def _list_moves(self, shared: Shared, rng: Rng) -> list[Move]:
        design = InitialDesign(shared)
        local = LocalSearch(shared, design.spread)
        self._cma = RestartedCma(shared, local, OrthogonalLearning(shared, rng))
        return [design, GlobalSearch(shared, local), local, self._cma]

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        shared = self._shared
        shared.believed = (
            proposal.data[BELIEVED][0] if BELIEVED in proposal.data else shared.believed
        )
        super().absorb(proposal, x, scores)
        if not shared.is_first_stage:
            self._limit.allow(self._cma.current.best_x)

    def recommend(self) -> Floats | None:
        shared = self._shared
        reach = Reach(self._shared.fixed)
        if not shared.is_first_stage:
            return reach.pin(self._cma.current.best_x)
        return recommended(shared.model, shared.best_x, reach)


class FrontSearch(DefaultSearch):
    """With several objectives the front leads both populations."""

    unread = (*NoisySearch.unread, "particle_trials", "local_moves", "correlations")

    def _list_moves(self, shared: Shared, rng: Rng) -> list[Move]:
        variation = FrontVariation(shared)
        return [InitialDesign(shared), GuidedFront(shared, variation), variation]

    @property
    def _keeps_history(self) -> bool:
        assert self.run.front is not None
        counts = len(self.run.front.x), len(self._history.x) // 5
        return self._shared.uses_model or min(counts) < FEW_MEMBERS
