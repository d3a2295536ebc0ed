"""Where trials failed, as short rules that chance and outages do not explain.

Rules are found by sequential covering (Clark and Niblett, 1989). Each condition is the best by
the G-test, and must pass a permutation test that allows for that choice (Westfall and Young, 1993).
"""

import math
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.analysis.condition import Condition
from tadpso_adapters.core.analysis.trials import Trials
from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.space.coordinates import Categorical

_MOST_RULES, _MOST_CONDITIONS, _MOST_CUTS, _MOST_TRIALS = 3, 2, 64, 2000
_PERMUTATIONS = 99  # a condition must beat them all: a test at 1%
_CHANCE = 0.05  # of blaming any choice for failures that ignore the parameters


class Rule(NamedTuple):
    conditions: tuple[Condition, ...]
    failed: int
    trials: int  # that meet the conditions, and those of no earlier rule


def find_rules(trials: Trials, rng: Rng) -> list[Rule]:
    points = trials.points
    failed = trials.failed
    rules = list[Rule]()
    # A trial that failed before it had any parameter has no place.
    left = np.count_nonzero(~np.isnan(points), axis=1) > 0
    while len(rules) < _MOST_RULES:
        inside = left.copy()
        conditions = list[Condition]()
        while len(conditions) < _MOST_CONDITIONS and (found := _best_cut(trials, inside, rng)):
            conditions.append(found)
            inside &= found.holds(points)
        if not conditions:
            break
        rules.append(Rule(tuple(conditions), int(failed[inside].sum()), int(inside.sum())))
        left &= ~inside
    return rules + _failing_choices(trials, left)


def covered(rules: list[Rule], points: Floats) -> Mask:
    """The points that meet all conditions of some rule."""
    inside = np.zeros(len(points), dtype=bool)
    for rule in rules:
        inside |= np.all([condition.holds(points) for condition in rule.conditions], axis=0)
    return inside


def _failing_choices(trials: Trials, left: Mask) -> list[Rule]:
    """Choices that failed each time. A search soon avoids them, so they have too few trials to
    stand out among all cuts. Fisher's exact test, with Bonferroni's bound, is of choices alone.
    """
    points, failed = trials.points[left], trials.failed[left]
    cuts = [
        cut
        for coordinate, bound in enumerate(trials.bounds)
        if isinstance(bound, Categorical) and failed.any()
        for cut in _cuts(points[:, coordinate], coordinate, is_choice=True)
    ]
    rules: list[Rule] = []
    for cut in cuts:
        held = cut.holds(points)
        if (count := int(held.sum())) and failed[held].all():
            chance = math.comb(int(failed.sum()), count) / math.comb(len(failed), count)
            if chance * len(cuts) < _CHANCE and not covered(rules, points[held]).any():
                rules.append(Rule((cut,), count, count))
    return rules[:_MOST_RULES]


def _best_cut(trials: Trials, among: Mask, rng: Rng) -> Condition | None:
    rows = np.flatnonzero(among)
    rows = rows[:: len(rows) // _MOST_TRIALS + 1]
    points, failed = trials.points[rows], trials.failed[rows]
    if failed.all() or failed.sum() < 2:
        return None
    labels = np.column_stack([failed, *(rng.permutation(failed) for _ in range(_PERMUTATIONS))])
    best = None
    highest = np.zeros(labels.shape[1])
    # Choices come first: a branch ties with the parameters that only it has, and says more.
    is_choice = [isinstance(bound, Categorical) for bound in trials.bounds]
    for coordinate in sorted(range(len(is_choice)), key=lambda index: not is_choice[index]):
        if cuts := _cuts(points[:, coordinate], coordinate, is_choice[coordinate]):
            held = np.array([cut.holds(points) for cut in cuts], dtype=float)
            scores = _g_statistic(held @ labels, held.sum(axis=1, keepdims=True), failed)
            if scores[:, 0].max() > highest[0]:
                best = cuts[scores[:, 0].argmax()]
            highest = np.maximum(highest, scores.max(axis=0))
    return best if highest[0] > max(highest[1:].max(), _outage_statistic(failed)) else None


def _cuts(column: Floats, coordinate: int, is_choice: bool) -> list[Condition]:
    seen, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    if is_choice:
        return [Condition(coordinate, "=", value) for value in seen[counts > 1].tolist()]
    if len(seen) > _MOST_CUTS:
        seen = seen[np.linspace(0, len(seen) - 1, _MOST_CUTS).astype(int)]
    return [Condition(coordinate, sign, value) for value in seen.tolist() for sign in (">=", "<=")]


def _outage_statistic(failed: Mask) -> float:
    """That of the longest run of failures in a row. A search that stays in one place while a
    server is down would otherwise have the place blamed."""
    changes = np.flatnonzero(np.diff(np.r_[False, failed, False]))
    longest = (changes[1::2] - changes[::2]).max(keepdims=True).astype(float)
    return float(_g_statistic(longest, longest, failed)[0])


def _g_statistic(hits: Floats, size: Floats, failed: Mask) -> Floats:
    """For ``hits`` failures among ``size`` trials. Zero unless that is more than their share."""
    total, count = np.array(float(failed.sum())), np.array(float(len(failed)))
    split = _log_likelihood(hits, size) + _log_likelihood(total - hits, count - size)
    return np.where(hits * count > total * size, 2 * (split - _log_likelihood(total, count)), 0.0)


def _log_likelihood(hits: Floats, size: Floats) -> Floats:
    parts = (n * np.log(np.maximum(n, 1) / np.maximum(size, 1)) for n in (hits, size - hits))
    return np.add(*parts)
