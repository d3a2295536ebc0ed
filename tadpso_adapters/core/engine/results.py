"""Reads what a tell reports."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import constraint_values, number, numbers, one_each, shown
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes
from tadpso_adapters.core.curves.training import DIVERGED, as_curve

Reports = Mapping[float, float]
_MOST_PARTS = 1000
_NOT_KNOWN_TO_HOLD = 1e-100  # as a violation: behind feasible points, and ahead of any that is real


def read_outcomes(
    count: int,
    objectives: int,
    value: ArrayLike,
    violation: ArrayLike | None = None,
    stopped_at: float | None = None,
    curve: Reports | None = None,
    parts: Reports | None = None,
    constraints: ArrayLike | None = None,
    cost: ArrayLike | None = None,
    known_violations: Floats | None = None,
) -> Outcomes:
    """``known_violations`` are those of an ask's constraint. A larger one that is told wins."""
    if objectives == 1:
        ranked = one_each("value", value, count)
        values = ranked[:, None]
    else:
        values = numbers("value", value)
        if values.shape in ((), (count,)) and not (values < np.inf).any():  # one NaN is a failure
            values = np.full((count, objectives), np.nan)
        if count == 1 and values.size == objectives and values.squeeze().ndim == 1:
            values = values.ravel()  # such as a list of arrays with one element each
        if np.atleast_2d(values).shape != (count, objectives):
            raise ValueError(
                f"value must be {objectives} numbers for each point, one for each objective: "
                f"expected shape {(count, objectives)[count == 1 :]}, got {values.shape}"
            )
        values = np.atleast_2d(values)
        ranked = np.where((values < np.inf).all(axis=1), 0.0, np.nan)
    violations = None if violation is None else one_each("violation", violation, count)
    table = None if constraints is None else _read_constraints(constraints, count)
    if table is not None and violations is None:
        is_unknown = np.isnan(table).any(axis=1) & (ranked < np.inf) & (stopped_at is None)
        violations = np.fmax(table, 0).sum(axis=1) + _NOT_KNOWN_TO_HOLD * is_unknown
    if known_violations is not None:
        violations = np.maximum(known_violations, 0 if violations is None else violations)
    costs = None if cost is None else read_costs("cost", cost, count)[:, None]
    costs = None if costs is None or np.isnan(costs).all() else costs
    stopped_at = None if stopped_at is None else number("stopped_at", stopped_at)
    if stopped_at is not None and not 0 <= stopped_at < 1e100:
        raise ValueError(f"stopped_at must be a step of 0 or more, not {stopped_at}")
    scores = ranking.make_scores(ranked, violations, stopped_at)
    if curve is None and parts is None:
        return Outcomes(values, scores, None, table, costs)
    if count > 1 or objectives > 1 or not (curve is None or parts is None):
        raise ValueError("give either curve or parts, and only for one point and one objective")
    name, reports = ("curve", curve) if parts is None else ("parts", parts)
    return Outcomes(values, scores, [read_curve(name, reports)], table, costs)


def read_costs(name: str, cost: ArrayLike, count: int) -> Floats:
    """NaN for a cost that is unknown, as any is that is not a positive number."""
    costs = one_each(name, cost, count)
    return np.where((costs > 0) & (costs < np.inf), costs, np.nan)


def _read_constraints(constraints: ArrayLike, count: int) -> Floats:
    flat = constraint_values("constraints", constraints)
    if count > 1 and numbers("constraints", constraints).shape[:1] != (count,):
        raise ValueError(f"constraints must have a row for each of the {count} points")
    return flat.reshape(count, len(flat) // max(count, 1))


def read_curve(name: str, reports: Reports | None) -> Curve | None:
    """A learning curve if ``name`` is "curve", and otherwise the parts of a mean."""
    if not isinstance(reports, Mapping):
        raise TypeError(f"{name} must map each step to its value, not be {shown(reports)}")
    steps, values = (
        one_each(name, list(part), len(reports)) for part in (reports, reports.values())
    )
    # A learning curve keeps its NaN, or a run that diverged would look like a short healthy one.
    usable = (np.abs(steps) < DIVERGED) & ((np.abs(values) < DIVERGED) | (name == "curve"))
    order = np.flatnonzero(usable)[steps[usable].argsort()]
    if not len(order):
        return None
    if name == "curve":
        return as_curve(steps[order], values[order])
    return steps[order[:_MOST_PARTS]], values[order[:_MOST_PARTS]], False
