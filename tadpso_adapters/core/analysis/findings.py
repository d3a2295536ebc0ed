"""All findings of a study, and when there is too little to go on."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from tadpso_adapters.core.analysis import importance
from tadpso_adapters.core.analysis.edges import Edge, find_edges
from tadpso_adapters.core.analysis.failures import Rule, covered, find_rules
from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.regression import Regression, gap_quantile
from tadpso_adapters.core.analysis.ties import Ties, find_ties, fit_near_best
from tadpso_adapters.core.analysis.trials import Layout, Trials, varies
from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.space.coordinates import Categorical

FEWEST_TRIALS = 10
FEWEST_MEASURED = 8  # of those, that ran to their end
# Trials that a pruner lets through are alike, so it takes more of them to rank the coordinates.
_FEWEST_SURVIVORS = 14
MATTERS = 0.02  # the least share of a coordinate that is worth naming
_MOST_CURVES = 6
_MOSTLY_BLIND = 2 / 3  # of a range
# The leading share must exceed the next by this many of the model's relative errors, less a lead
# so small that the order would not matter. Chosen on the development tasks.
_LEAD, _HARMLESS = 0.55, 0.1
_CLOSE_FIT = 0.8  # the skill from which a small share shows that there is no effect

# Why the coordinates are not ranked: too few values, or too few that a pruner left, all equal,
# none varied, only noise, a model that predicts too poorly to tell which one leads, or a
# pruner that hides too much of the space.
Obstacle = Literal["few", "pruned", "flat", "fixed", "noise", "unsure", "hidden"]


@dataclass(frozen=True)
class Findings:
    """Of one objective. Trials are given by row, and coordinates by their index in the bounds."""

    best: int | None
    obstacle: Obstacle | None = None
    shares: dict[int, float] = field(default_factory=dict)
    changes: dict[int, float] = field(default_factory=dict)  # root mean square, on a new draw
    curves: dict[int, Effect] = field(default_factory=dict)
    edges: dict[int, Edge] = field(default_factory=dict)
    ties: Ties | None = None
    skill: float | None = None  # the share of the variance that the model predicts

    @property
    def fits_closely(self) -> bool:
        return self.skill is not None and self.skill >= _CLOSE_FIT


@with_default_errors
def importances(trials: Trials, objective: int, seed: int | None) -> Findings:
    """Only the shares, or the obstacle."""
    values, unit = _rescaled(trials.values[:, objective])
    if obstacle := _nothing_to_model(trials, values):
        return Findings(None, obstacle)
    with one_thread:
        layout = Layout.of(trials, unit)
        model = importance.fit_whole_space(layout, _with_failures(trials, values, seed))
        effects = importance.total_effects(layout, model, np.random.default_rng(seed))
        return _ranking(trials, layout, model, effects, unit)


@with_default_errors
def analyse(trials: Trials, objective: int, seed: int | None) -> Findings:
    values, unit = _rescaled(trials.values[:, objective])
    eligible = np.flatnonzero(trials.eligible)
    best = int(eligible[trials.values[eligible, objective].argmin()]) if len(eligible) else None
    obstacle = _nothing_to_model(trials, values)
    if obstacle == "flat" and best is not None:
        value = float(trials.values[best, objective])
        rows = np.r_[best, eligible[eligible != best]]
        return Findings(best, "flat", ties=Ties(rows, value, (value, value), 0.0))
    if obstacle:
        return Findings(best, obstacle)
    with one_thread:
        layout = Layout.of(trials, unit)
        model = importance.fit_whole_space(layout, _with_failures(trials, values, seed))
        effects = importance.total_effects(layout, model, np.random.default_rng(seed))
        found = _ranking(trials, layout, model, effects, unit)
        found = replace(found, curves=_curves(layout, model, found.shares, unit, seed))
        if best is None:
            return found
        near = fit_near_best(layout, values, best, np.flatnonzero(trials.valued))
        found = replace(found, best=best, ties=_ties(trials, layout, near, values, unit, best))
        if _obstacle(model, effects) == "noise":
            return found
        typical = np.median(model(layout.draw(np.random.default_rng(seed), 256)))
        gain = abs(float(typical - values[best]))  # a constraint can put the best behind
        matters = effects >= MATTERS * effects.sum()
        leader = max(found.shares, key=found.shares.__getitem__, default=None)
        edges = find_edges(layout, near, best, gain, matters, ~trials.complete, leader)
    in_units = {
        layout.coordinates[column]: Edge(end, line.times(unit))
        for column, (end, line) in edges.items()
    }
    return replace(found, edges=in_units)


def _nothing_to_model(trials: Trials, values: Floats) -> Obstacle | None:
    if (trials.valued | trials.stopped).sum() < FEWEST_TRIALS:
        return "few"
    if trials.valued.sum() < FEWEST_MEASURED:
        return "pruned"
    if _is_flat(values):
        return "flat"
    return None if varies(trials.points[trials.valued | trials.failed]).any() else "fixed"


def _with_failures(trials: Trials, values: Floats, seed: int | None) -> Floats:
    """Where failures follow the parameters, they count as the worst value."""
    blamed = trials.failed & covered(failure_rules(trials, seed), trials.points)
    return np.where(blamed, np.nanmax(values), values)


def _obstacle(model: Regression, effects: Floats) -> Obstacle | None:
    if not (model.beats_noise() and effects.any()):
        return "noise"
    first, second = np.sort(np.r_[effects, 0] / effects.sum())[:-3:-1]
    error = math.sqrt(1 - min(importance.spread_skill(model), 1))
    return None if first - second + _HARMLESS >= _LEAD * error else "unsure"


def _is_hidden(trials: Trials, layout: Layout, effects: Floats) -> bool:
    """Whether a pruner left too few trials, or too little of a range that may matter more."""
    known, unknown = trials.valued.sum(), (trials.stopped & ~trials.valued).sum()
    draws = layout.space.uniform(np.random.default_rng(0), 256)
    blind = np.mean(layout.is_blind(draws) & ~np.isnan(layout.conditions.blank(draws)), axis=0)
    is_sparse = known < min(_FEWEST_SURVIVORS, 3 * unknown) or known < FEWEST_TRIALS
    return bool(is_sparse or (np.delete(blind, effects.argmax()) > _MOSTLY_BLIND).any())


def _ranking(
    trials: Trials, layout: Layout, model: Regression, effects: Floats, unit: float
) -> Findings:
    skill = importance.spread_skill(model)
    obstacle = "hidden" if _is_hidden(trials, layout, effects) else _obstacle(model, effects)
    if obstacle:
        return Findings(None, obstacle, skill=skill)
    columns = np.flatnonzero(varies(layout.used[model.rows])).tolist()
    return Findings(
        best=None,
        shares={layout.coordinates[c]: float(effects[c] / effects.sum()) for c in columns},
        changes={layout.coordinates[c]: math.sqrt(2 * effects[c]) * unit for c in columns},
        skill=skill,
    )


def _curves(
    layout: Layout, model: Regression, shares: dict[int, float], unit: float, seed: int | None
) -> dict[int, Effect]:
    leading = sorted(shares, key=lambda index: -shares[index])[:_MOST_CURVES]
    columns = {i: layout.coordinates.index(i) for i in leading if shares[i] >= MATTERS}
    rng = np.random.default_rng(seed)
    return {
        index: importance.partial_dependence(layout, model, column, rng).times(unit)
        for index, column in columns.items()
    }


def _ties(
    trials: Trials, layout: Layout, near: Regression, values: Floats, unit: float, best: int
) -> Ties | None:
    if trials.measured.sum() < FEWEST_MEASURED:
        return None
    values = np.where(trials.measured, values, np.nan)
    if (trials.valued & ~trials.measured).any():
        near = fit_near_best(layout, values, best, np.flatnonzero(trials.measured))
    ties = find_ties(layout, values, trials.eligible, best, near, trials.stopped)
    rows, expected, (low, high), noise = ties
    return Ties(rows, float(expected) * unit, (float(low) * unit, float(high) * unit), noise * unit)


def switches(trials: Trials) -> list[int]:
    """The choices that decide which other coordinates a trial has, as one of models does."""
    is_used = ~np.isnan(trials.points)
    found = []
    for index, bound in enumerate(trials.bounds):
        if isinstance(bound, Categorical) and trials.varied[index] and not is_used.all():
            choices = np.where(trials.failed, np.nan, trials.points[:, index])
            used = [is_used[choices == each] for each in np.unique(choices[~np.isnan(choices)])]
            always = np.array([rows.all(axis=0) for rows in used], dtype=bool)
            ever = np.array([rows.any(axis=0) for rows in used], dtype=bool)
            is_decided = (always == ever).all(axis=0) & ever.any(axis=0) & ~ever.all(axis=0)
            if is_decided.any() and len(used) < is_used[:, index].sum():
                found.append(index)
    return found


def failure_rules(trials: Trials, seed: int | None) -> list[Rule]:
    with one_thread:
        return find_rules(trials, np.random.default_rng(seed))


def pareto_front(trials: Trials) -> Ints:
    """The rows of the eligible trials that no other dominates."""
    left = np.flatnonzero(trials.eligible)
    left = left[np.lexsort(trials.values[left].T)]
    front = list[int]()
    while len(left):  # in this order, nothing that is left can dominate the first
        first, others = trials.values[left[0]], trials.values[left]
        front += left[(others == first).all(axis=1)].tolist()
        left = left[(others < first).any(axis=1)]
    return np.sort(np.array(front, dtype=np.int64))


def _rescaled(values: Floats) -> tuple[Floats, float]:
    """In a unit near their median gap, so that no square overflows. A power of two is exact."""
    known = values[np.isfinite(values)]
    unit = math.ldexp(1, math.frexp(gap_quantile(known / 4, 0.5))[1]) if len(known) else 1.0
    with np.errstate(over="ignore"):
        return np.clip(values / unit, -1e100, 1e100), unit


def _is_flat(values: Floats) -> bool:
    """Apart from rounding."""
    known = values[np.isfinite(values)]
    return not len(known) or bool(np.ptp(known) <= 1e-15 * np.abs(known).max())
