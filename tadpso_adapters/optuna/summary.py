"""A study's findings, in its own names, trial numbers and directions."""

from collections.abc import Iterable
from numbers import Integral
from typing import Protocol

from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis import findings
from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.optuna.experience import recognised
from tadpso_adapters.optuna.internals import first_enqueued
from tadpso_adapters.optuna.translator import Translator
from tadpso_adapters.optuna.trials import read_trials, signs_of
from tadpso_adapters.reporting.facts import Counts
from tadpso_adapters.reporting.summary import Summary


class FittedSearch(Protocol):
    """An ``OptunaSearchCV`` after its ``fit``."""

    study_: Study


def summarize(
    study: Study | FittedSearch,
    *,
    baseline: int | FrozenTrial | None = None,
    trials: Iterable[FrozenTrial | int] | None = None,
    seed: int | None = 0,
) -> Summary:
    """What a study found: what matters, what to widen, and how far to trust its best trial.

    Args:
        study: Of any sampler, with any directions, constraints and conditional parameters. It is
            only read, and may still be running. A fitted ``OptunaSearchCV`` stands for its study.
        baseline: The trial, or its number, against which the gain of tuning is measured. By
            default it is the first that was enqueued, so enqueue your defaults.
        trials: Only these trials of the study, or their numbers.
        seed: For the points at which the model is read. ``None`` draws new ones each time.

    Returns:
        A ``Summary``. Print it, show it in a notebook, plot it, or read its attributes.

    Raises:
        TypeError: ``study`` is not an Optuna study.
        ValueError: ``baseline`` or ``trials`` names a trial that the study lacks, the baseline
            is not complete, or the search is not fitted.

    See Also:
        ImportanceEvaluator: The same importances, for Optuna's own functions and plots.

    Notes:
        The findings come from Gaussian processes [1] of the trials that ran to their end. A
        learning curve that was cut short gets no forecast. It takes ten trials, of which eight ran
        to their end. A smaller study, or one whose values are flat or only noise, gets a sentence
        that says so. ``docs/summary.md`` has the methods.

    References:
        [1] C. E. Rasmussen and C. K. I. Williams, "Gaussian Processes for Machine Learning", 2006.

    Examples:
        >>> import optuna
        >>> from tadpso_adapters.optuna import TADPSOSampler, summarize
        >>> def objective(trial):
        ...     trial.suggest_float("idle", 0, 1)
        ...     return 1 / trial.suggest_int("trees", 10, 100)
        >>> study = optuna.create_study(sampler=TADPSOSampler(seed=0))
        >>> study.optimize(objective, n_trials=20)
        >>> summary = summarize(study)
        >>> list(summary.importances), summary.edges, summary.ranges
        (['trees', 'idle'], {'trees': 'high'}, {'trees': (10, 190)})
    """
    study = _study_of(study)
    stored = {trial.number: trial for trial in study.get_trials(deepcopy=False)}
    chosen = list(stored.values()) if trials is None else _subset(stored, trials)
    finished = [t for t in chosen if t.state.is_finished()]
    signs = signs_of(study)
    reference = first_enqueued(finished) if baseline is None else _named_baseline(stored, baseline)
    count = len(signs)
    space, table = read_trials(finished, signs)
    translator = Translator(finished, space, table, reference)
    labels = study.metric_names or [f"objective {index}" for index in range(count)]
    objectives = [
        translator.objective(label, index, sign, findings.analyse(table, index, seed))
        for index, (label, sign) in enumerate(zip(labels, signs, strict=True))
    ]
    counts = Counts(
        complete=int(table.complete.sum()),
        pruned=int(table.pruned.sum()),
        failed=int((table.failed & ~table.pruned).sum()),
        infeasible=int((table.complete & ~table.eligible).sum()),
        estimated=int((table.pruned & table.valued).sum()),
        unfinished=len(chosen) - len(finished),
    )
    return Summary(
        name=study.study_name,
        counts=counts,
        objectives=objectives,
        front=translator.numbers(findings.pareto_front(table)) if count > 1 else [],
        failures=[translator.region(rule) for rule in findings.failure_rules(table, seed)],
        diverged=int(table.diverged.sum()),
        has_metric_names=study.metric_names is not None,
        widths=translator.widths(),
        blind_spots=translator.blind_spots(),
        scales=translator.scales(),
        recognised=recognised(finished),
    )


def _study_of(given: Study | FittedSearch) -> Study:
    if isinstance(study := getattr(given, "study_", given), Study):
        return study
    if hasattr(given, "param_distributions") and hasattr(given, "study"):
        raise ValueError("this search has no trials yet: call its fit first")
    raise TypeError(f"study must be an optuna.Study or a fitted OptunaSearchCV, not {given!r:.80}")


def _subset(
    stored: dict[int, FrozenTrial], trials: Iterable[FrozenTrial | int]
) -> list[FrozenTrial]:
    if isinstance(trials, str) or not isinstance(trials, Iterable):
        raise TypeError(
            f"trials must be a list of the study's trials or numbers, not {trials!r:.80}"
        )
    numbers = {_find(stored, "trials", trial).number for trial in trials}
    return [stored[number] for number in sorted(numbers)]


def _find(stored: dict[int, FrozenTrial], name: str, trial: FrozenTrial | int) -> FrozenTrial:
    if not isinstance(trial, (FrozenTrial, Integral)):
        raise TypeError(f"{name} needs a trial of the study or its number, not {trial!r:.80}")
    number = trial.number if isinstance(trial, FrozenTrial) else whole_number(name, trial, 0)
    if number not in stored:
        raise ValueError(f"{name}: the study has no trial {number}")
    if isinstance(trial, FrozenTrial) and trial.state.is_finished():
        own = stored[number]
        if (own.state, own.values, set(own.params)) != (
            trial.state,
            trial.values,
            set(trial.params),
        ):
            raise ValueError(f"{name}: that trial {number} is of another study")
    return stored[number]


def _named_baseline(stored: dict[int, FrozenTrial], baseline: FrozenTrial | int) -> FrozenTrial:
    trial = _find(stored, "baseline", baseline)
    if trial.state != TrialState.COMPLETE:
        raise ValueError(
            f"baseline: trial {trial.number} has no final value: it is {trial.state.name}"
        )
    return trial
