"""Fits a search to a time limit, where that and not the budget will end it."""

from tadpso_adapters.core.engine.engine import Engine

# The search's own seconds for a point. They are not measured, so that a busy moment changes no
# run, and only their order of magnitude matters.
_WITH_MODEL, _WITHOUT_MODEL = 1e-2, 2e-5
_FIRST_STAGE = 400  # the most points that use the model, nearly
_MODELS_SHARE = 0.1  # of the time, by which the model may take longer than the evaluations do


def plan(engine: Engine, left: int, each: float, seconds_left: float, seconds: float) -> None:
    """``left`` evaluations are in the budget, and take ``each`` seconds, of ``seconds`` in all."""
    run = engine.run
    with_model = min(left, max(_FIRST_STAGE - run.spent, 0))
    if left * (each + _WITHOUT_MODEL) + with_model * _WITH_MODEL <= seconds_left:
        run.budget = engine.options.budget or 0
        return
    run.budget = run.spent + min(left, int(seconds_left / (each + _WITHOUT_MODEL)) + 1)
    run.affordable_fits = _MODELS_SHARE * seconds / max(_WITH_MODEL - each, 1e-12)
