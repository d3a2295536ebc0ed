"""Whether the summary's advice helps, and whether it keeps silent where it should."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.findings import cases
from benchmarks.findings.bench import SAMPLERS, TRIALS, Bench, as_study, seed_of
from benchmarks.findings.figures import figure, share
from benchmarks.findings.truth import runs, truth_of
from benchmarks.problems.space import Space
from tadpso_adapters.optuna import summarize

Lines = Iterator[tuple[str, str]]
_FURTHER = 30  # trials


def naming(bench: Bench) -> Lines:
    for kind in "unconditional", "conditional":
        tasks, named, right = [], [], []
        for task, seed in runs(bench, kind == "conditional"):
            summary, truth = (
                summarize(as_study(bench.plain(task, seed)[:TRIALS])),
                truth_of(bench, task),
            )
            tasks.append(task)
            named.append(summary.objectives[0].obstacle is None)
            right.append(
                next(iter(summary.importances), None)
                == max(truth.shares, key=truth.shares.__getitem__)
            )
        yield f"{kind}: names a top parameter", share(tasks, named)
        yield (
            f"{kind}: is then right",
            share(np.array(tasks)[named].tolist(), np.array(right)[named]),
        )
    noise = {
        c.group: summarize(as_study(c.trials))
        for c in cases.troubled_cases(bench, cases.PURE_NOISE)
    }
    speaks = [not s.objectives[0].obstacle or bool(s.edges) for s in noise.values()]
    yield "pure noise: names a parameter or an edge", share(list(noise), speaks)


def ranges(bench: Bench) -> Lines:
    """Each study goes on twice: with its ranges as they were, and as the summary advises."""
    tasks, covers, regrets = [], [], []
    for case in cases.cut_recorded_cases(bench):
        assert case.space is not None and case.edge is not None
        advised, (name, end) = summarize(as_study(case.trials)).ranges, case.edge
        wider = Space(
            tuple(
                replace(p, low=advised[p.name][0], high=advised[p.name][1])
                if p.name in advised
                else p
                for p in case.space.parameters
            )
        )
        truth = truth_of(bench, case.group)
        tasks.append(case.group)
        covers.append(getattr(wider[name], end) != getattr(case.space[name], end))
        bests = np.array([_best_after_more(bench, case, space) for space in (wider, case.space)])
        regrets.append(((bests - truth.values.min()) / truth.span).clip(0, 1))
    yield "one range cut: is widened towards the optimum", share(tasks, covers)
    ratio = figure(tasks, regrets, ".2f", lambda rows: rows[:, 0].mean() / rows[:, 1].mean())
    yield f"regret after {_FURTHER} more trials, with the advice over without", ratio


def _best_after_more(bench: Bench, case: cases.Case, space: Space) -> float:
    study = as_study(case.trials)
    study.sampler = SAMPLERS[bench.sampler](seed=seed_of(case.group))
    study.optimize(partial(cases.in_space, case.group, space), _FURTHER)
    return study.best_value


def gains(bench: Bench) -> Lines:
    found = {
        c.group: summarize(as_study(c.trials)) for c in cases.troubled_cases(bench, cases.LEVEL)
    }
    baselines = [summary.objectives[0].baseline for summary in found.values()]
    claims = [bool(baseline and baseline.is_beyond_noise) for baseline in baselines]
    yield "a baseline at the optimum: claims a gain beyond the noise", share(list(found), claims)
