"""Runs a strategy on positions, and keeps what outlives it: the counts and the best point."""

import math
import os
import zlib
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.front import Archive
from tadpso_adapters.core.contract.outcomes import Curve, EarlierStudy, Outcomes
from tadpso_adapters.core.contract.proposal import ORPHAN, VIOLATION, Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.curves.stopping import StoppingRule
from tadpso_adapters.core.curves.training import Parameters, Training
from tadpso_adapters.core.engine import presets
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.novelty import Novelty
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.noisy_model import NoisyModel
from tadpso_adapters.core.variant import Variant

_LASTING = 3  # asks in a row that fix the same values, after which the search settles there


class Options(NamedTuple):
    algorithm: str | Variant
    preset: str
    budget: int | None
    entropy: Any  # the seed, or what was drawn for want of one
    settings: dict[str, Any]  # those that the user gave
    objectives: int = 1
    noisy: bool = False
    parallel: int = 1
    x0: Floats | None = None
    sigma: Floats | None = None
    earlier: tuple[tuple[Any, ...], ...] = ()  # the fields of each EarlierStudy
    init: Floats | None = None


class Record(Stateful):
    """The count of results, and the best of them."""

    saved = "count best_at best_value best_x best_score"

    def __init__(self) -> None:
        self.count = self.best_at = 0
        self.best_value = math.nan
        self.best_x: Floats | None = None
        self.best_score = ranking.NO_SCORE

    def note(self, x: Floats, outcomes: Outcomes) -> None:
        scores = outcomes.scores
        best = int(scores.argmin())
        if (score := scores[best]) < self.best_score or self.best_x is None:
            self.best_x, self.best_score = x[best].copy(), score
            self.best_value, self.best_at = outcomes.values.item(best, 0), self.count + best + 1
        self.count += len(x)


class Confinement(Stateful):
    """Follows what asks fix. One odd ask must not upset the search, but a lasting change must."""

    saved = "_latest _streak _adopted"

    def __init__(self) -> None:
        self._latest = self._adopted = b""
        self._streak = 0

    @property
    def fixed(self) -> Floats | None:
        return np.frombuffer(self._adopted) if self._adopted else None

    def has_changed(self, fixed: Floats | None) -> bool:
        if fixed is None and not (self._latest or self._adopted):
            return False
        key = b"" if fixed is None else fixed.tobytes()
        self._latest, self._streak = key, self._streak * (key == self._latest) + 1
        if key == self._adopted or self._streak < _LASTING:
            return False
        self._adopted = key
        return True


class Engine:
    @with_default_errors
    def __init__(self, space: Space, options: Options, given: Collection[str] = ()) -> None:
        algorithm, preset, budget, entropy, overrides, objectives, noisy, *_ = options
        strategy, settings = presets.choose(
            algorithm, preset, space, budget, overrides, objectives, noisy, given
        )
        self.space = space
        checked = {name: getattr(settings, name) for name in overrides}
        self.options = options._replace(settings=checked)
        self.rng = np.random.default_rng(np.random.SeedSequence(entropy))
        conditions = Conditions(space)
        unknown = np.full(space.dimension, np.nan)
        self.run = Run(
            space,
            settings,
            budget or 0,
            conditions,
            Novelty(space, conditions),
            front=Archive(space.dimension, objectives) if objectives > 1 else None,
            noisy=noisy,
            parallel=options.parallel,
            start=unknown if options.x0 is None else space.encode(options.x0, 1)[0],
            spread=unknown if options.sigma is None else space.free_part(options.sigma),
            earlier=tuple(map(EarlierStudy._make, options.earlier)),
            init=np.empty((0, space.dimension))
            if options.init is None
            else space.encode(options.init),
        )
        self.strategy = strategy(self.run, self.rng)
        # Tells luck from merit for a strategy that has no model of its own.
        needs_referee = noisy and objectives == 1 and not self.strategy.has_model
        self.referee = NoisyModel(self.run, learns=True) if needs_referee else None
        self.confinement = Confinement()
        self.record = Record()
        self.stopping = StoppingRule([], Parameters.of(space))
        self._avoids_repeats = settings.avoid_repeats

        self.identity, self.serial = os.urandom(16), 0  # serials count what was handed out
        self.revision = presets.revision(algorithm, preset)
        layout = f"{presets.label(algorithm)} {preset} {self.revision} {settings.layout}"
        if objectives > 1 or noisy:
            layout += f" {objectives} {noisy}"
        self.signature = zlib.crc32(layout.encode() + space.table.astype("<f8").tobytes())
        self.former_signatures: list[int] = []  # of the searches that this one has replaced
        self.equal_signatures: list[int] = []  # of this search, as earlier releases signed it

    def extend_budget(self, evaluations: int | None) -> None:
        """So many more are planned, if known. The populations and their schedules stay the same."""
        run, settings = self.run, self.run.settings
        run.budget = 0 if evaluations is None else run.spent + evaluations
        kept = self.options.settings | {"size": settings.size, "horizon": settings.horizon}
        self.options = self.options._replace(budget=run.budget or None, settings=kept)

    def keyed_rng(self, key: int) -> Rng:
        return np.random.default_rng(np.random.SeedSequence(self.options.entropy, spawn_key=[key]))

    @with_default_errors
    def propose(self, request: Request) -> Proposal:
        proposal = self.strategy.propose(request)
        reach = request.reach
        if reach.fixed is not None:
            proposal.x[:] = reach.pin(proposal.x)
            proposal.data["fixed"] = np.tile(reach.fixed, (len(proposal.x), 1))
        missed = {} if reach.constraint is None else self._repair(proposal.x, request)
        if self._avoids_repeats:
            self.run.novelty.make_new(request.rng, proposal.x, reach)
        if missed:  # what took the place of a repeat is allowed
            proposal.data[VIOLATION] = np.array([missed.get(x.tobytes(), 0.0) for x in proposal.x])
        self._take_on(proposal)
        return proposal

    def _repair(self, positions: Floats, request: Request) -> dict[bytes, float]:
        """Moves them to where the constraint holds. Returns the violations where that failed."""
        reach, missed = request.reach, {}
        for x in positions:
            if not reach.allows(x):
                x[:] = reach.repair(self.space, request.rng, x, self.record.best_x)
                if violation := reach.violation(x):
                    missed[x.tobytes()] = violation
        return missed

    def claim(self, proposal: Proposal) -> None:
        if self._avoids_repeats:
            self.run.novelty.remember(self.run.conditions.blank(proposal.x))
        if proposal.role != ORPHAN:
            self._take_on(proposal)

    def _take_on(self, proposal: Proposal) -> None:
        self.strategy.claim(proposal)
        fixed = proposal.data["fixed"][0] if "fixed" in proposal.data else None
        if self.confinement.has_changed(fixed):
            self.strategy.confine(np.full(self.space.dimension, np.nan) if fixed is None else fixed)

    def release(self, proposal: Proposal) -> None:
        if proposal.role != ORPHAN:
            self.strategy.release(proposal)

    @with_default_errors
    def learn(self, proposal: Proposal, evaluated: Floats | None, outcomes: Outcomes) -> None:
        x = proposal.x if evaluated is None else self._complete(evaluated, proposal.x, outcomes)
        self._spend(outcomes)
        self.absorb(proposal, x, self._note(x, outcomes))

    def absorb(self, proposal: Proposal, x: Floats, outcomes: Outcomes) -> None:
        scores = self.strategy.observe(x, outcomes, proposal.x)
        if proposal.role == ORPHAN:
            self.strategy.welcome(x, scores)
        else:
            self.strategy.absorb(proposal, x, scores)
        if self.referee is not None:
            self.referee.history.add(x, outcomes, x)

    @with_default_errors
    def recommend(self, start: Floats | None = None) -> Floats | None:
        """The position believed best under noise, or None to go by the best value seen."""
        if not self.options.noisy or (best := self.record.best_x) is None:
            return None
        if self.referee is None:
            return self.strategy.recommend(start)
        return self.referee.recommended(best, Reach(self.confinement.fixed), start)

    @with_default_errors
    def learn_unasked(self, evaluated: Floats, outcomes: Outcomes, spent: bool) -> None:
        x = self._complete(evaluated, self.space.snap(self.space.centre), outcomes)
        if spent:
            self._spend(outcomes)
        self.absorb(Proposal(ORPHAN, x, {}), x, self._note(x, outcomes))

    def remembered(self) -> tuple[Floats, Outcomes]:
        """What the strategy remembers, and the best points if they are not among it."""
        (x, outcomes) = self.strategy.remembered()
        record = self.record
        front = self.run.front
        if front is not None:
            best_x, best = front.members()
            if outcomes.values.shape[1] == 1:  # it knows standings, not values
                return best_x, best
            missing = ~np.isin(best.values[:, 0], outcomes.values[:, 0])
            return np.vstack([x, best_x[missing]]), outcomes.joined(best.take(missing))
        if record.best_x is None or (outcomes.scores <= record.best_score).any():
            return x.copy(), outcomes
        best = Outcomes.of_scores(np.array([record.best_score]))
        return np.vstack([x, record.best_x]), outcomes.joined(best)

    def _spend(self, outcomes: Outcomes) -> None:
        self.run.spent += len(outcomes.scores)
        self.run.failed += ranking.count_failed(outcomes.scores)
        if outcomes.curves:
            self.run.stopped += int(ranking.were_stopped(outcomes.scores).sum())

    def _note(self, x: Floats, outcomes: Outcomes) -> Outcomes:
        if self.run.front is not None:
            outcomes = outcomes._replace(scores=self.run.front.add(x, outcomes))
        if outcomes.curves and (curve := outcomes.curves[0]) and curve[2]:
            self._note_training(x, curve, outcomes)
        self.record.note(x, outcomes)
        return outcomes

    def _note_training(self, x: Floats, curve: Curve, outcomes: Outcomes) -> None:
        if (score := outcomes.scores[0]) != ranking.FAILED:
            # Of an infeasible one it is not known whether it was stopped, so it counts as cut.
            final = outcomes.values.item(0) if ranking.is_feasible(score) else math.nan
            training = Training(*curve[:2], self.space.decode(x)[0], final)
            self.stopping = self.stopping.extended(training)

    def _complete(self, evaluated: Floats, fallback: Floats, outcomes: Outcomes) -> Floats:
        """Records evaluated positions, and fills their unused coordinates."""
        if self._avoids_repeats:
            self.run.novelty.remember(evaluated)
        unused = np.isnan(evaluated)
        x = np.where(unused, fallback, evaluated)
        self.run.conditions.learn(x, unused, outcomes.scores == ranking.FAILED)
        return x
