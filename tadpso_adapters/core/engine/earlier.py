"""Reads ``earlier``: the points, values and costs of earlier studies."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers, shown, warn_caller
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import EarlierStudy
from tadpso_adapters.core.engine.results import read_costs, read_outcomes
from tadpso_adapters.core.space.positions import Space

_FORM = "a list with a result, (x, values) or (x, values, costs) for each study"
_MOST_POINTS = 400  # of a study: its best quarter of these, and the rest evenly by rank


def read_earlier(earlier: Any, space: Space, objectives: int) -> tuple[EarlierStudy, ...]:
    """Those that can teach something. A study in which all values tie cannot."""
    if earlier is None:
        return ()
    if _swarm_of(earlier):
        earlier = [earlier]
    if not isinstance(earlier, (list, tuple)):
        raise TypeError(f"earlier must be {_FORM}, not {shown(earlier)}")
    studies = [
        _read(f"earlier[{i}]", s, len(space.table), objectives) for i, s in enumerate(earlier)
    ]
    return tuple(s for s in studies if s.ranks.any() and not np.isnan(space.extended(s.x)).all())


def warn_of_cold_start(why: str) -> None:
    warn_caller(f"the search starts cold: no earlier study {why}", UserWarning)


def standings(results: Sequence[Mapping[str, Any]], objectives: int) -> Floats:
    """Numbers in the order of ``results``, each of which holds the arguments of a tell."""
    scores = ranking.unscored((len(results), objectives))
    for row, result in enumerate(results):
        for column, value in enumerate(np.broadcast_to(result["value"], objectives).tolist()):
            known = result.get("violation"), result.get("stopped_at")
            scores[row, column] = read_outcomes(1, 1, value, *known).scores[0]
    return np.column_stack([ranking.ranks(column) for column in scores.T])


def _swarm_of(study: Any) -> Any:
    """That of a result of ``minimize``, or the swarm itself. None for anything else."""
    swarm = getattr(study, "swarm", study)
    return swarm if hasattr(swarm, "_as_earlier") else None


def _read(name: str, study: Any, dimension: int, objectives: int) -> EarlierStudy:
    if swarm := _swarm_of(study):
        study = swarm._as_earlier()
    if not isinstance(study, (list, tuple)) or len(study) not in (2, 3):
        raise TypeError(f"earlier must be {_FORM}, but {name} is {shown(study)}")
    x, values = numbers(f"the x of {name}", study[0]), numbers(f"the values of {name}", study[1])
    x = x.reshape(0, dimension) if not x.size else x
    if x.ndim != 2 or x.shape[1] != dimension:
        raise ValueError(
            f"the x of {name} must have a row for each point and {dimension} columns, not shape "
            f"{x.shape}. Put NaN in a coordinate that the study did not have"
        )
    if values.shape != (len(x), objectives) and (objectives > 1 or values.shape != (len(x),)):
        raise ValueError(
            f"the values of {name} must be {objectives} for each of its {len(x)} points, one for "
            f"each objective, not of shape {values.shape}"
        )
    columns = values.reshape(len(x), objectives).T
    ranks = np.column_stack([ranking.ranks(ranking.make_scores(column)) for column in columns])
    ranks -= ranks.min(axis=0, initial=np.inf)
    costs = (
        None
        if len(study) < 3 or study[2] is None
        else read_costs(f"the costs of {name}", study[2], len(x))
    )
    rows = np.arange(len(x))
    if len(x) > _MOST_POINTS:
        best = _MOST_POINTS // 4
        places = np.linspace(best, len(x) - 1, _MOST_POINTS - best).astype(int)
        rows = np.argsort(ranks.min(axis=1), kind="stable")[np.r_[:best, places]]
    return EarlierStudy(x[rows], ranks[rows], None if costs is None else costs[rows])
