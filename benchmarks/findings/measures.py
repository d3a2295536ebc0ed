"""One function for each finding. Each yields lines of a name and a figure."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import optuna
from optuna import importance

from benchmarks.findings import advice, cases
from benchmarks.findings.bench import TRIALS, Bench, as_study
from benchmarks.findings.figures import figure, share
from benchmarks.findings.settling import is_settled
from benchmarks.findings.truth import runs, truth_of
from benchmarks.problems.problem import Floats
from tadpso_adapters.optuna import ImportanceEvaluator, summarize

Lines = Iterator[tuple[str, str]]
_EARLY = 30
_TREES = 8  # fANOVA's time goes by its trees, so fewer give a lower bound sooner
_RIVALS: dict[str, Any] = {
    "PED-ANOVA": importance.PedAnovaImportanceEvaluator,
    "fANOVA": partial(importance.FanovaImportanceEvaluator, seed=0),
    "impurity": partial(importance.MeanDecreaseImpurityImportanceEvaluator, seed=0),
}


def importances(bench: Bench) -> Lines:
    """The distance is half the sum of the shares' errors: 0 is exact, and 1 the worst."""
    for kind in "unconditional", "conditional":
        ours = {run: _judged(bench, *run, "ours") for run in runs(bench, kind == "conditional")}
        yield from _accuracy(f"{kind}, ours", ours)
        # fANOVA is slow, so rivals get one seed. Only PED-ANOVA rates conditional parameters.
        for name in _RIVALS if kind == "unconditional" else ["PED-ANOVA"]:
            theirs = {run: _judged(bench, *run, name) for run in ours if not run[1]}
            yield from _accuracy(f"{kind}, {name}", theirs)
            beyond, tasks = (
                [theirs[run][1] - ours[run][1] for run in theirs],
                [t for t, _ in theirs],
            )
            yield f"{kind}, {name}: distance beyond ours", figure(tasks, beyond, ".2f")


def _accuracy(name: str, judged: dict[tuple[str, int], tuple[bool, float]]) -> Lines:
    tasks, (hits, distances) = [task for task, _ in judged], np.transpose([*judged.values()])
    yield f"{name}: top parameter right", share(tasks, hits)
    yield f"{name}: distance", figure(tasks, distances, ".2f")


def _judged(bench: Bench, task: str, seed: int, name: str) -> tuple[bool, float]:
    def compute() -> dict[str, float]:
        study = as_study(bench.plain(task, seed)[:TRIALS])
        evaluator = _RIVALS.get(name, ImportanceEvaluator)()
        return importance.get_param_importances(study, evaluator=evaluator)

    label, truth = f"{bench.sampler}/{name}/{task}-{seed}", truth_of(bench, task).shares
    found = bench.kept(label, compute) if name in _RIVALS else compute()
    distance = sum(abs(found.get(n, 0) - truth.get(n, 0)) for n in found.keys() | truth.keys()) / 2
    return next(iter(found), None) == max(truth, key=truth.__getitem__), distance


def edges(bench: Bench) -> Lines:
    for name, found in {
        "shapes, one range cut": cases.shape_cases(bench, cut=True),
        "shapes, optimum inside": cases.shape_cases(bench, cut=False),
        "recorded, one range cut": cases.cut_recorded_cases(bench),
    }.items():
        groups, right, others = [], [], []
        for case in found:
            named = list(summarize(as_study(case.trials)).edges.items())
            groups.append(case.group)
            right.append(case.edge in named)
            others.append(any(edge != case.edge for edge in named))
        if "cut" in name:
            yield f"{name}: names it and its end", share(groups, right)
        yield f"{name}: names a range that was not cut", share(groups, others)


def intervals(bench: Bench) -> Lines:
    for name, found in {
        "shapes": (c for cut in (False, True) for c in cases.shape_cases(bench, cut) if c.noise),
        "recorded": cases.noisy_recorded_cases(bench),
        **{t: cases.troubled_cases(bench, t) for t in (cases.COLLAPSES, cases.HEAVY_TAILS)},
    }.items():
        groups, rows = [], []
        for case in found:
            summary = summarize(as_study(case.trials))
            true = np.array([trial.user_attrs[cases.TRUE_VALUE] for trial in case.trials])
            low, high = summary.interval or (np.nan, np.nan)
            covered = (low <= true[summary.tied]) & (true[summary.tied] <= high)
            errors = np.array([summary.expected, min(case.values)], float) - true[summary.tied[0]]
            in_noises = np.r_[high - low, np.abs(errors)] / np.std(case.values - true)
            groups.append(case.group)
            rows.append([covered.mean(), covered[0], true.argmin() in summary.tied, *in_noises])
        tied, best, holds, *sizes = np.transpose(rows)
        yield f"{name}: covers a tied trial's true value", share(groups, tied)
        yield f"{name}: covers the best trial's true value", share(groups, best)
        yield f"{name}: the truly best trial is tied", share(groups, holds)
        for what, size in zip(
            ("width", "error of expected", "error of best_value"), sizes, strict=True
        ):
            yield f"{name}: {what}, in deviations of the noise", figure(groups, size, ".2f")


def settled(bench: Bench) -> Lines:
    """A gain is a share of the way from the median of the space to its best."""
    tasks, rows = [], []
    for task, seed in runs(bench, False) + runs(bench, True):
        trials, span = bench.plain(task, seed), truth_of(bench, task).span
        values = np.array([trial.value for trial in trials])
        verdict = is_settled(trials[:_EARLY])
        tasks.append(task)
        rows.append([bool(verdict), (values[:_EARLY].min() - values.min()) / span])
    yield "called settled", share(tasks, [row[0] for row in rows])
    yield "gain of the settled", figure(tasks, rows, ".3f", partial(_mean_gain, True))
    yield "gain of the others", figure(tasks, rows, ".3f", partial(_mean_gain, False))
    yield "ratio", figure(tasks, rows, ".2f", lambda r: _mean_gain(True, r) / _mean_gain(False, r))


def _mean_gain(is_settled: bool, rows: Floats) -> float:
    gains = rows[rows[:, 0] == is_settled, 1]
    return float(gains.mean()) if len(gains) else np.nan


def speed(bench: Bench) -> Lines:
    def objective(trial: optuna.Trial) -> float:
        return sum((trial.suggest_float(f"x{i}", 0, 1) - 0.3) ** 2 / (1 + i) for i in range(30))

    study, seconds = as_study(bench.trials("speed", objective, 1000)), {}
    rival = f"fANOVA with {_TREES} of its 64 trees"
    fanova = partial(importance.get_param_importances, evaluator=_RIVALS["fANOVA"](n_trees=_TREES))
    for name, work in ("summary", lambda study: str(summarize(study))), (rival, fanova):
        start = time.process_time()
        work(study)
        seconds[name] = time.process_time() - start
        yield f"{name}, 1,000 trials of 30 parameters", f"{seconds[name]:.1f} CPU s"
    yield "ratio", f"{seconds['summary'] / seconds[rival]:.2f}"


_ADVICE = advice.naming, advice.ranges, advice.gains
MEASURES = {
    each.__name__: each for each in (importances, edges, intervals, *_ADVICE, settled, speed)
}
