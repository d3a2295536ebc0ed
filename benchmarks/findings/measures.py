"""One function for each finding. Each yields lines of a name and a figure."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.findings import cases, pruned
from benchmarks.findings.bench import TRUE_VALUE, Bench
from benchmarks.findings.figures import share
from benchmarks.findings.shapes import IDLE
from benchmarks.findings.truth import true_leader
from benchmarks.problems import recorded
from tadpso_adapters.optuna import summarize

Lines = Iterator[tuple[str, str]]


def naming(bench: Bench) -> Lines:
    tasks, named, right = [], [], []
    for task in bench.tasks():
        if (leader := true_leader(task)) is not None:
            shares = summarize(bench.study(task, recorded.make(task).objective)).importances
            tasks.append(task)
            named.append(bool(shares))
            right.append(next(iter(shares)) == leader if shares else np.nan)
    yield "recorded runs: names a leading parameter", share(tasks, named)
    yield "recorded runs: is then right", share(tasks, right)


def edges(bench: Bench) -> Lines:
    for name, cut in ("one range cut", True), ("optimum inside", False):
        groups, right, others = [], [], []
        for case in cases.shape_cases(bench, cut):
            named = list(summarize(case.study).edges.items())
            groups.append(case.group)
            right.append(case.edge in named)
            others.append(any(edge != case.edge for edge in named))
        if cut:
            yield f"{name}: names it and its end", share(groups, right)
        yield f"{name}: names a range that was not cut", share(groups, others)


def silence(bench: Bench) -> Lines:
    """Where there is nothing to find."""
    found = {c.group: summarize(c.study) for c in cases.cases_without_gain(bench, cases.PURE_NOISE)}
    speaks = [bool(summary.importances or summary.edges) for summary in found.values()]
    yield "pure noise: names a parameter or an edge", share(list(found), speaks)
    found = {c.group: summarize(c.study) for c in cases.cases_without_gain(bench, cases.LEVEL)}
    baselines = [summary.objectives[0].baseline for summary in found.values()]
    claims = [bool(baseline and baseline.is_beyond_noise) for baseline in baselines]
    yield "a baseline at the optimum: claims a gain beyond the noise", share(list(found), claims)


class Verdict(NamedTuple):
    """On one study's summary."""

    gives_an_interval: bool
    true_values_it_covers: float  # the share of the tied trials', or NaN without an interval
    names_a_leader: bool
    names_an_idle_leader: bool
    advises_an_idle_range: bool

    @classmethod
    def on(cls, case: cases.Case) -> "Verdict":
        summary, trials, covered = summarize(case.study), case.study.trials, np.nan
        if summary.interval:
            low, high = summary.interval
            true = np.array([trials[number].user_attrs[TRUE_VALUE] for number in summary.tied])
            covered = float(np.mean((low <= true) & (true <= high)))
        leader = next(iter(summary.importances), "")
        is_misled = any(name.startswith(IDLE) for name in summary.edges)
        return cls(
            bool(summary.interval), covered, bool(leader), leader.startswith(IDLE), is_misled
        )


def under(pruner: str, bench: Bench) -> Lines:
    verdicts = {
        kind: [(case.group, Verdict.on(case)) for case in pruned.pruned_cases(bench, kind, pruner)]
        for kind in pruned.KINDS
    }
    verdicts["all"] = [pair for pairs in verdicts.values() for pair in pairs]
    for kind, pairs in verdicts.items():
        groups = [group for group, _ in pairs]
        for name in Verdict._fields:
            column = [getattr(verdict, name) for _, verdict in pairs]
            yield f"{kind}: {name.replace('_', ' ')}", share(groups, column)


MEASURES: dict[str, Callable[[Bench], Lines]] = {
    "naming": naming,
    "edges": edges,
    "silence": silence,
    **{name: partial(under, name) for name in pruned.PRUNERS},
}
