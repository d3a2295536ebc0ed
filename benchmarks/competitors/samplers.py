"""Optuna samplers on tuning tasks and fronts, with pruners, costs and earlier studies."""

from functools import partial
from typing import Any

import optuna

from benchmarks.cases import NOISY
from benchmarks.competitors.entry import Competitor, Contest, FrontContest
from benchmarks.conditions import run_study, steps, transfer
from benchmarks.conditions.timed import seconds_of
from benchmarks.problems.problem import SECONDS
from tadpso_adapters.comparison.cases import PLAIN
from tadpso_adapters.comparison.competitors.entry import Entry
from tadpso_adapters.comparison.competitors.samplers import BUILT_IN, MakeSampler, find_sampler, run
from tadpso_adapters.comparison.competitors.versions import preset_version

_KEYWORDS = {"studies": "source_studies", "trials": "source_trials", "enqueued": None}


def competitor(entry: Entry) -> Competitor:
    """``sources``, ``pruner`` and ``cost=seconds`` stand for things that a name cannot hold."""
    options = dict(entry.options)
    sources = options.pop("sources", None)
    if sources is not None and sources not in list(_KEYWORDS):
        raise ValueError(f"sources must be {', '.join(_KEYWORDS)}, not {sources!r}")
    pruner = options.pop("pruner", "none")
    if pruner not in list(steps.PRUNERS):
        raise ValueError(f"pruner must be {', '.join(steps.PRUNERS)}, not {pruner!r}")
    if options.get("cost") == SECONDS:
        options["cost"] = seconds_of
    is_foreign = entry.name in BUILT_IN or entry.is_import_path
    if not is_foreign:  # these plans measure the search, and some of their tables are sources
        options.setdefault("experience", None)
    make, version = find_sampler(entry._replace(options=options))
    if keyword := _KEYWORDS.get(sources):
        make(0, 1, **{keyword: None})  # a sampler that takes no sources fails now
    if pruner == "ours" and is_foreign:
        version += f"; {preset_version('auto')}"
    return Competitor(
        partial(_run, make, sources, pruner), version, "optuna", run_front=partial(_run_front, make)
    )


def _run(make_sampler: MakeSampler, sources: str | None, pruner: str, contest: Contest) -> None:
    if contest.problem.box and not contest.constraints and contest.case.condition in (PLAIN, NOISY):
        run(make_sampler, contest)
        return
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    case, studies = contest.case, transfer.source_studies(contest.case)
    if contest.problem.stepwise:
        steps.run_in_steps(make_sampler(case.algorithm_seed, case.budget), pruner, contest)
        return
    given: dict[str, Any] = {}
    if studies and sources == "studies":
        given = {"source_studies": studies}
    elif studies and sources == "trials":
        given = {"source_trials": transfer.numeric_trials(studies)}
    enqueued = transfer.best_params(studies) if sources == "enqueued" else []
    run_study(make_sampler(case.algorithm_seed, case.budget, **given), contest, enqueued)


def _run_front(make_sampler: MakeSampler, contest: FrontContest) -> None:
    case, problem, meter = contest
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = make_sampler(case.algorithm_seed, case.budget)
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * problem.objectives)
    while True:  # the meter ends it
        trial = study.ask()
        values, constraints = problem.objective(trial)
        for index, value in enumerate(constraints.tolist()):
            trial.set_constraint(str(index), value)
        meter.record_points(values[None], constraints[None])
        study.tell(trial, values.tolist())
