"""When to stop a training: once its remaining steps are worth less than those of a fresh one.

If all steps were equally likely to bring the best result, the next R steps after T would bring it
with a chance of R / (T + R): the law of records (Rényi, 1962). A training is stopped when its own
chance to beat the best is below that.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.curves.model import MOST_CUT, MOST_WHOLE, CurveModel, chance_below
from tadpso_adapters.core.curves.reading import best_so_far
from tadpso_adapters.core.curves.training import DIVERGED, Training, best_and_latest

# The share of a fresh training's chance that is enough to go on. It is below 1 since early steps
# are the likeliest to have brought a record, and since a whole curve teaches most.
_ENOUGH = 0.6


class StoppingRule:
    """Decides from the trainings that have ended, in their order, and from nothing else."""

    def __init__(self, ended: Sequence[Training], forgotten: float = 0.0) -> None:
        """``forgotten`` counts the reports of earlier trainings that are not among ``ended``."""
        whole = best_and_latest([training for training in ended if training.is_whole], MOST_WHOLE)
        self._has_best = any(training.is_feasible for training in whole)
        self.known = [*whole, *[t for t in ended if not t.is_whole][-MOST_CUT:]]
        self._spent = forgotten + sum(training.reports for training in ended)

    def extended(self, training: Training) -> "StoppingRule":
        """The rule once one more training has ended. Its memory is bounded."""
        return StoppingRule([*self.known, training], self._forgotten)

    def state(self) -> State:
        return {"ended": [tuple(t) for t in self.known], "forgotten": self._forgotten}

    @classmethod
    def loaded(cls, state: State) -> "StoppingRule":
        return cls([Training(*fields) for fields in state["ended"]], state["forgotten"])

    def moved(self, move: Callable[[Floats], Floats]) -> "StoppingRule":
        """The same rule for points in other coordinates."""
        return StoppingRule([t._replace(point=move(t.point)) for t in self.known], self._forgotten)

    @property
    def _forgotten(self) -> float:
        return self._spent - sum(training.reports for training in self.known)

    @cached_property
    def _model(self) -> CurveModel:
        with one_thread:
            return CurveModel(self.known)

    @with_default_errors
    def stops(self, training: Training) -> bool:
        if not self._has_best or not (model := self._model).reading.predicts:
            return False
        time = model.clock.length(training)
        remaining = training.reports * (model.expected_length(time) / time - 1)
        if not remaining >= 0.5:  # it has finished, or there is nothing to compare it with
            return False
        if model.reading.statistic is best_so_far and training.values.min() < model.best:
            return False
        if (training.values[-2:] == DIVERGED).all() and len(training.values) > 1:
            return True
        if model.leads(training):
            return False
        chance = float(chance_below(0.0, model.forecast(training))[0])
        return chance < _ENOUGH * remaining / (self._spent + remaining)
