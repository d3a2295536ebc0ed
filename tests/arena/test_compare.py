"""``compare``, as someone uses it who has only the installed package."""

import functools
import re
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import nevergrad as ng
import numpy as np
import optuna
import pytest

import tadpso_adapters
from tadpso_adapters import Variant
from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.competitors import optimizers

RESULTS = Path(__file__).parents[2] / "benchmarks" / "results"
BOX = [(-1, 2)] * 2
compare = functools.partial(tadpso_adapters.compare, budget=12, runs=2, progress=False)


@dataclass
class Pulled(Variant):
    pull: float = 1.0

    def velocity(self, flight):
        return self.pull * flight.rng.random(flight.x.shape) * (flight.guide - flight.x)


def bowl(x):
    return x @ x


def at(share):
    """A search that tries one point, so far along the box's diagonal."""
    return lambda func, bounds, budget, seed: func(bounds @ [1 - share, share])


def random_search(func, bounds, budget, seed):
    for x in np.random.default_rng(seed).uniform(*bounds.T, (budget, len(bounds))):
        func(x)


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize(
    ("plan", "names", "options"),
    [
        ("paper", ["PSO-G", "OLPSO-L"], {"suite": "published", "budget": "paper"}),
        ("nevergrad", ["nevergrad:OnePlusOne"], {"budget": 100}),
        ("optuna", ["optuna:Random"], {"budget": 100}),
    ],
)
def test_it_gives_the_committed_rows(plan, names, options):
    runs = compare(names, "f14", runs=1, **options).to_pandas()
    lines = (RESULTS / f"{plan}.csv").read_text(encoding="utf-8")
    for run in runs.itertuples():
        [cells] = re.findall(rf",f14,10,1,plain,{run.budget},0,{run.algorithm},(.*)", lines)
        assert run.value == pytest.approx(float(cells.split(",")[4]), rel=1e-4)


def test_every_kind_of_competitor_gets_the_same_budget_and_seed():
    named = ["nevergrad:CMA", "nevergrad:TBPSA", "optuna:Random", "nevergrad:DE", "PSO-G[size=4]"]
    objects = [optuna.samplers.RandomSampler, ng.optimizers.DE, {"algorithm": "PSO-G", "size": 4}]
    calls = []
    given = {name: name for name in named} | dict(zip("abc", objects, strict=True))
    given |= {"d": Pulled(), "e": random_search, "f": "SciPy-DE"}
    runs = compare(given, lambda x: calls.append(x) or x @ x, bounds=BOX, runs=1).to_pandas()
    assert set(runs.status) == {"ok"} and len(calls) == 12 * len(given)
    least = np.square(calls).sum(axis=1).reshape(-1, 12).min(axis=1)
    np.testing.assert_allclose(runs.value, least, rtol=1e-12)
    assert runs.value[2:5].tolist() == runs.value[5:8].tolist()


def test_nevergrads_metamodel_runs_on_any_numpy():
    with optimizers.mended_metamodel():
        assert ng.optimization.metamodel.float(np.array([2.5])) == 2.5
    assert not hasattr(ng.optimization.metamodel, "float")


def test_ranks_and_tests_count_each_problem_once():
    searches = {"far": at(1), "near": at(1 / 3), "between": at(0.6)}
    functions = {str(n): functools.partial(lambda n, x: x @ x + n, n) for n in range(8)}
    result = compare(searches, functions | {"again": functions["0"]}, bounds=BOX, runs=1)
    assert list(result.ranks.items()) == [("near", 1), ("between", 2), ("far", 3)]
    # The standard error is sqrt(3 * 4 / (6 * 8)), so z is 4 and 2.
    assert result.p_values == pytest.approx({"near": 2 * 6.334e-5, "between": 0.0455}, rel=1e-3)
    assert "on 8 problems" in str(result) and "leave out again" in str(result)
    assert "better than far, at the level 0.05: near, between." in str(result)
    assert r"& $h$ & -- & 1 & 1 \\" in result.to_latex()


@pytest.mark.parametrize(("suite", "count"), [("off-centre", 16), ("strict", 19)])
def test_the_twins_among_the_19_count_once(suite, count):
    assert f"on {count} problems" in str(compare([at(0.5)], dimension=2, suite=suite, runs=1))


def test_one_problem_is_ranked_run_by_run_and_by_every_digit():
    result = compare({"a": at(1), "b": at(0.4)}, lambda x: 1e9 + x @ x, bounds=BOX, runs=6)
    assert result.ranks == {"b": 1, "a": 2} and result.p_values["b"] < 0.05


def test_a_crash_and_overspending_are_shown(tmp_path):
    def crashing(func, bounds, budget, seed):
        func(np.zeros(2))
        raise RuntimeError("\x1b[2Jno luck")

    def greedy(func, bounds, budget, seed):
        for x in [*np.ones((budget, 2)), np.zeros(2)]:
            try:
                func(x)
            except Exception:
                continue

    result = compare([crashing, greedy], bowl, bounds=BOX, checkpoint=tmp_path / "r.csv")
    assert result.ranks == {"greedy": 1, "crashing": 2}
    assert result.to_pandas().value.tolist() == [0, 2, 0, 2]
    text = " ".join(str(result).split())
    assert "crashing: 2 of 2 runs failed" in text and "greedy: 2 of 2 runs overspent" in text
    assert "\x1b" not in text + (tmp_path / "r.csv").read_text() and r"\x1b[2Jno luck" in text


def test_an_error_of_the_function_is_not_blamed_on_a_competitor():
    with pytest.raises(ZeroDivisionError):
        compare(["nevergrad:DE"], lambda x: 1 / 0, bounds=BOX)
    with pytest.raises(TypeError, match="the value of <lambda>"):
        compare(["PSO-G"], lambda x: None, bounds=BOX)


def test_a_function_and_its_rival_draw_from_separate_streams():
    draws, noise = [], []

    def search(func, bounds, budget, seed):
        for _ in range(3):
            draws.append(np.random.random())  # noqa: NPY002
            func(np.zeros(2))

    def noisy(x):
        noise.append(np.random.random())  # noqa: NPY002
        np.random.seed(0)  # noqa: NPY002
        return 0

    before = np.random.get_state()[1].copy()  # noqa: NPY002
    compare({"a": search, "b": search}, noisy, bounds=BOX, runs=1)
    assert len(set(draws)) == 3 and draws[:3] == draws[3:] and noise[:3] == noise[3:]
    assert not set(draws) & set(noise)
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_an_interrupted_comparison_repeats_no_finished_run(tmp_path):
    calls = []

    def counted(x):
        calls.append(x)
        if len(calls) == 30:
            raise KeyboardInterrupt
        return x @ x

    given = [Pulled(), "PSO-G"]
    with pytest.raises(KeyboardInterrupt):
        compare(given, counted, bounds=BOX, checkpoint=tmp_path / "r.csv")
    resumed = compare(given, counted, bounds=BOX, checkpoint=tmp_path / "r.csv")
    assert len(calls) == 30 + 2 * 12
    assert resumed.to_pandas().value.equals(
        compare(given, {"counted": bowl}, bounds=BOX).to_pandas().value
    )


SCRIPT = """
SHARE, DATA = 0.5, np.zeros(2)
def helper(bounds): return bounds @ [1 - SHARE, SHARE]
class Search:
    def __call__(self, func, bounds, budget, seed): func(helper(bounds))
def loss(x): return sum((x - DATA) ** 2)
BOX = [(0, 1)] * 2
"""


@pytest.mark.parametrize(
    ("old", "new", "rerun"),
    [
        ("class Search:", 'other = 1  # a comment\nclass Search:\n    "Words."', set()),
        ("(x): return", '(x): "Words."; return', set()),
        ("0.5", "0.6", {"Search"}),
        ("1 - SHARE", "0.9 - SHARE", {"Search"}),
        ("zeros", "ones", {"Search", "PSO-G"}),
        ("(0, 1)", "(0, 2)", {"Search", "PSO-G"}),
    ],
)
def test_only_what_was_edited_runs_again(tmp_path, old, new, rerun):
    for script in SCRIPT, SCRIPT.replace(old, new):
        exec(script, names := {"np": np, "__name__": "__main__"})
        given = [names["Search"](), "PSO-G"], (names["loss"], names["BOX"])
        compare(*given, checkpoint=tmp_path / "r.csv")
    assert {row["algorithm"] for row in store.read_rows(tmp_path / "r.replaced.csv")} == rerun
    assert len(store.read_rows(tmp_path / "r.csv")) == 4


def test_a_run_that_timed_out_gets_more_time(tmp_path):
    def slow(func, bounds, budget, seed):
        time.sleep(0.05)
        func(bounds[:, 0])

    options = {"bounds": BOX, "runs": 1, "checkpoint": tmp_path / "r.csv"}
    for timeout, status in (0.01, "timed out"), (600, "ok"):
        assert compare([slow], bowl, timeout=timeout, **options).to_pandas().status[0] == status


def test_names_stay_text_and_no_value_is_hidden(tmp_path):
    name = "_$x^$ & é"
    functions = {"$a^$": lambda x: 1e4 * x @ x - 5, "b": lambda x: round(x @ x, 1) ** 4}
    result = compare({name: random_search, "zero": at(1 / 3)}, functions, bounds=BOX, budget=40)
    figure = result.plot(tmp_path / "r.png")
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [name, "zero"]
    curves = result.to_pandas(curves=True).query("algorithm == @name and function == '$a^$'")
    assert dict(figure.axes[0].lines[0].get_xydata())[20] == pytest.approx(curves.at_20.median())
    assert [axes.get_ylim()[0] <= low for axes, low in zip(figure.axes, (-5, 0), strict=True)] == [
        True
    ] * 2
    assert r"\_\$x{\textasciicircum}\$ \& \'e" in result.to_latex(tmp_path / "r.tex")
    assert (tmp_path / "r.tex").read_text() == result.to_latex()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"algorithms": []}, "algorithms is empty"),
        ({"algorithms": ["TPE"]}, "optuna:TPE"),
        ({"algorithms": ["optuna:tpe"]}, "one of TPE"),
        ({"algorithms": ["nevergrad:cma"]}, "Did you mean 'CMA'"),
        ({"algorithms": ["PSO-G", "PSO-G"]}, "2 of the algorithms are named 'PSO-G'"),
        ({"algorithms": [optuna.samplers.RandomSampler()]}, "not an instance"),
        ({"algorithms": [bowl]}, "func, bounds, budget, seed"),
        ({"algorithms": [{"budget": 5}]}, "cannot set budget"),
        ({"functions": ["f20"]}, "f1 to f19"),
        ({"functions": bowl}, "bowl needs bounds"),
        ({"functions": bowl, "bounds": [(0, np.inf)]}, "finite"),
        ({"functions": bowl, "bounds": BOX, "dimension": 3}, "2 pairs"),
        ({"bounds": BOX}, "have their boxes"),
        ({"runs": 1e9}, "at most 1,000,000"),
        ({"budget": 0}, "budget"),
        ({"control": "nobody"}, "control must be"),
    ],
)
def test_a_wrong_argument_is_named(given, words):
    with pytest.raises((TypeError, ValueError), match=words):
        compare(**{"algorithms": ["PSO-G"], **given})


def test_a_panel_has_the_usual_name_of_its_function_and_ticks_at_a_small_budget():
    figure = compare(["PSO-G"], "f4", dimension=2, budget=40, runs=1).plot()
    assert [tick.get_text() for tick in figure.axes[0].get_xticklabels()] == ["5", "15", "30", "40"]
    assert figure.axes[0].get_title() == "f4\nSphere"
    plt.close(figure)


def test_missing_packages_come_with_the_command_that_installs_them(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylatexenc", None)
    with pytest.raises(ImportError, match="pip install pylatexenc,"):
        compare(["PSO-G"])
