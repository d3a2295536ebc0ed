"""Animates the two populations at work: ``python -m benchmarks.illustration [FILE]``."""

import sys
from dataclasses import replace

from matplotlib.figure import Figure

from tadpso_adapters import minimize
from tadpso_adapters.plots import animate
from tadpso_adapters.suite import make_function

_FRAMES = 40


def draw(path: str) -> None:
    function = make_function("f15", 2, seed=0)
    result = minimize(
        function,
        function.bounds,
        preset="paper",
        budget=3000,
        size=24,
        auxiliary_size=8,
        seed=0,
        trace=True,
    )
    assert result.trace is not None
    result = replace(result, trace=result.trace[:: len(result.trace) // _FRAMES + 1])
    axes = Figure(figsize=(4.8, 4.4), layout="constrained").subplots()
    animate(result, function, ax=axes, interval=200).save(path, writer="pillow", dpi=80)


if __name__ == "__main__":
    draw(sys.argv[1] if len(sys.argv) > 1 else "docs/images/populations.gif")
