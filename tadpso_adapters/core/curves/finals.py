"""The final values of evaluations, which are forecast for those that were cut short."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes
from tadpso_adapters.core.curves.model import CurveModel
from tadpso_adapters.core.curves.scheduler import stopped_by_scheduler
from tadpso_adapters.core.curves.training import Parameters, Training, witnesses
from tadpso_adapters.core.space.positions import Space

_LEAST_NOISE = 0.01  # of a forecast, as a share of the values' variance
_OWN_SHARE = 0.2  # of a forecast's variance: most is shared with others, and reorders nothing
_NEVER_THE_BEST = 0.2  # the quantile of whole values below which a mean of few parts is doubted


class Finals(NamedTuple):
    """One row for each evaluation."""

    values: Floats  # one column for each objective, with NaN where there is none
    estimated: Mask
    deviations: Floats  # of the first objective; zero for a true final value, or if unknown
    # Stopped while it led and could have won: by a limit on time or memory, not for its values.
    obstructed: Mask


def finals(outcomes: Outcomes, x: Floats, space: Space) -> Finals:
    """``x`` has each evaluation's position, with NaN in unused coordinates."""
    scores = outcomes.scores
    curves = outcomes.curves or []
    values = np.where(outcomes.values < np.inf, outcomes.values, np.nan)
    values[scores == ranking.FAILED] = np.nan
    has_value: Mask = np.all(np.isfinite(values), axis=1)
    rows = [row for row, curve in enumerate(curves) if curve and curve[2] and has_value[row]]
    points = dict(zip(rows, space.decode(x[rows]), strict=True)) if rows else {}
    learning = {row: Training(*c[:2], points[row]) for row in rows if (c := curves[row])}
    parameters = Parameters.of(space)
    short = _cut_short(outcomes, learning, parameters)
    found = Finals(values, short, np.zeros(len(scores)), np.zeros(len(scores), dtype=bool))
    if not short.any():
        return found
    whole = has_value & ~short
    if not whole.any():
        values[short] = ranking.ranks(scores[short])[:, None]
        return found._replace(estimated=np.zeros_like(short))
    values[short] = np.nan
    _forecast(found, learning, parameters, ranking.violations(scores) == 0)
    _estimate_means(found, {row: c for row, c in enumerate(curves) if c and not c[2]}, whole)
    worst = np.nanmax(values[whole | short], axis=0)
    return found._replace(values=np.where(short[:, None] & np.isnan(values), worst, values))


def as_stopped(curve: Curve) -> Outcomes:
    """A running evaluation, as if it had been stopped where it is now."""
    latest = curve[1][-1:]
    return Outcomes(latest[:, None], ranking.make_scores(latest, stopped_at=len(curve[0])), [curve])


def forecast_noise(values: Floats, warped: Floats, estimated: Mask, deviations: Floats) -> Floats:
    """The variance of each forecast, carried through the warp from ``values`` to ``warped``."""
    noise: Floats = np.where(estimated, _LEAST_NOISE, 0.0)
    if not deviations.any():
        return noise
    order = values.argsort()
    ends = np.interp(values + np.outer([-1, 1], deviations), values[order], warped[order])
    return noise + _OWN_SHARE * (np.ptp(ends, axis=0) / 2) ** 2


def _cut_short(outcomes: Outcomes, learning: dict[int, Training], parameters: Parameters) -> Mask:
    short = ranking.were_stopped(outcomes.scores)
    if not outcomes.curves:
        return short
    # A mean of fewer parts than others had was cut short too.
    parts = np.array([len(c[0]) if c and not c[2] else np.inf for c in outcomes.curves])
    short |= parts < parts[parts < np.inf].max(initial=0)

    feasible = ranking.are_feasible(outcomes.scores)
    complete = [row for row in learning if feasible[row]]
    # The score of an infeasible evaluation does not show whether it was stopped.
    fewest = min((len(learning[row].steps) for row in complete), default=0)
    short[[row for row, training in learning.items() if len(training.steps) < fewest]] = True
    short[complete] = stopped_by_scheduler(
        [parameters.in_numbers(learning[row]) for row in complete]
    )
    return short


def _forecast(
    found: Finals, learning: dict[int, Training], parameters: Parameters, feasible: Mask
) -> None:
    """Fills in the learning curves that were cut short."""
    values = found.values[:, 0]
    ended = [
        t._replace(final=values[row], is_feasible=feasible[row]) for row, t in learning.items()
    ]
    if not (whole := witnesses(ended, parameters)):
        return
    model = CurveModel(whole, parameters)
    standings = {
        row: standing
        for row, training in learning.items()
        if found.estimated[row] and (standing := model.standing(training))
    }
    if not (rows := list(standings)):
        return
    mean, deviation = model.forecast(list(standings.values()), [learning[row] for row in rows])
    values[rows] = model.unwarped(mean)
    spans = model.unwarped(mean + deviation) - model.unwarped(mean - deviation)
    found.deviations[rows] = spans / 2
    found.obstructed[rows] = (mean < 0) & [model.lag(each) < 0 for each in standings.values()]


def _estimate_means(found: Finals, parts: dict[int, Curve], whole: Mask) -> None:
    """Compares each mean of too few folds or instances with the best, on those that both had."""
    values = found.values[:, 0]
    if not (complete := [row for row in parts if whole[row]]):
        return
    best = min(complete, key=values.__getitem__)
    lowest = np.quantile(values[whole], _NEVER_THE_BEST)
    for row, (names, scores, _) in parts.items():
        _, own, other = np.intersect1d(names, parts[best][0], True, return_indices=True)
        if found.estimated[row] and len(own):
            values[row] = max(values[best] + (scores[own] - parts[best][1][other]).mean(), lowest)
