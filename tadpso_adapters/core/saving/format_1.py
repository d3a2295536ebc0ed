"""Reads pickles of format 1, which name the classes of their day. No other module knows those.

``register`` makes each old name importable. A public class stands for itself, and any other is
an empty shell that only holds the pickled attributes until ``swarm`` has read them.
"""

from collections import namedtuple
from collections.abc import Mapping
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.old_names import keep_importable
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.engine import presets

_CLASSES = {
    "algorithms": "TADPSO PSO CLPSO HPSOTVAC OLPSO",
    "auto.descent": "Descent",
    "auto.explorers": "Explorers",
    "auto.gaussian": "Gaussian",
    "auto.guided": "GuidedDualPSO",
    "auto.local": "Probes",
    "auto.model": "Model",
    "auto.restarts": "Restarts",
    "auto.stages": "StagedDualPSO",
    "candidates": "Batch Candidate Origin",
    "conditions": "Conditions",
    "coordinates": "Categorical Range Unbounded",
    "designs": "Designs",
    "minimize": "Result minimize",
    "novelty": "Novelty",
    "orthogonal": "OrthogonalArray",
    "particles": "Particles",
    "proposal": "Proposal",
    "settings": "Settings",
    "space": "Space",
    "strategy": "Run",
    "swarm": "Swarm",
    "variants": "",
    "variants.clpso": "ComprehensiveLearning",
    "variants.hpso": "HierarchicalPSO",
    "variants.olpso": "GlobalOLPSO RingOLPSO",
    "variants.pso": "GlobalPSO RingPSO",
    "variants.tadpso": "DualPSO",
}
_TUPLES = {
    "Origin": namedtuple("Origin", "swarm serial signature"),
    "Proposal": namedtuple("Proposal", "role x data"),
}
_ENGINE_ATTRIBUTES = {
    *("algorithm", "budget", "preset", "nfev", "best_value", "best_at", "_best_x", "_best_score"),
    *("_space", "_entropy", "_rng", "_run", "_strategy", "_avoids_repeats", "_origin"),
}
_REVISIONS = {"auto": 4, "paper": 1}


class _Shell:
    pass


def register(public: Mapping[str, Any]) -> None:
    """Call it once the core is imported, so that no real module is shadowed."""
    found = {**_TUPLES, **public}
    keep_importable(
        {
            f"tadpso_adapters.core.{path}": {
                name: found.get(name, _Shell) for name in names.split()
            }
            for path, names in _CLASSES.items()
        }
    )


def swarm(old: dict[str, Any]) -> State:
    """A pickled swarm's attributes, as format 2."""
    run, strategy, origin = old["_run"], old["_strategy"], old["_origin"]
    algorithm, preset, budget = old["algorithm"], old["preset"], old["budget"]
    settings = vars(run.settings)
    if (algorithm, preset) == ("TAD-PSO", "auto"):
        usual = _settings_of_the_default(run.space.dimension, budget)
        settings = {name: settings[name] for name in usual if settings[name] != usual[name]}
        x = strategy._model.x
        scores = strategy._model.scores
        state = None
    else:
        names = presets.setting_names(algorithm, preset)
        if algorithm in ("PSO-G", "PSO-L"):  # it stored these weights for them, and read neither
            names = [name for name in names if name not in ("cognitive", "social")]
        settings = {name: settings[name] for name in names if name in settings}
        x, scores = strategy.particles.best_x, strategy.particles.best_scores
        is_scored = ranking.handicaps(scores) < np.inf
        x = x[is_scored]
        scores = scores[is_scored]
        state = _plain(strategy)
    if old["_best_x"] is not None and not (scores <= old["_best_score"]).any():
        x = np.vstack([x, old["_best_x"]])
        scores = np.append(scores, old["_best_score"])
    lasting = {
        "space": np.frombuffer(run.space.description, "<f8").reshape(-1, 9).astype(float),
        "options": {
            "algorithm": algorithm,
            "preset": preset,
            "budget": budget,
            "entropy": old["_entropy"],
            "settings": settings,
        },
        "random": old["_rng"].bit_generator.state,
        "spent": run.spent,
        "failed": 0,
        "record": {
            "count": old["nfev"],
            "best_at": old["best_at"],
            "best_value": old["best_value"],
            "best_x": old["_best_x"],
            "best_score": old["_best_score"],
        },
        "remembered": {"x": x, **Outcomes.of_scores(scores)._asdict()},
        "front": None,
        "tried": {"recent": run.novelty._recent, "older": run.novelty._older},
        "conditions": {"seen": run.conditions._seen},
        "identity": origin.swarm,
        "serial": origin.serial,
        "signatures": [origin.signature],
    }
    return {
        "format": 2,
        "lasting": lasting,
        "search": {"revision": _REVISIONS[preset], "state": state, "confinement": {}},
        "attributes": {name: old[name] for name in old.keys() - _ENGINE_ATTRIBUTES},
    }


def candidate(old: tuple[None, dict[str, Any]]) -> State:
    """A pickled candidate's or batch's slots, as format 2."""
    slots = old[1]
    return {
        "format": 2,
        "x": slots["x"],
        "proposals": [tuple(proposal) for proposal in slots["_proposals"]],
        "origin": tuple(slots["_origin"]),
        "told": slots["_told"],
    }


def _plain(shell: Any) -> State:
    """A paper strategy's arrays, which have kept their names."""
    parts = {name.lstrip("_"): value for name, value in vars(shell).items()}
    for name in {"particles", "designs"} & parts.keys():
        parts[name] = {key.lstrip("_"): value for key, value in vars(parts[name]).items()}
    return parts


def _settings_of_the_default(dimension: int, budget: int | None) -> dict[str, Any]:
    """Format 1 does not say which settings the user gave. Those that differ from these were."""
    switches = "avoid_repeats learn_model central_start probes local_moves correlations restarts"
    return {
        **dict.fromkeys([*switches.split(), "adaptive_share"], True),
        **dict.fromkeys(["random_factor", "auxiliary_random_factor"], "coordinate"),
        "size": 3,
        "auxiliary_size": 4,
        "horizon": min(120, budget or 120),
        "vmax": 0.5,
        "inertia": (0.7, 0.5),
        "acceleration": 2.0,
        "cognitive": (2.5, 0.5),
        "social": (0.5, 2.5),
        "model_trials": min(2000, 20_000_000 // (budget or 1)) if dimension <= 200 else 0,
        "particle_trials": min(150 + 8 * dimension, 400),
        "optimism": 1.0,
        "main_share": 1.0,
    }
