"""Real tuning, on YAHPO Gym's surrogates."""

from benchmarks.cases import PRUNERS, SMAC
from benchmarks.plans.plan import Plan, optuna, yahpo_grids
from benchmarks.problems.yahpo.scenarios import LCBENCH, PUBLISHED, SIX_FAMILIES

_DUEL = optuna("auto", "TPE")


def _published(*counts: int) -> dict[str, int]:
    return dict(zip(PUBLISHED, counts, strict=True))


def _plan(summary: str, development: bool) -> Plan:
    against_gp = _published(10, 9, 9, 4) if development else _published(12, 12, 12, 4)
    grids = [
        *yahpo_grids(_published(28, 28, 28, 12), development, [300], _DUEL),
        *yahpo_grids({SIX_FAMILIES: 78}, development, [300], _DUEL),
        *(
            g
            for name in PRUNERS
            for g in yahpo_grids({LCBENCH: 66}, development, [30], _DUEL, name)
        ),
        *yahpo_grids(against_gp, development, [100], optuna("GP")),
    ]
    if not development:
        # SMAC3 sizes its initial design by the budget, so each budget needs a run of its own.
        grids += yahpo_grids({SIX_FAMILIES: 30}, development, [30, 100], [SMAC])
    return Plan(summary, grids)


PLANS = {
    "yahpo": _plan("the default sampler against TPE, GP and SMAC3 on YAHPO Gym", False),
    "yahpo-development": _plan("the same on the instances that settings are chosen on", True),
}
