"""Reads the options of ``minimize`` that say what to measure, how often, and in which sign."""

from typing import Any

import numpy as np

from tadpso_adapters.core.basics.checks import MAX_EVALUATIONS, numbers, whole_number
from tadpso_adapters.core.engine.arguments import require_model
from tadpso_adapters.core.engine.presets import paper_budget
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.direct.result import Result

_USUAL_BUDGET = 1000


def read_budget(budget: Any, preset: str, dimension: int, has_other_end: bool) -> int | None:
    """None for a run without a limit on its evaluations."""
    if isinstance(budget, str) and budget == "auto":
        return paper_budget(dimension) if preset == "paper" else _USUAL_BUDGET
    if budget is not None and not (isinstance(budget, float) and budget == np.inf):
        return whole_number("budget", budget, most=MAX_EVALUATIONS)
    if not has_other_end:
        raise ValueError(
            f"budget={budget} needs timeout, target, patience or callback, or the run never ends"
        )
    return None


def read_cost(cost: Any, algorithm: str | Variant, preset: str) -> bool:
    """Whether evaluations cost their time."""
    if cost is None:
        return False
    if not isinstance(cost, str) or cost != "duration":
        raise (ValueError if isinstance(cost, str) else TypeError)(
            f"cost must be 'duration' or None, not {cost!r:.80}. "
            "For other costs, use Swarm.tell(candidate, value, cost=...)"
        )
    require_model("cost", algorithm, preset)
    return True


def read_flag(name: str, value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r:.80}")
    return bool(value)


def read_sign(maximize: Any, resume: Any) -> float:
    if resume is not None and not isinstance(resume, Result):
        raise TypeError(
            f"resume must be a result of minimize, not {resume!r:.80}. "
            "To go on from a file, give the file as checkpoint"
        )
    before = resume is not None and resume.maximize
    if resume is not None and maximize is not None and read_flag("maximize", maximize) != before:
        raise ValueError(f"resume: that run has maximize={before}")
    return -1.0 if (before if maximize is None else read_flag("maximize", maximize)) else 1.0


def in_swarms_sign(earlier: Any, sign: float) -> Any:
    """A result knows which of its points were better. A wrong form is left to the core."""
    if sign > 0 or not isinstance(earlier, (list, tuple)):
        return earlier
    return [
        (study[0], -numbers("the values of earlier", study[1]), *study[2:])
        if isinstance(study, (list, tuple)) and len(study) > 1
        else study
        for study in earlier
    ]
