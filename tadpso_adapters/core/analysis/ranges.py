"""The range to use next, where one stops short. It crosses no limit that looks natural.

Such limits are 2 for a count, as of a tree's leaves, 0 for any other number that is never
negative, and 1 for one that stays between 0 and 1. Beside positive numbers, -1 and 0 are no part of
the scale: libraries read them as "no limit" and "off".
"""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import numpy as np

from tadpso_adapters.core.space.coordinates import Range

_MOST_FACTOR = 100  # by which an end moves on a log scale
_SHORT_OF_A_LIMIT = 0.1  # of the way to it, since a rate of 0 or a dropout of 1 is seldom valid
_LEAST_COUNT = 2
# What well-known libraries accept, by the end of a parameter's name. Where the data sets the limit,
# as its number of columns does, nothing higher is known to be safe.
_SET_BY_THE_DATA = -math.inf, -math.inf
_ACCEPTED = {
    "max_bins": (2, 255),  # scikit-learn's histogram boosting
    "num_leaves": (2, 131_072),  # LightGBM
    "tweedie_variance_power": (1, 2),
    "percentile": (0, 100),
    "depth": (1, 16),  # CatBoost
    "max_depth": (1, math.inf),
    "max_features": _SET_BY_THE_DATA,
    "n_components": _SET_BY_THE_DATA,
    "n_features_to_select": _SET_BY_THE_DATA,
    "__k": _SET_BY_THE_DATA,  # SelectKBest in a pipeline
}


def widened(
    span: Range, end: str, best: float, is_whole: bool, name: str = ""
) -> tuple[float, float] | None:
    """By its own width beyond that end, or beyond a ``best`` outside. None at a natural limit."""
    sign = 1 if end == "high" else -1
    old = span.high if sign > 0 else span.low
    start = max(old, best) if sign > 0 else min(old, best)
    if span.log:
        new = start * min(span.high / span.low, _MOST_FACTOR) ** sign
    else:
        new = start + sign * (span.high - span.low)
    limit = _limit(min(span.low, best), max(span.high, best), sign, is_whole, name)
    if sign * start >= sign * limit and start == old:
        return None
    if sign * new > sign * limit or (new == limit and not is_whole):
        new = limit if is_whole else limit + _SHORT_OF_A_LIMIT * (start - limit)
    if span.step:
        new = _on_steps(old, new, span.step)
    elif new != start:
        new = _rounded(new, min(abs(new - start), abs(new - limit)), toward=start)
    if not (sign * new > sign * old and math.isfinite(new)):
        return None
    return (span.low, new) if sign > 0 else (new, span.high)


def scale_of(choices: Sequence[float]) -> list[float]:
    """In order, and without the choices that stand for "no limit" or "off"."""
    is_signed = any(choice < 0 and choice != -1 for choice in choices)
    positive = [choice for choice in choices if choice > 0]
    return sorted(choices if is_signed or not positive else positive)


def more_choices(
    choices: Sequence[float], end: str, best: float, is_whole: bool, name: str = ""
) -> list[float] | None:
    """In order, with two more that carry on their spacing, or fewer at a natural limit."""
    scale = scale_of(choices)
    if best not in scale:
        return None
    if len(scale) < 2:
        scale = [0, *scale]
    sign = 1 if end == "high" else -1
    outward = scale[::sign]
    limit = _limit(scale[0], scale[-1], sign, is_whole, name)
    gaps = np.diff(scale)
    logs = np.diff(np.log(scale)) if scale[0] > 0 else gaps
    # Two numbers fit either spacing. Choices that are far apart are meant as factors.
    is_geometric = logs.std() / logs.mean() < gaps.std() / gaps.mean() or (
        len(scale) == 2 and 0 < 2 * scale[0] < scale[1]
    )
    for _ in range(2):
        before, last = outward[-2:]
        new = last * (last / before) if is_geometric else 2 * last - before
        if sign * new > sign * limit or (new == limit and not is_whole):
            halved = max(last // 2, limit) if sign < 0 else limit  # which keeps a width divisible
            new = halved if is_whole else (last + limit) / 2
        new = round(new) if is_whole else float(f"{new:.12g}")
        if sign * new > sign * last and math.isfinite(new):
            outward.append(new)
    added = outward[len(scale) :]
    return sorted({*choices, *added}) if added else None


def _limit(low: float, high: float, sign: int, is_whole: bool, name: str) -> float:
    """The furthest value that is likely to be valid."""
    known = max((ending for ending in _ACCEPTED if name.endswith(ending)), key=len, default="")
    least, most = _ACCEPTED.get(known, (-math.inf, math.inf))
    if (least, most) == _SET_BY_THE_DATA:
        most = max(high, 1)
    elif high > most:  # it is another library's parameter
        most = math.inf
    is_signed = low < 0 and not (is_whole and low == -1 and high > 1)
    if sign > 0:
        return 1 if low >= 0 and high <= 1 else most
    if is_signed:
        return -math.inf
    if is_whole:
        return min(low, least if least > 0 else _LEAST_COUNT)
    return max(least if least <= low else 0, 0)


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
