"""``compare``, whose libraries are imported only when it is called."""

import math
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from tadpso_adapters.core.basics.checks import number, whole_number
from tadpso_adapters.core.basics.files import FilePath
from tadpso_adapters.core.engine.presets import paper_budget

if TYPE_CHECKING:
    from tadpso_adapters.comparison.result import Comparison

_LIBRARIES = ("joblib", "matplotlib", "pandas", "pylatexenc", "scipy", "statsmodels", "tqdm")
_MOST_WORKERS = 1024


def compare(
    algorithms: Sequence[Any] | Mapping[str, Any],
    functions: Any = None,
    *,
    bounds: Any = None,
    dimension: int | Sequence[int] | None = None,
    suite: str = "off-centre",
    budget: float | Literal["paper"] = 1000,
    runs: int = 5,
    seed: int = 0,
    control: str | None = None,
    checkpoint: FilePath | None = None,
    workers: int = 1,
    timeout: float | None = None,
    progress: bool = True,
) -> "Comparison":
    """Run optimizers on the same problems, with equal budgets and paired seeds, and rank them.

    It needs the extra ``compare``, and the extra of each framework whose optimizers take part.

    Args:
        algorithms: The competitors, as a list, or as a dict that gives each a name. Each is one of:

            - ``"auto"`` for our default, or one of the paper's seven, such as ``"TAD-PSO"``;
            - ``"optuna:TPE"`` or ``"nevergrad:CMA"``, and so on for a framework's optimizers;
            - ``"SciPy-DE"``, ``"Nelder-Mead"``, ``"IPOP-CMA-ES"``, ``"SADE"``, ``"L-SRTDE"`` or
              ``"jSO"``;
            - such a name with options, as in ``"PSO-G[size=20;topology=ring]"``;
            - a ``Variant``, or a dict of keywords for ``minimize``. With an ``algorithm``, the
              preset is the paper's unless the dict says otherwise;
            - the class of an Optuna sampler, or a class or family of Nevergrad;
            - a function ``search(func, bounds, budget, seed)``, which calls ``func`` on a point
              or on rows of points. What it returns is ignored.
        functions: What to minimise, as a list or a dict by name. Each is ``"f1"`` to ``"f19"``, a
            function of one point, or a pair ``(function, bounds)``. By default, all 19.
        bounds: A finite ``(low, high)`` for each coordinate, for your functions that bring none.
            With ``dimension``, one pair serves every coordinate.
        dimension: The length of a point, or several lengths. For the 19 functions it is 10 by
            default.
        suite: Which form of the 19 functions: ``"off-centre"``, where a start at the centre
            favours nobody, ``"strict"``, or the paper's ``"published"``.
        budget: The evaluations of each run, or ``"paper"`` for the paper's at each dimension.
        runs: How often each competitor runs on each problem. A comparison has at most a million
            runs in all.
        seed: Decides the instances of the 19 functions, and the seed of each run.
        control: The name of the competitor that the others are tested against. By default, the
            first.
        checkpoint: A CSV file to which each finished run is added. The same call then makes only
            the missing runs, and those whose competitor or function you have edited.
        workers: The number of processes, or -1 for every core. The results are the same.
        timeout: The seconds after which a run is ended, and has failed.
        progress: Show a bar.

    Returns:
        A ``Comparison``, with ``ranks``, ``p_values``, ``to_pandas()``, ``to_latex()`` and
        ``plot()``. Printed, it shows the ranks, the tests, and any runs that went wrong.

    Raises:
        ImportError: A package is missing. The message names it.
        TypeError, ValueError: An argument cannot be used. The message names it.

    Notes:
        A run is scored by the best value that it saw within the budget. A competitor that raises
        has crashed, and ranks last there. An exception of one of your functions goes on to you.

    Examples:
        >>> from tadpso_adapters import compare
        >>> def centre(func, bounds, budget, seed):
        ...     func(bounds.mean(axis=1))
        >>> options = {"dimension": 2, "budget": 200, "runs": 2, "progress": False}
        >>> compare([centre, "PSO-G"], ["f1", "f4"], **options).ranks
        {'PSO-G': 1.0, 'centre': 2.0}
    """
    if missing := [name for name in _LIBRARIES if not find_spec(name)]:
        raise ImportError(
            f"compare needs more packages. Run pip install {' '.join(missing)}, "
            "or install the extra tadpso-adapters[compare]"
        )
    from tadpso_adapters.comparison.arguments import read_competitors, read_problems
    from tadpso_adapters.comparison.tournament import Tournament

    competitors = read_competitors(algorithms)
    problems = read_problems(functions, bounds, dimension, suite)
    control = next(iter(competitors)) if control is None else control
    if control not in competitors:
        raise ValueError(f"control must be one of {list(competitors)}, not {control!r}")
    tournament = Tournament(
        competitors,
        problems,
        {problem.dimension: _budget(budget, problem.dimension) for problem in problems},
        whole_number("runs", runs),
        whole_number("seed", seed, least=0),
        _seconds(timeout),
    )
    processes = -1 if workers == -1 else whole_number("workers", workers, most=_MOST_WORKERS)
    path = None if checkpoint is None else Path(checkpoint).expanduser()
    return tournament.play(path, processes, progress, control)


def _budget(budget: Any, dimension: int) -> int:
    return paper_budget(dimension) if budget == "paper" else whole_number("budget", budget)


def _seconds(timeout: float | None) -> float:
    seconds = math.inf if timeout is None else number("timeout", timeout)
    if not seconds > 0:
        raise ValueError(f"timeout must be a positive number of seconds, not {timeout!r}")
    return seconds
