"""The named plans. Settings are chosen on the development and ablation plans' problems."""

from benchmarks.plans import (
    classic,
    curves,
    fronts,
    nevergrad_suites,
    rough,
    scipy,
    timed,
    training,
    transfer,
    yahpo,
)

_MODULES = classic, training, curves, transfer, timed, yahpo, rough, fronts, nevergrad_suites, scipy
PLANS = {name: plan for module in _MODULES for name, plan in module.PLANS.items()}
