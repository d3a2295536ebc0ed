"""Draws the two populations at work: ``python -m benchmarks.illustration [FILE]``."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.report.images import to_png
from tadpso_adapters import TADPSO
from tadpso_adapters.core.paper.tadpso import DualPSO
from tadpso_adapters.suite import make_function


def draw() -> bytes:
    function = make_function("f15", 2, seed=0)
    swarm = TADPSO(function.bounds, preset="paper", budget=3000, size=24, auxiliary_size=8, seed=0)
    dual = swarm._engine.strategy
    assert isinstance(dual, DualPSO)
    axis = np.linspace(function.bounds[0, 0], function.bounds[0, 1], 200)
    heights = function(np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)).reshape(200, 200)
    is_main = np.arange(dual.particles.size) < dual.main_size
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for axes, spent in zip(figure.subplots(1, 4), (100, 700, 1500, 2400), strict=True):
        while swarm.nfev < spent:
            batch = swarm.ask_ready(spent - swarm.nfev)
            swarm.tell(batch, function(batch.x))
        axes.contourf(axis, axis, heights, 12, cmap="Greys", alpha=0.45)
        x, main = dual.particles.x, is_main & dual.particles.active
        axes.scatter(*x[main].T, color="#1f77b4", label="main: explores, and shrinks")
        axes.scatter(*x[~is_main].T, color="#ff7f0e", marker="^", label="auxiliary: exploits")
        axes.scatter(*function.minimiser, color="black", marker="+", s=160, label="minimum")
        title = f"{spent:,} of 3,000 evaluations\n{main.sum()} main particles"
        axes.set(xlim=axis[[0, -1]], ylim=axis[[0, -1]], xticks=[], yticks=[], title=title)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return to_png(figure)


if __name__ == "__main__":
    Path(sys.argv[1] if len(sys.argv) > 1 else "docs/images/populations.png").write_bytes(draw())
