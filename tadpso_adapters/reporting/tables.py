"""Tables that compare trials. Each comes with the sentence that introduces it."""

from collections.abc import Callable
from typing import Any

from tadpso_adapters.reporting.facts import Branch, Objective
from tadpso_adapters.reporting.labels import distinct_labels, label, number

Table = tuple[str, list[tuple[str, ...]]]
Formatter = Callable[[float | None], str]
_MOST_TRIALS, _MOST_ROWS = 4, 12
_LONGEST_NAME, _LONGEST_CELL = 32, 14


def tied(objective: Objective, as_value: Formatter) -> Table:
    """A column for the best trial, for the quickest, and for those next in line."""
    wanted = [objective.best, objective.quickest, *objective.tied]
    numbers = [n for n in dict.fromkeys(wanted) if n is not None][:_MOST_TRIALS]
    params = [objective.points[n].params for n in numbers]
    others = sorted({name for each in params for name in each}, key=str)
    labels = distinct_labels(dict.fromkeys([*objective.best_params, *others]), _LONGEST_NAME)
    rows = [
        ("trial", *map(str, numbers)),
        ("value", *(as_value(objective.history[n]) for n in numbers)),
    ]
    for name in list({**objective.best_params, **dict.fromkeys(others)})[:_MOST_ROWS]:
        rows.append((labels[name], *(_cell(each[name]) if name in each else "" for each in params)))
    if len(numbers) < len(objective.tied) or len(labels) > _MOST_ROWS:
        return "The leading tied trials (summary.tied_params has them all):", rows
    return "The tied trials:", rows


def branches(objective: Objective, name: Any, as_value: Formatter) -> Table:
    found = objective.branches[name]
    labels = [label(branch.choice, _LONGEST_NAME) for branch in found]
    tied_choices = [objective.points[n].params for n in objective.tied]
    heading = label(name, _LONGEST_NAME), "trials", "complete", "best value", "so far"
    rows: list[tuple[str, ...]] = [heading]
    for text, branch in zip(labels[:_MOST_ROWS], found, strict=False):
        is_tied = any(name in params and params[name] == branch.choice for params in tied_choices)
        value = "" if branch.best is None else as_value(branch.best_value)
        verdict = _verdict(branch, found[0], is_tied)
        rows.append((text, f"{branch.trials:,}", f"{branch.complete:,}", value, verdict))
    return f"The choices of {label(name)}, from the best. Fewer trials mean less tuning:", rows


def _verdict(branch: Branch, leader: Branch, is_tied: bool) -> str:
    if branch.best is None:
        return "not known"
    return "best" if branch is leader else "tied" if is_tied else "behind"


def _cell(value: Any) -> str:
    return number(value) if isinstance(value, float) else label(value, _LONGEST_CELL)
