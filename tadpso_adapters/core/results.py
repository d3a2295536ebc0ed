"""Reads what a tell reports."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import number, numbers, one_each
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes

Reports = Mapping[float, float]


def read_outcomes(
    count: int,
    objectives: int,
    value: ArrayLike,
    violation: ArrayLike | None = None,
    stopped_at: float | None = None,
    curve: Reports | None = None,
    parts: Reports | None = None,
) -> Outcomes:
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
    stopped_at = None if stopped_at is None else number("stopped_at", stopped_at)
    if stopped_at is not None and not 0 <= stopped_at < 1e100:
        raise ValueError(f"stopped_at must be a step of 0 or more, not {stopped_at}")
    scores = ranking.make_scores(ranked, violations, stopped_at)
    if curve is None and parts is None:
        return Outcomes(values, scores)
    if count > 1 or objectives > 1 or not (curve is None or parts is None):
        raise ValueError("give either curve or parts, and only for one point and one objective")
    name, reports = ("curve", curve) if parts is None else ("parts", parts)
    return Outcomes(values, scores, [_read_curve(name, reports)])


def _read_curve(name: str, reports: Reports | None) -> Curve | None:
    if not isinstance(reports, Mapping):
        raise TypeError(f"{name} must map each step to its value, not be {reports!r:.80}")
    columns = [one_each(name, list(part), len(reports)) for part in (reports, reports.values())]
    table = np.column_stack(columns)
    table = table[(np.abs(table) < 1e100).all(axis=1)]
    steps, values = table[table[:, 0].argsort()].T
    return (steps, values, name == "curve") if len(steps) else None
