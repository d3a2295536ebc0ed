"""The one place that decides what "better" means.

A score is a complex number, ``handicap + value * 1j``. NumPy orders complex numbers by real
part and then by imaginary part, so ``<``, ``argmin`` and ``argsort`` all give this order:

1. feasible results, by value;
2. evaluations that were stopped early: those that got further first, then by value;
3. infeasible results, by violation, then by value, which may be missing;
4. failures (NaN or +inf), level with points that were never evaluated.

With several objectives the value is the point's standing towards the front: see ``front.py``.
"""

import math

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Scores

FAILED = complex(math.inf, math.inf)
NO_SCORE = np.complex128(FAILED)  # the same, of the type that an array's entries have
_STOPPED = 1e-200  # the largest handicap of a stopped evaluation; any violation is larger
_VAST = 1e4  # as a ratio of two neighbouring values
_FAR = 30  # as a ratio of a jump to the span of all values below it


def make_scores(
    values: Floats, violations: Floats | None = None, stopped_at: float | None = None
) -> Scores:
    scores = np.zeros(len(values), np.complex128)
    scores.imag = values
    is_plain = violations is None and stopped_at is None and len(values)
    if is_plain and values.item(values.argmax()) < math.inf:  # argmax finds a NaN too
        return scores
    usable = values < math.inf
    if stopped_at is not None:
        scores.real = _STOPPED / (1 + stopped_at)
    if violations is not None:
        scores.real = np.where(violations > 0, np.maximum(violations, 2 * _STOPPED), scores.real)
        scores.imag[~usable] = math.inf
        usable = (usable | (violations > 0)) & (violations < math.inf)
    if np.count_nonzero(usable) < len(values):
        scores[~usable] = FAILED
    return scores


def unscored(shape: int | tuple[int, ...]) -> Scores:
    return np.full(shape, FAILED)


def count_failed(scores: Scores) -> int:
    if scores.item(scores.argmax()) != FAILED:
        return 0
    return int(np.count_nonzero(scores == FAILED))


def count_usable(scores: Scores) -> int:
    return int(np.count_nonzero(scores != FAILED))


def is_feasible(score: complex) -> bool:
    return bool(score.real == 0)


def are_feasible(scores: Scores) -> Mask:
    return scores.real == 0


def values_of(scores: Scores) -> Floats:
    return scores.imag


def value_of(score: complex) -> float:
    return float(score.imag)


def handicaps(scores: Scores) -> Floats:
    """Zero for feasible results. Values are compared only where these are equal."""
    return scores.real


def score_of(handicap: float, value: float) -> complex:
    return complex(handicap, value)


def gap(score: complex, other: complex) -> float:
    """By how much a score's value exceeds another's. Infinite if their handicaps differ."""
    return value_of(score) - value_of(other) if score.real == other.real else math.inf


def violations(scores: Scores) -> Floats:
    return np.where((scores.real > _STOPPED) & (scores != FAILED), scores.real, 0)


def with_violations(scores: Scores, sizes: Floats) -> Scores:
    """The same scores, in which each violation has another size wherever that is above zero."""
    resized = scores.copy()
    resized.real = np.where((violations(scores) > 0) & (sizes > 2 * _STOPPED), sizes, scores.real)
    return resized


def are_penalties(values: Floats) -> Mask:
    """In each column, the values beyond a jump so vast that they can only mean "no result"."""
    found = np.zeros(values.shape, dtype=bool)
    for index, column in enumerate(values.T):
        known = np.sort(column[np.isfinite(column)])
        jumps = known[1:] / _VAST > np.maximum(np.abs(known[:-1]), np.abs(known[:1]))
        if (starts := np.flatnonzero(jumps & (known[:-1] > known[:1]))).size:
            above = known[starts[-1] + 1 :]
            if 2 * len(above) < len(known) or above[0] > 0.99 * above[-1]:
                found[:, index] = column >= above[0]
        # A smaller jump will do where it leads to one value that comes again and again.
        distinct = np.unique(known)
        if len(distinct) > 3 and known[-2] == known[-1]:
            lowest, next_worst, worst = distinct[[0, -2, -1]] / 2  # so that nothing overflows
            found[:, index] |= (column == known[-1]) & (
                (worst - next_worst) / _FAR > next_worst - lowest
            )
    return found


def were_stopped(scores: Scores) -> Mask:
    return (scores.real > 0) & (scores.real <= _STOPPED)


def ranks(scores: Scores) -> Floats:
    """From 0; ties share their mean rank."""
    ordered = np.sort(scores)
    return (ordered.searchsorted(scores, "left") + ordered.searchsorted(scores, "right") - 1) / 2


def merits(scores: Scores) -> Floats:
    """Numbers in [0, 2] in the scores' order, safe to average.

    Finite feasible values are scaled to [0, 1] along the last axis; all else lies above 1.
    """
    plain = np.logical_not(scores.real) & np.isfinite(scores.imag)
    if np.count_nonzero(plain) == plain.size:
        gaps = scores.imag / 2  # so that a difference cannot overflow
        gaps -= np.minimum.reduce(gaps, -1, keepdims=True)
        return gaps / np.maximum.reduce(gaps, -1, keepdims=True, initial=5e-324)
    if scores.ndim > 1:
        return np.array([merits(row) for row in scores])
    result = np.zeros(len(scores))
    if plain.any():
        result[plain] = merits(scores[plain])
    others = scores.real > 0
    result[others] = 1 + (1 + ranks(scores[others])) / max(int(others.sum()), 1)
    return result
