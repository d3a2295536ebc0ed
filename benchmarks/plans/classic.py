"""The plans on test functions, tables and live models."""

from collections.abc import Sequence

from benchmarks.cases import NOISY, PAPER_BUDGET, PARALLEL, Grid
from benchmarks.plans.plan import Plan, nevergrad, optuna, yahpo_grids
from benchmarks.problems import FUNCTIONS
from benchmarks.problems.yahpo.scenarios import SIX_FAMILIES

SEVEN = ("PSO-G", "PSO-L", "CLPSO", "HPSO-TVAC", "OLPSO-G", "OLPSO-L", "TAD-PSO")
_TEXTBOOK = ("PSO-G[random_factor=coordinate]", "PSO-L[random_factor=coordinate]")
_REGISTERED = ("TADPSO", "PaperTADPSO", "PSOG", "PSOL", "CLPSO", "HPSOTVAC", "OLPSOG", "OLPSOL")
_NEVERGRAD = ("NGOpt", "CMA", "TwoPointsDE", "RealSpacePSO", "OnePlusOne", "RandomSearch")
_LONG = ("auto", "IPOP-CMA-ES", "L-SRTDE", "jSO", "SADE", "SciPy-DE")
_ADDITIONS = (
    *("model_trials=0", "scout_trials=0", "particle_trials=0", "learn_model=False"),
    *("central_start=False", "local_moves=False"),
)
_TUNING_TASKS = {"lcbench": 16, "rbv2_xgboost": 16, "rbv2_rpart": 12, SIX_FAMILIES: 16}
_SHARING = ("adaptive_share=False", "main_share=0")
_LATE_ADDITIONS = ("correlations=False", "restarts=False", *_SHARING)
_BBOB_DIMENSIONS = (5, 10, 20)
_HELD_OUT = (11, 12)  # instances of BBOB


def _without(*switches: str) -> list[str]:
    return ["auto", *(f"auto[{switch}]" for switch in switches)]


def _grid(
    suite: str,
    dimensions: Sequence[int],
    runs: int | Sequence[int],
    budgets: Sequence[int],
    algorithms: Sequence[str],
    condition: str = "plain",
) -> Grid:
    numbers = range(1, runs + 1) if isinstance(runs, int) else runs
    return Grid(suite, FUNCTIONS[suite], dimensions, numbers, budgets, algorithms, condition)


_DUEL = optuna("auto", "TPE")
_SAMPLERS = optuna("auto", "TPE", "CMA-ES", "Random")

PLANS = {
    "quick": Plan(
        "a few competitors of each kind, in about a minute",
        [
            Grid(
                "off-centre",
                ("f2", "f4", "f7", "f15", "f16", "f19"),
                [10],
                [1, 2, 3],
                [200],
                ["auto", "TAD-PSO", *optuna("auto", "TPE"), *nevergrad("TADPSO", "OnePlusOne")],
            )
        ],
    ),
    "paper": Plan(
        "the paper's experiment: the seven on the published suite",
        [
            _grid("published", [10, 30], 30, [PAPER_BUDGET], SEVEN),
            _grid("published", [100], 10, [PAPER_BUDGET], SEVEN),
        ],
    ),
    "strict": Plan(
        "the same with true rotations, and with the textbook PSO",
        [_grid("strict", [30], 10, [PAPER_BUDGET], SEVEN + _TEXTBOOK)],
    ),
    "optuna": Plan(
        "the family against Optuna's samplers on the 19 functions",
        [_grid("off-centre", [10, 30], 3, [100, 1000], _SAMPLERS + optuna("QMC", *SEVEN))],
    ),
    "nevergrad": Plan(
        "the family against Nevergrad's optimizers on the 19 functions",
        [_grid("off-centre", [10, 30], 3, [100, 1000, 5000], nevergrad(*_REGISTERED, *_NEVERGRAD))],
    ),
    "long": Plan(
        "the default against IPOP-CMA-ES and differential evolution at long budgets",
        [
            _grid("off-centre", [10, 30], 5, [PAPER_BUDGET], [*_LONG, "TAD-PSO"]),
            _grid("bbob", [10], _HELD_OUT, [20_000], _LONG),
            # NGOpt takes milliseconds an evaluation, which rules out the paper's budgets.
            _grid("bbob", [10], _HELD_OUT[:1], [20_000], nevergrad("NGOpt")),
        ],
    ),
    "scaling": Plan(
        "the default from 2 to 1,000 dimensions, and from 1,000 to 100,000 evaluations",
        [
            Grid(
                "off-centre",
                ("f1", "f6", "f14", "f15", "f16"),
                [2, 10, 100, 1000],
                [1],
                [1000, 10_000, 100_000],
                ["auto"],
            )
        ],
    ),
    "tuning": Plan(
        "the default sampler against Optuna's at 30 to 1,000 trials",
        [
            # Samplers are told no budget, so a long run also gives the figures of shorter ones.
            _grid("bbob", _BBOB_DIMENSIONS, _HELD_OUT[:1], [1000], _SAMPLERS),
            _grid("bbob", _BBOB_DIMENSIONS, _HELD_OUT[:1], [100], _DUEL, PARALLEL),
            _grid("bbob", _BBOB_DIMENSIONS, _HELD_OUT[:1], [100], _DUEL, NOISY),
            _grid("hpolib", [0], 20, [100], _SAMPLERS),
            _grid("live", [0], 10, [100], _SAMPLERS),
            _grid("conditional", [0], 30, [100], _DUEL),
            _grid("constrained", [0], 10, [100], _DUEL),
            _grid("bbob", _BBOB_DIMENSIONS, _HELD_OUT[:1], [100], optuna("GP")),
        ],
    ),
    "ablation": Plan(
        "the default sampler against itself with one addition switched off",
        [
            *yahpo_grids(_TUNING_TASKS, True, [100], optuna(*_without(*_ADDITIONS))),
            _grid("bbob", [5], [3], [100], optuna(*_without(*_ADDITIONS))),
        ],
    ),
    "ablation-long": Plan(
        "the same for the additions that act at longer budgets",
        [
            _grid("bbob", [10], [2], [50_000], _without(*_LATE_ADDITIONS)),
            _grid("off-centre", [30], [101], [PAPER_BUDGET], _without(*_SHARING)),
        ],
    ),
    "development": Plan(
        "the problems on which the default's settings are chosen",
        [
            _grid("bbob", _BBOB_DIMENSIONS, 2, [300], _DUEL),
            _grid("bbob", _BBOB_DIMENSIONS, 2, [1000], optuna("auto", "CMA-ES")),
            _grid("hpobench", [0], 10, [100], _DUEL),
        ],
    ),
}
