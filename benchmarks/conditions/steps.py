"""Trainings that report each step. The budget counts steps, in units of one whole training."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import optuna

from benchmarks.competitors.entry import Contest
from benchmarks.meter import TimeMeter

ONE_STEP, UNREPORTED = "one-step", "unreported"
_FINALISTS = 3


def _ours() -> optuna.pruners.BasePruner:
    from tadpso_adapters import TADPSOPruner

    return TADPSOPruner()


PRUNERS: dict[str, Callable[[], optuna.pruners.BasePruner]] = {
    "ours": _ours,
    "median": optuna.pruners.MedianPruner,
    "hyperband": optuna.pruners.HyperbandPruner,
    "halving": optuna.pruners.SuccessiveHalvingPruner,
    **dict.fromkeys(["none", UNREPORTED, ONE_STEP], optuna.pruners.NopPruner),
}


def run_in_steps(sampler: Any, pruner: str, contest: Contest) -> None:
    name = f"arena-{contest.case.problem_seed}"  # Hyperband hashes it to choose brackets
    study = optuna.create_study(sampler=sampler, pruner=PRUNERS[pruner](), study_name=name)
    if pruner == ONE_STEP:
        _one_step_and_then_the_best(study, contest)
        return
    while True:  # the meter ends it
        training = _Training(study, contest, reports=pruner != UNREPORTED)
        while training.step():
            if training.trial.should_prune():
                training.stop()
                break
        else:
            training.finish()


def _one_step_and_then_the_best(study: optuna.Study, contest: Contest) -> None:
    """The rule of Egele et al. (2024), https://arxiv.org/abs/2404.04111. It knows the budget."""
    assert contest.problem.stepwise is not None
    count = (contest.case.budget - _FINALISTS) * contest.problem.stepwise.usual_length
    finalists: list[_Training] = []
    for _ in range(max(count, _FINALISTS)):
        finalists.append(_Training(study, contest, reports=False))
        finalists[-1].step()
        finalists.sort(key=lambda t: t.values[0] if t.values[0] < math.inf else math.inf)
        if len(finalists) > _FINALISTS:
            finalists.pop().stop()
    for training in finalists:
        while training.step():
            pass
        training.finish()


class _Training:
    def __init__(self, study: optuna.Study, contest: Contest, reports: bool) -> None:
        assert contest.problem.stepwise is not None and isinstance(contest.meter, TimeMeter)
        self._study, self._meter, self._task = study, contest.meter, contest.problem.stepwise
        self.trial = study.ask()
        self.values: list[float] = []
        self._reports = reports
        self._steps: Iterator[tuple[int, float]] = iter(self._task.reports(self.trial))

    def step(self) -> bool:
        """False once it has ended, as a training does that diverges."""
        if (report := next(self._steps, None)) is None:
            return False
        step, value = report
        self.values.append(value)
        if self._reports:
            self.trial.report(value, step)
        return math.isfinite(value)

    def stop(self) -> None:
        self._study.tell(self.trial, state=optuna.trial.TrialState.PRUNED)
        self._meter.record_trial(math.inf, self._time)

    def finish(self) -> None:
        value = self._task.result(self.trial, self.values)
        self._study.tell(self.trial, value)
        self._meter.record_trial(value, self._time)

    @property
    def _time(self) -> Fraction:
        return Fraction(len(self.values), self._task.usual_length)
