"""Real tuning, on YAHPO Gym's surrogates."""

from collections.abc import Iterator

from benchmarks.cases import PRUNERS, SMAC, Grid
from benchmarks.plans.plan import Plan, optuna, rounds, twins, yahpo_grids
from benchmarks.problems.yahpo import names_2021
from benchmarks.problems.yahpo.scenarios import (
    LCBENCH,
    PUBLISHED,
    SCENARIOS_2021,
    SIX_FAMILIES,
    SUITE_2021,
)

CASES_2021 = 22  # of each scenario
_DUEL = optuna("auto", "TPE")


def _published(*counts: int) -> dict[str, int]:
    return dict(zip(PUBLISHED, counts, strict=True))


def _grids(development: bool) -> list[Grid]:
    against_gp = _published(10, 9, 9, 4) if development else _published(12, 12, 12, 4)
    grids = [
        *yahpo_grids(_published(16, 16, 16, 6), development, [300], _DUEL),
        *yahpo_grids({SIX_FAMILIES: 40}, development, [300], _DUEL),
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
    return grids


def _grids_2021() -> Iterator[Grid]:
    for scenario in SCENARIOS_2021:
        names = [n for n in names_2021(informative_only=True) if n.startswith(f"{scenario}/")]
        yield from rounds(SUITE_2021, names, CASES_2021, [100], _DUEL)


PLANS = {
    **twins("yahpo", "the default sampler against TPE, GP and SMAC3 on YAHPO Gym", _grids),
    "yahpo-2021": Plan("the default sampler against TPE on pre-release models", [*_grids_2021()]),
}
