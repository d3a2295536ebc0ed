"""The named plans. Settings are chosen on the development and ablation plans' problems."""

from benchmarks.plans import classic, fronts, rough, yahpo

PLANS = {**classic.PLANS, **yahpo.PLANS, **rough.PLANS, **fronts.PLANS}
