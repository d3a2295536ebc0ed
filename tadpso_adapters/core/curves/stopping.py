"""When to stop a training: once it promises too little for the steps that it still needs."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.curves.model import CurveModel, Standing
from tadpso_adapters.core.curves.reading import best_so_far
from tadpso_adapters.core.curves.regression import LOGISTIC_SCALE
from tadpso_adapters.core.curves.training import DIVERGED, Parameters, Training, witnesses

STARTUP_TRIALS = 3
_ENOUGH = 0.07  # expected improvement, in the warp's units; chosen on the development tables
# These trials, counted from 0, are never stopped for their forecast. So a belief that stops every
# curve of some shape can be proved wrong, as by the bracket of Hyperband that stops nothing.
_SPARED = frozenset(10 * 3**power for power in range(20))


class Patience(NamedTuple):
    """How long the user wants nothing to be stopped."""

    n_startup_trials: int = STARTUP_TRIALS
    n_warmup_steps: int = 0

    @classmethod
    def checked(cls, n_startup_trials: int, n_warmup_steps: int) -> "Patience":
        return cls(
            whole_number("n_startup_trials", n_startup_trials, 0),
            whole_number("n_warmup_steps", n_warmup_steps, 0),
        )


class StoppingRule:
    """Decides from the whole trainings, in their order, and from nothing else."""

    def __init__(self, ended: Sequence[Training], parameters: Parameters) -> None:
        self.parameters = parameters
        self.known = witnesses(ended, parameters)
        self._latest: tuple[tuple[str, bytes], bool] | None = None

    def extended(self, training: Training) -> "StoppingRule":
        """The rule once one more training has ended. Its memory is bounded."""
        if not training.is_whole:
            return self
        return StoppingRule([*self.known, training], self.parameters)

    def state(self) -> State:
        return {"ended": [tuple(training) for training in self.known]}

    @classmethod
    def loaded(cls, state: State, parameters: Parameters) -> "StoppingRule":
        return cls([Training(*fields) for fields in state["ended"]], parameters)

    def moved(self, move: Callable[[Floats], Floats], parameters: Parameters) -> "StoppingRule":
        """The same rule for points in other coordinates."""
        return StoppingRule([t._replace(point=move(t.point)) for t in self.known], parameters)

    @with_default_errors
    def stops(self, training: Training, number: int, complete: int, patience: Patience) -> bool:
        """``number`` counts the study's trials from 0, and ``complete`` those that are complete."""
        startup = patience.n_startup_trials
        if complete < startup or len(self.known) < min(startup, STARTUP_TRIALS):
            return False
        if training.steps[-1] < patience.n_warmup_steps or not self._has_best:
            return False
        if training.values[-1] == DIVERGED:
            return self._has_diverged(training)
        if number in _SPARED or not self._model.reading.predicts:
            return False
        if (standing := self._model.standing(training)) is None:
            return False
        # A standing changes only once in each stage, and most calls end here.
        key = repr(standing), training.point.tobytes()
        if self._latest is None or self._latest[0] != key:
            self._latest = key, self._is_hopeless(training, standing)
        return self._latest[1] and self._is_behind_and_unfinished(training, standing)

    @cached_property
    def _has_best(self) -> bool:
        return any(training.is_feasible for training in self.known)

    @cached_property
    def _model(self) -> CurveModel:
        return CurveModel(self.known, self.parameters)

    @cached_property
    def _finished_choices(self) -> set[tuple[int, float]]:
        return set().union(*map(self.parameters.choices, self.known))

    @cached_property
    def _longest_pause(self) -> int:
        """Reports in a row without a number, after which a whole training went on."""
        return max(int(_pauses(training.is_measured)[:-1].max()) for training in self.known)

    def _has_diverged(self, training: Training) -> bool:
        is_measured = training.is_measured
        if _pauses(is_measured)[-1] <= 2 * self._longest_pause + 1:
            return False
        return not (is_measured.any() and self._has_won(training))

    def _has_won(self, training: Training) -> bool:
        """Whether it would beat the best trial if it ended now."""
        reading = self._model.reading
        level = reading.level(training.values[training.is_measured])
        return reading.statistic is best_so_far and level < self._model.best

    def _is_hopeless(self, training: Training, standing: Standing) -> bool:
        """Whether its expected improvement on the best value is too small to go on for.

        The bar is low at first, when one more stage costs little and shows much, and again near
        the end, when little is left to save.
        """
        done = self._model.share_done(standing)
        if math.isnan(done) or not self.parameters.choices(training) <= self._finished_choices:
            return False
        if math.isnan(standing.slope) and self._model.lag(standing) <= 0:  # a tie at the start
            return False
        mean, deviation = (part.item() for part in self._model.forecast([standing], [training]))
        scale = LOGISTIC_SCALE * deviation
        improvement = scale * np.logaddexp(0, -mean / scale)
        return bool(mean > 0 and improvement < _ENOUGH * math.sqrt(done) * (1 - done))

    def _is_behind_and_unfinished(self, training: Training, standing: Standing) -> bool:
        """By its latest report, which may have come since the stage began."""
        time = self._model.clock.length(self.parameters.in_numbers(training))
        is_unfinished = self._model.share_done(standing._replace(time=time)) < 1
        return is_unfinished and not self._has_won(training)


def _pauses(is_measured: Mask) -> Floats:
    """The reports without a number before each that has one, and at the end."""
    return np.diff(np.flatnonzero(np.r_[True, is_measured, True])) - 1
