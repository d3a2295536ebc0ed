"""Snapshots, traces and their pictures."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from tadpso_adapters import Categorical, Range, Swarm, minimize
from tadpso_adapters.plots import animate, plot_convergence, plot_diversity
from tests.common import SEVEN, bowl

BOX = [(-5, 5)] * 2


def flown(algorithm="PSO-G", bounds=BOX, **options):
    options = {"budget": 600, "seed": 0, "trace": True, "vectorized": True} | options
    return minimize(bowl, bounds, algorithm=algorithm, preset="paper", **options)


@pytest.mark.parametrize("bounds", [BOX, [Range(0.1, 9, log=True), (-5, 5), (2, 2)]])
def test_a_particle_moves_by_its_velocity(bounds):
    trace = flown(bounds=bounds, size=10).trace
    assert len(trace) >= 60
    for before, after in pairwise(trace[:-1]):
        assert after.x == pytest.approx(before.x + after.velocity)
        assert after.best_value == pytest.approx(bowl(after.best_x))


def test_the_main_population_shrinks_as_the_paper_says():
    for snapshot in flown("TAD-PSO", size=20, auxiliary_size=5, budget=3000).trace:
        # It shrinks after each batch of results, and a snapshot follows one.
        assert (snapshot.population == "main").sum() == math.ceil(20 * (1 - snapshot.nfev / 3000))
        assert (snapshot.population == "auxiliary").sum() == 5


@pytest.mark.parametrize("algorithm", SEVEN)
def test_reading_or_writing_a_snapshot_changes_no_run(algorithm):
    def meddle(result):
        for name in "x", "velocity", "best_x", "best_value":
            array = getattr(result.swarm.particles, name)
            with pytest.raises(ValueError, match="read-only"):
                array[:] = 0
            array.flags.writeable = True
            array[:] = 0

    assert flown(algorithm, callback=meddle) == flown(algorithm, trace=False)


def test_the_default_points_to_the_papers_preset_before_any_evaluation():
    assert not hasattr(Swarm(BOX), "particles")
    with pytest.raises(ValueError, match="preset='paper'"):
        minimize(lambda x: 1 / 0, BOX, trace=True)


def test_a_category_has_no_velocity():
    particles = flown(bounds=[Categorical(3), (-5, 5)]).swarm.particles
    assert not particles.velocity[:, 0].any() and particles.velocity[:, 1].any()


def test_a_trace_is_thinned_evenly_to_the_same_size():
    short, long = (flown(size=4, budget=budget).trace for budget in (2000, 20_000))
    gaps = np.diff([snapshot.nfev for snapshot in long])
    assert len(short) == len(long) == 200 and gaps.max() <= 2.1 * np.median(gaps)
    assert (long[0].nfev, long[-1].nfev) == (4, 20_000)


def test_a_trace_converts_and_pickles():
    trace = pickle.loads(pickle.dumps(flown("TAD-PSO", size=6, auxiliary_size=2))).trace
    arrays, table = trace.to_arrays(), trace.to_dataframe()
    assert arrays["x"].shape == (len(trace), 8, 2) and np.isnan(arrays["x"][-1, :6]).all()
    assert len(table) == np.isfinite(arrays["best_value"]).sum()
    assert table.x_1.tolist()[-2:] == arrays["x"][-1, 6:, 1].tolist()


def test_the_pictures(tmp_path):
    result, axes = flown("TAD-PSO", size=6, budget=150), Figure().subplots(1, 3)
    assert plot_convergence(result, axes[0]).lines[0].get_ydata()[-1] == result.fun
    main = result.trace[0].x[:6]
    spread = np.linalg.norm(main - main.mean(axis=0), axis=1).mean()
    assert plot_diversity(result, axes[1]).lines[0].get_ydata()[0] == pytest.approx(spread)
    animate(result, bowl, ax=axes[2]).save(tmp_path / "swarm.gif", writer="pillow", dpi=20)
    assert Image.open(tmp_path / "swarm.gif").n_frames > 3


@pytest.mark.parametrize(
    ("runs", "scale"),
    [
        ([[1e3, 1e-3]], "log"),
        ([[3, 2]], "linear"),
        ([[1e3, 1e-3, 0]], "symlog"),
        ([[1e3, 5e-324, 0]], "symlog"),
        ([[0]], "linear"),
        ([[1e3, 1e-3], [5, -50]], "linear"),
        ([[5, -50], [1e3, 1e-3]], "linear"),
        ([[1e3, 1e-3], [0]], "symlog"),
    ],
)
def test_convergence_shows_every_value_of_every_run(runs, scale):
    ax = Figure().subplots()
    for run in runs:
        values = iter(run)
        result = minimize(lambda x: next(values), BOX, preset="paper", budget=len(run))  # noqa: B023
        plot_convergence(result, ax)
    low, high = ax.get_ylim()
    assert ax.get_yscale() == scale
    assert low <= min(map(min, runs)) and max(map(max, runs)) <= high


def test_diversity_shows_a_swarm_that_has_collapsed():
    ax = plot_diversity(flown(init=[[1, 1]] * 4, budget=40), Figure().subplots())
    assert ax.get_ylim()[0] <= ax.lines[0].get_ydata()[0] == 0


def test_an_animation_plays_on_a_nested_subfigure():
    ax = Figure(dpi=10).subfigures(1, 2)[0].subfigures(2, 1)[0].subplots()
    assert "<img" in animate(flown(size=4, budget=8), ax=ax).to_jshtml()


def test_a_picture_says_what_it_lacks():
    with pytest.raises(ValueError, match="trace=True"):
        plot_diversity(flown(trace=False))
    with pytest.raises(ValueError, match="two dimensions"):
        animate(flown(bounds=[(0, 1)] * 3), bowl)
    with pytest.raises(ValueError, match="coordinates"):
        animate(flown(), coordinates=(0, 2))
