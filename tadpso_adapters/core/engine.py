"""Runs a strategy on positions, and keeps what outlives it: the counts and the best point."""

import math
import os
import zlib
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core import presets
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import ORPHAN, Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.novelty import Novelty
from tadpso_adapters.core.space.positions import Space


class Options(NamedTuple):
    algorithm: str
    preset: str
    budget: int | None
    entropy: Any  # the seed, or what was drawn for want of one
    settings: dict[str, Any]  # those that the user gave


class Record(Stateful):
    """The count of results, and the best of them."""

    saved = "count best_at best_value best_x best_score"

    def __init__(self) -> None:
        self.count = self.best_at = 0
        self.best_value = math.nan
        self.best_x: Floats | None = None
        self.best_score = np.complex128(ranking.FAILED)

    def note(self, x: Floats, values: Floats, scores: Scores) -> None:
        best = scores.argmin()
        if scores[best] < self.best_score or self.best_x is None:
            self.best_x, self.best_score = x[best].copy(), scores[best]
            self.best_value, self.best_at = float(values[best]), self.count + int(best) + 1
        self.count += len(x)


class Engine:
    def __init__(self, space: Space, options: Options) -> None:
        algorithm, preset, budget, entropy, overrides = options
        strategy, settings = presets.choose(algorithm, preset, space.dimension, budget, overrides)
        self.space = space
        self.options = options._replace(settings={n: getattr(settings, n) for n in overrides})
        self.rng = np.random.default_rng(np.random.SeedSequence(entropy))
        conditions = Conditions(space)
        self.run = Run(space, settings, budget or 0, conditions, Novelty(space, conditions))
        self.strategy = strategy(self.run, self.rng)
        self.record = Record()
        self._avoids_repeats = settings.avoid_repeats

        self.identity, self.serial = os.urandom(16), 0  # serials count what was handed out
        self.revision = presets.REVISIONS[preset]
        layout = f"{algorithm} {preset} {self.revision} {settings.layout}"
        self.signature = zlib.crc32(layout.encode() + space.table.astype("<f8").tobytes())
        self.former_signatures: list[int] = []  # of the searches that this one has replaced

    def keyed_rng(self, key: int) -> Rng:
        return np.random.default_rng(np.random.SeedSequence(self.options.entropy, spawn_key=[key]))

    def propose(self, request: Request) -> Proposal:
        proposal = self.strategy.propose(request)
        if self._avoids_repeats:
            self.run.novelty.make_new(request.rng, proposal.x)
        self.claim(proposal)
        return proposal

    def claim(self, proposal: Proposal) -> None:
        if self._avoids_repeats:
            self.run.novelty.remember(self.run.conditions.blank(proposal.x))
        if proposal.role != ORPHAN:
            self.strategy.claim(proposal)

    def release(self, proposal: Proposal) -> None:
        if proposal.role != ORPHAN:
            self.strategy.release(proposal)

    def learn(
        self, proposal: Proposal, evaluated: Floats | None, values: Floats, scores: Scores
    ) -> None:
        x = proposal.x if evaluated is None else self._complete(evaluated, proposal.x, scores)
        self.run.spent += len(x)
        self.record.note(x, values, scores)
        self.absorb(proposal, x, scores)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        if proposal.role == ORPHAN:
            self.strategy.welcome(x, scores)
        else:
            self.strategy.absorb(proposal, x, scores)

    def learn_unasked(self, evaluated: Floats, values: Floats, scores: Scores) -> None:
        x = self._complete(evaluated, self.space.snap(self.space.centre), scores)
        self.record.note(x, values, scores)
        self.strategy.welcome(x, scores)

    def remembered(self) -> tuple[Floats, Scores]:
        """What the strategy remembers, and the best point if that is not among it."""
        (x, scores), record = self.strategy.remembered(), self.record
        if record.best_x is None or (scores <= record.best_score).any():
            return x.copy(), scores.copy()
        return np.vstack([x, record.best_x]), np.append(scores, record.best_score)

    def _complete(self, evaluated: Floats, fallback: Floats, scores: Scores) -> Floats:
        """Records evaluated positions, and fills their unused coordinates."""
        if self._avoids_repeats:
            self.run.novelty.remember(evaluated)
        unused = np.isnan(evaluated)
        x = np.where(unused, fallback, evaluated)
        self.run.conditions.learn(x, unused, scores == ranking.FAILED)
        return x
