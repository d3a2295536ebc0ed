"""References for the pre-release models, on the instances that their plan uses."""

from typing import Any

from benchmarks.plans.plan import spread
from benchmarks.plans.yahpo import CASES_2021
from benchmarks.problems.yahpo import chosen_instances
from benchmarks.problems.yahpo.scenarios import SCENARIOS, SCENARIOS_2021, SIX_FAMILIES, SUITE_2021
from benchmarks.problems.yahpo.surrogate import find_surrogate
from benchmarks.references import yahpo


def tasks() -> list[dict[str, Any]]:
    return [
        {"suite": SUITE_2021, "function": f"{scenario}/{instance}"}
        for scenario in SCENARIOS_2021
        for instance in spread(_held_out(scenario), CASES_2021)
    ]


def _held_out(scenario: str) -> list[str]:
    """One network is also the six families, whose development instances are left out."""
    is_shared = SCENARIOS_2021[scenario] is SCENARIOS[SIX_FAMILIES]
    used = chosen_instances(SIX_FAMILIES, development=True) if is_shared else []
    return [name for name in find_surrogate(scenario).instances if name not in used]


def measure(suite: str, function: str) -> dict[str, Any]:
    return yahpo.measure(*function.split("/"))
