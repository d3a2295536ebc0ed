"""The range to use next, where one stops short. It crosses no limit that looks natural.

Such limits are 0 or 1 for a count, 0 for any other number that is never negative, and 1 for one
that stays between 0 and 1.
"""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import numpy as np

from tadpso_adapters.core.space.coordinates import Range

_MOST_FACTOR = 100  # by which an end moves on a log scale
_SHORT_OF_A_LIMIT = 0.1  # of the way to it, since a rate of 0 or a dropout of 1 is seldom valid


def widened(span: Range, end: str, best: float, is_whole: bool) -> tuple[float, float] | None:
    """By its own width beyond that end, or beyond a ``best`` outside. None at a natural limit."""
    sign = 1 if end == "high" else -1
    old = span.high if sign > 0 else span.low
    start = max(old, best) if sign > 0 else min(old, best)
    if span.log:
        new = start * min(span.high / span.low, _MOST_FACTOR) ** sign
    else:
        new = start + sign * (span.high - span.low)
    limit = _natural_limit(min(span.low, best), max(span.high, best), sign, is_whole)
    if sign * new > sign * limit or (new == limit and not is_whole):
        new = limit if is_whole else limit + _SHORT_OF_A_LIMIT * (start - limit)
    if span.step:
        new = _on_steps(old, new, span.step)
    elif new != start:
        new = _rounded(new, min(abs(new - start), abs(new - limit)), toward=start)
    if not (sign * new > sign * old and math.isfinite(new)):
        return None
    return (span.low, new) if sign > 0 else (new, span.high)


def more_choices(choices: Sequence[float], end: str, is_whole: bool) -> list[float] | None:
    """In order, with two more that carry on their spacing, or fewer at a natural limit."""
    ordered = sorted(choices)
    sign = 1 if end == "high" else -1
    outward = ordered[::sign]
    limit = _natural_limit(ordered[0], ordered[-1], sign, is_whole)
    gaps = np.diff(ordered)
    logs = np.diff(np.log(ordered)) if ordered[0] > 0 else gaps
    is_geometric = logs.std() / logs.mean() < gaps.std() / gaps.mean()
    for _ in range(2):
        before, last = outward[-2:]
        new = last * (last / before) if is_geometric else 2 * last - before
        if sign * new > sign * limit or (new == limit and not is_whole):
            new = limit if is_whole else (last + limit) / 2
        new = round(new) if is_whole else float(f"{new:.12g}")
        if sign * new > sign * last and math.isfinite(new):
            outward.append(new)
    return sorted(outward) if len(outward) > len(ordered) else None


def _natural_limit(low: float, high: float, sign: int, is_whole: bool) -> float:
    if low < 0:
        return sign * math.inf
    if sign > 0:
        return 1 if high <= 1 else math.inf
    return min(low, 1) if is_whole else 0


def _on_steps(old: float, new: float, step: float) -> float:
    """The furthest value towards ``new`` that is whole steps from ``old``."""
    count = math.trunc((new - old) / step * (1 + 1e-12))
    return float(Decimal(repr(old)) + count * Decimal(repr(step)))


def _rounded(value: float, distance: float, toward: float) -> float:
    """To the second digit of ``distance``, and never away from ``toward``."""
    if not math.isfinite(value):
        return value
    unit = Decimal(10) ** (math.floor(math.log10(distance)) - 1)
    units = (Decimal(f"{value:.14g}") / unit).to_integral(
        ROUND_FLOOR if toward < value else ROUND_CEILING
    )
    return float(units * unit)
