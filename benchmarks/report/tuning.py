"""Cases won and regret against each rival, on tuning tasks and BBOB."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.cases import PRUNERS
from benchmarks.problems import recorded, training
from benchmarks.problems.training.tasks import HARDER, TASKS
from benchmarks.problems.yahpo.scenarios import PUBLISHED, SIX_FAMILIES, SUITE_2021
from benchmarks.report import pairs, pictures
from benchmarks.report.blocks import Block, Heading, Picture
from tadpso_adapters.comparison import statistics

_POOLS = {"hpolib and live": ("hpolib", "live"), "the published scenarios": PUBLISHED}
_LABELS = {SIX_FAMILIES: "six families", training.UNSEEN: "training, on unseen rows"}
_EARLY_MARK = 15  # trials; given for real training, where a trial is dear
_PRE_RELEASE = "Figures are not comparable with published ones, and errors can dip below zero."


def section(runs: pd.DataFrame) -> Iterator[Block]:
    duels = list(pairs.rivals(runs))
    pooled, apart = _sets(runs)
    if not (rows := _rows(pooled, duels)):
        return
    yield Heading(f"Cases won by {duels[0][0]}, and its regret")
    yield f"{pairs.HOW_TO_READ} {pairs.REGRET}"
    yield pairs.table(rows)
    if runs.condition.isin(PRUNERS).any():
        yield "Under a pruner, the budget counts epochs, in units of one whole training."
    if (runs.suite == SIX_FAMILIES).any():
        yield f"The six families are {SIX_FAMILIES}, a pre-release model. {_PRE_RELEASE}"
    if (runs.suite == SUITE_2021).any():
        yield f"{SUITE_2021} holds five pre-release models. {_PRE_RELEASE}"
    yield from regret_picture(
        {
            f"{name}{'' if condition == 'plain' else f', {condition}'}": part
            for (name, condition), part in pooled.groupby(["set", "condition"])
        },
        duels,
    )
    yield from _bbob_picture(runs, duels)
    if rows := _rows(apart, duels):
        yield Heading("The pooled suites, each by itself", 3)
        yield pairs.table(rows)


def _sets(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """All runs, named by their pool if they have one; and the pooled ones, by their suite."""
    named = runs.assign(set=runs.suite.replace(_LABELS))
    pooled = named.copy()
    for name, suites in _POOLS.items():
        for _, part in runs[runs.suite.isin(suites)].groupby("condition"):
            if part.suite.nunique() > 1:
                pooled.loc[part.index, "set"] = name
    kinds = runs[runs.suite.isin([recorded.SUITE, SUITE_2021])]
    kinds = kinds.assign(set=kinds.suite + ", " + kinds.function.str.partition("/").get(0, ""))
    return pooled, pd.concat([named[named.set != pooled.set], kinds, *_training_sets(runs)])


def _training_sets(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Each kind of model, each harder space, and the unbalanced tasks. They overlap."""
    members: dict[str, list[str]] = {}
    for name, task in TASKS.items():
        members.setdefault(task.family, []).append(name)
        if name in HARDER:
            members.setdefault(f"{task.family}: {task.model} alone", []).append(name)
        if task.is_unbalanced:
            members.setdefault("unbalanced tasks", []).append(name)
    trained = runs[runs.suite == training.SUITE]
    for title, names in members.items():
        yield trained[trained.function.isin(names)].assign(set=f"{training.SUITE}, {title}")


def _rows(runs: pd.DataFrame, duels: list[tuple[str, str]]) -> list[dict[str, object]]:
    marks = (_EARLY_MARK, *pairs.TUNING_MARKS)
    scores = pairs.at_marks(runs, marks, apart_by=["set"])
    is_trained = scores.suite.isin([training.SUITE, training.UNSEEN])
    scores = scores[is_trained | (scores.mark != _EARLY_MARK) | (scores.budget == _EARLY_MARK)]
    return [
        {"problems": name, "condition": condition, "against": rival, "budget": f"{mark:,}"}
        | pairs.verdict(cases)
        for (name, condition), part in scores.groupby(["set", "condition"])
        for control, rival in duels
        for mark, cases in pairs.against(part, control, rival).groupby("mark")
    ]


def regret_picture(sets: dict[str, pd.DataFrame], duels: list[tuple[str, str]]) -> Iterator[Block]:
    curves = [
        (title, pairs.regret_curves(runs[runs.algorithm.isin(duel)]))
        for title, runs in sets.items()
        for duel in duels
    ]
    if panels := [(title, means) for title, means in curves if min(means.shape) > 1]:
        yield Picture("Mean regret over trials", pictures.regrets(panels))


def _bbob_picture(runs: pd.DataFrame, duels: list[tuple[str, str]]) -> Iterator[Block]:
    plain = runs[(runs.suite == "bbob") & (runs.condition == "plain")]
    scores = pairs.at_marks(plain, pairs.TUNING_MARKS)
    shares = {
        (rival, mark): statistics.win_share(cases.error, cases.error_rival)[0]
        for control, rival in duels
        for mark, cases in pairs.against(scores, control, rival).groupby("mark")
    }
    if len({mark for _, mark in shares}) > 1 and len({rival for rival, _ in shares}) < 6:
        yield Picture("Cases won", pictures.win_shares(pd.Series(shares).unstack(), duels[0][0]))
