"""Optuna samplers, each at its defaults, driven through a real study."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import optuna

from benchmarks.cases import NSGA2
from benchmarks.competitors.entry import AUTO, Competitor, Contest, Entry, FrontContest
from benchmarks.competitors.versions import package_version, preset_version, source_version
from benchmarks.conditions import run_study, steps, transfer
from benchmarks.conditions.timed import seconds_of
from benchmarks.problems.problem import SECONDS

BUILT_IN = {
    "TPE": "TPESampler",
    "CMA-ES": "CmaEsSampler",
    "GP": "GPSampler",
    NSGA2: "NSGAIISampler",
    "QMC": "QMCSampler",
    "Random": "RandomSampler",
}
_KEYWORDS = {"studies": "source_studies", "trials": "source_trials", "enqueued": None}
MakeSampler = Callable[..., Any]  # of a seed, a budget and further keywords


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
    make, version = (_foreign if is_foreign else _ours)(entry._replace(options=options))
    if keyword := _KEYWORDS.get(sources):
        make(0, 1, **{keyword: None})  # a sampler that takes no sources fails now
    if pruner == "ours" and is_foreign:
        version += f"; {preset_version('auto')}"
    return Competitor(partial(_run, make, sources, pruner), version, partial(_run_front, make))


def _ours(entry: Entry) -> tuple[MakeSampler, str]:
    from tadpso_adapters import TADPSOSampler

    options = entry.swarm_options

    def make(seed: int, budget: int, **more: Any) -> Any:
        # The default competes as people use it: told no budget. The paper always has one.
        n_trials = None if entry.name == AUTO else budget
        return TADPSOSampler(**{"seed": seed, "n_trials": n_trials, **options, **more})

    make(0, 1)  # a wrong name or option fails now, not in each run
    return make, preset_version(options.get("preset", "auto"))


def _foreign(entry: Entry) -> tuple[MakeSampler, str]:
    built_in = BUILT_IN.get(entry.name)
    factory = getattr(optuna.samplers, built_in) if built_in else entry.load()

    def make(seed: int, budget: int, **more: Any) -> Any:
        seeded = {"seed": seed} if "seed" in inspect.signature(factory).parameters else {}
        return factory(**{**seeded, **entry.options, **more})

    return make, package_version("optuna") if built_in else source_version(entry.module)


def _run(make_sampler: MakeSampler, sources: str | None, pruner: str, contest: Contest) -> None:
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
