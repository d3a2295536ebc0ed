"""Estimates where evaluations that were cut short would have ended."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes

_MOST_STEPS, _MOST_PARTS = 48, 1000
_MOST_REFERENCES = 24
_SLACK = 0.3  # a gap far beyond those between whole curves is taken to stay as it is


def thinned(curve: Curve) -> Curve:
    """A bounded number of steps, densest at the start, where pruners act."""
    steps, values, is_progress = curve
    if not is_progress:
        return steps[:_MOST_PARTS], values[:_MOST_PARTS], False
    if len(steps) <= _MOST_STEPS:
        return curve
    kept = np.unique(np.geomspace(1, len(steps), _MOST_STEPS).round().astype(int)) - 1
    return steps[kept], values[kept], True


def finals(outcomes: Outcomes) -> tuple[Floats, Mask]:
    """Final values, NaN where there is none, and which of them are only estimated."""
    values, scores = np.where(outcomes.values < np.inf, outcomes.values, np.nan), outcomes.scores
    values[scores == ranking.FAILED] = np.nan
    short, curves = ranking.were_stopped(scores), outcomes.curves or []
    if curves:  # a mean of fewer parts than others had was cut short too
        parts = np.array([len(c[0]) if c and not c[2] else np.inf for c in curves])
        short |= parts < parts[parts < np.inf].max(initial=0)
    if not short.any():
        return values, short
    whole = ~short & np.isfinite(values).all(axis=1)
    if not whole.any():
        values[short] = ranking.ranks(scores[short])[:, None]
        return values, short
    values[short] = np.nan
    asked, known = (
        {i: c for i, c in enumerate(curves) if c and rows[i]} for rows in (short, whole)
    )
    if asked and known:
        found = estimates([*asked.values()], [*known.values()], values[[*known], 0])
        # Something stopped it, so it must not pass for the best.
        values[[*asked], 0] = np.maximum(found, np.quantile(values[whole, 0], 0.2))
    worst = np.nanmax(values[whole | short], axis=0)
    return np.where(short[:, None] & np.isnan(values), worst, values), short


def estimates(short: list[Curve], whole: list[Curve], ends: Floats) -> Floats:
    """Compares each short curve with the whole ones at the same steps. NaN where there are none."""
    chosen = np.argsort(ends, kind="stable")
    if len(chosen) > _MOST_REFERENCES:
        chosen = chosen[np.linspace(0, len(chosen) - 1, _MOST_REFERENCES).astype(int)]
    whole, ends = [whole[i] for i in chosen], ends[chosen]
    if not short[0][2]:
        return np.array([_by_shared_parts(curve, whole[0], ends[0]) for curve in short])
    steps, values = np.array([(curve[0][-1], curve[1][-1]) for curve in short]).T
    at_step = np.array([np.interp(steps, curve[0], curve[1]) for curve in whole])
    # Gaps between curves narrow or widen on the way, by as much as those between whole ones did.
    then, now = at_step.std(axis=0), ends.std()
    slack = _SLACK * np.abs(values - at_step.mean(axis=0)) + 1e-300
    ratio = (now + slack) / (then + slack)
    return ends.mean() + ratio * (values - at_step.mean(axis=0))


def _by_shared_parts(curve: Curve, reference: Curve, final: float) -> float:
    _, own, other = np.intersect1d(curve[0], reference[0], True, return_indices=True)
    return final + (curve[1][own] - reference[1][other]).mean() if len(own) else np.nan
