"""The speed plan: costs, with each comparison made side by side in one run."""

import pkgutil
from collections.abc import Sequence
from pathlib import Path

# Each is imported only when it runs.
PARTS = {
    "seven": "direct:seven",
    "trace": "direct:trace",
    "dimensions": "direct:dimensions",
    "checkpoint": "direct:checkpoint",
    "first-trials": "trials:first_trials",
    "categories": "trials:many_categories",
    "pruner": "pruning:should_prune",
    "costs": "knowledge:costs",
    "constraint": "optimizers:constrained_asks",
}


def measure(path: Path, parts: Sequence[str] | None = None) -> None:
    """Saves each figure at once, and keeps the file's other rows."""
    from threadpoolctl import threadpool_limits

    from benchmarks.speed.table import read_figures, save_figure
    from tadpso_adapters.comparison.competitors.versions import package_version, preset_version

    if unknown := sorted(set(parts or ()) - set(PARTS)):
        raise ValueError(f"--only: no part {', '.join(unknown)}; there are {', '.join(PARTS)}")
    read_figures(path)  # a wrong file fails before anything is measured
    names = ("numpy", "optuna", "nevergrad", "pyswarms")
    versions = "; ".join([*map(preset_version, ("auto", "paper")), *map(package_version, names)])
    for name in parts or PARTS:
        part = pkgutil.resolve_name(f"{__name__}.{PARTS[name]}")
        with threadpool_limits(1):
            for figure in part():
                save_figure(path, figure, versions)
                print(
                    f"{figure.group}: {figure.subject} {figure.value:.4g} {figure.unit}, "
                    f"{figure.value / figure.baseline_value:.3g} times {figure.baseline}",
                    flush=True,
                )
