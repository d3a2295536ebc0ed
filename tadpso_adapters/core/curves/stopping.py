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
from tadpso_adapters.core.curves.model import CurveModel, stage_at
from tadpso_adapters.core.curves.reading import best_so_far
from tadpso_adapters.core.curves.regression import LOGISTIC_SCALE
from tadpso_adapters.core.curves.training import DIVERGED, Parameters, Training, witnesses

STARTUP_TRIALS = 3
_ENOUGH = 0.07  # expected improvement, in the warp's units; chosen on the development tables
# These trials, counted from 0, are never stopped for their forecast. So a belief that stops every
# curve of some shape can be proved wrong, as by the bracket of Hyperband that stops nothing.
_SPARED = frozenset(10 * 3**power for power in range(20))
_COMPARED = 100  # reports that tell one curve from another
_JUST_BEFORE = 1 - 1e-9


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


class _Verdict(NamedTuple):
    """The latest one. It holds for a curve that goes on from these reports, within the stage."""

    moment: tuple[int, bytes] | None  # the stage and the point
    reports: bytes
    hopeless_until: float


class StoppingRule:
    """Decides from the whole trainings, in their order, and from nothing else."""

    def __init__(self, ended: Sequence[Training], parameters: Parameters) -> None:
        self.parameters = parameters
        self.known = witnesses(ended, parameters)
        self._verdict = _Verdict(None, b"", 0)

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
        model = self._model
        time = model.time(training)
        if not time < model.longest:  # NaN too
            return False
        # A curve is judged once in each stage, so most calls need no forecast.
        moment = stage_at(time), training.point.tobytes()
        reports = training.values[:_COMPARED].tobytes()
        if (verdict := self._verdict).moment != moment or not reports.startswith(verdict.reports):
            verdict = self._verdict = _Verdict(moment, reports, self._hopeless_until(training))
        return time < verdict.hopeless_until and not self._has_won(training)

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
        if reading.statistic is not best_so_far:
            return False
        return reading.level(training.values[training.is_measured]) < self._model.best

    def _hopeless_until(self, training: Training) -> float:
        """Zero if it should go on, and otherwise the time at which the longest like it ended.

        It is hopeless if its expected improvement on the best value is below a bar. The bar is low
        at first, when one more stage costs little and shows much, and again near the end, when
        little is left to save.
        """
        model = self._model
        if not self.parameters.choices(training) <= self._finished_choices:
            return 0
        if not (standing := model.standing(training)) or not (ends := model.lengths(standing)):
            return 0
        if math.isnan(standing.slope) and model.lag(standing) <= 0:  # a tie at the start
            return 0
        mean, deviation = (part.item() for part in model.forecast([standing], [training]))
        scale, done = LOGISTIC_SCALE * deviation, standing.time * len(ends) / sum(ends)
        improvement = scale * math.log1p(math.exp(-mean / scale)) if mean > 0 else math.inf
        return max(ends) * _JUST_BEFORE * (improvement < _ENOUGH * math.sqrt(done) * (1 - done))


def _pauses(is_measured: Mask) -> Floats:
    """The reports without a number before each that has one, and at the end."""
    return np.diff(np.flatnonzero(np.r_[True, is_measured, True])) - 1
