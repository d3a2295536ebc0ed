"""The findings in plain words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tadpso_adapters.core.analysis.findings import FEWEST_TRIALS, MATTERS
from tadpso_adapters.core.analysis.ties import LEVEL
from tadpso_adapters.reporting.facts import Counts, Facts, FailureRegion, Objective
from tadpso_adapters.reporting.labels import counted, label, listed, number, setting

_MOST_ROWS = 8
_OBSTACLES = {
    "few": f"There are too few values to say more: it takes {FEWEST_TRIALS} trials with one.",
    "flat": "Every trial with a value has the same one, so no parameter has made a difference.",
    "fixed": "No parameter varied, so the values differ by noise alone.",
    "noise": "No parameter's effect stands out from the noise so far.",
}


class Paragraph(NamedTuple):
    text: str
    rows: Sequence[tuple[str, ...]] = ()  # of a table that follows it
    is_heading: bool = False


def paragraphs(facts: Facts) -> Iterator[Paragraph]:
    counts, is_single = facts.counts, len(facts.objectives) == 1
    yield Paragraph(_heading(facts), is_heading=True)
    if not counts.complete:
        yield Paragraph(_why_no_value(counts))
    elif counts.infeasible == counts.complete:
        yield Paragraph("No trial is known to meet the constraints, so there is no best one.")
    elif not is_single:
        trials = listed([str(number) for number in facts.front])
        yield Paragraph(f"The Pareto front has {counted(len(facts.front), 'trial')}: {trials}.")
    for objective in facts.objectives if counts.complete else ():
        if not is_single:
            aim = "maximized" if objective.maximized else "minimized"
            yield Paragraph(f"For {label(objective.name)}, which is {aim}:", is_heading=True)
        yield from _of_objective(objective, counts)
    if counts.failed and counts.complete + counts.pruned:
        yield Paragraph(_failures(facts.failures, counts))


def _heading(facts: Facts) -> str:
    counts = facts.counts
    infeasible = f" ({counts.infeasible:,} not known to be feasible)" if counts.infeasible else ""
    kinds = {
        f"complete{infeasible}": counts.complete,
        "pruned": counts.pruned,
        "failed": counts.failed,
        "unfinished": counts.unfinished,
    }
    parts = listed([f"{count:,} {kind}" for kind, count in kinds.items() if count])
    if 1 < counts.complete == sum(kinds.values()):
        parts = f"all complete{infeasible}"
    # Optuna makes up a long name for a study that was given none.
    name = "The study" if facts.name.startswith("no-name-") else f"Study {label(facts.name)}"
    return f"{name} has {counted(sum(kinds.values()), 'trial')}{parts and ': '}{parts}."


def _why_no_value(counts: Counts) -> str:
    if counts.pruned:
        return "No trial is complete, so there is no final value to go by."
    if counts.failed:
        return "Every finished trial failed or had no finite value, so there is nothing to compare."
    return "No trial has finished, so there is nothing to say yet."


def _of_objective(objective: Objective, counts: Counts) -> Iterator[Paragraph]:
    if objective.best is not None:
        yield Paragraph(_best(objective))
    if objective.interval and objective.obstacle != "flat":
        yield Paragraph(_ties(objective, objective.interval))
    if objective.obstacle:
        yield Paragraph(_OBSTACLES[objective.obstacle])
        return
    yield from _importances(objective, counts)
    if objective.best is not None:
        yield Paragraph(_edges(objective))


def _value(objective: Objective, value: float | None) -> str:
    low, high = objective.interval or (0.0, 0.0)
    values = objective.history.values()
    return number(value or 0.0, high - low or (max(values) - min(values)) / 100)


def _best(objective: Objective) -> str:
    order = {name: place for place, name in enumerate(objective.importances)}
    names = sorted(objective.best_params, key=lambda name: order.get(name, 0))
    settings = listed([f"{label(name)}={setting(objective.best_params[name])}" for name in names])
    value = _value(objective, objective.best_value)
    return (
        f"The best value is {value}, in trial {objective.best}{settings and ', with '}{settings}."
    )


def _ties(objective: Objective, interval: tuple[float, float]) -> str:
    others, quickest = [str(number) for number in objective.tied[1:]], objective.quickest
    who = f"{'Trials' if len(others) > 1 else 'Trial'} {listed(others)}"
    if not objective.noise:
        text = "The values show no noise." + (f" {who} did just as well." if others else "")
    else:
        expected, low, high = (_value(objective, v) for v in (objective.expected, *interval))
        verdict = f"{who} cannot be told from it" if others else "It stands alone"
        text = (
            f"{verdict}, given noise or roughness of about "
            f"{objective.noise:.2g}. Without luck, expect {expected} of "
            f"{'any of them' if others else 'it'} ({LEVEL:.0%} interval: {low} to {high})."
        )
    if others and quickest is not None:
        text += f" The quickest is trial {quickest}, at {objective.seconds[quickest]:.3g} s"
        if quickest != objective.best and objective.best in objective.seconds:
            text += f" against the best one's {objective.seconds[objective.best]:.3g} s"
        text += "."
    return text


def _importances(objective: Objective, counts: Counts) -> Iterator[Paragraph]:
    shares = objective.importances
    named = [name for name in shares if shares[name] >= MATTERS][:_MOST_ROWS] or [*shares][:1]
    rows = [(label(n), f"{shares[n]:.0%}", f"{objective.changes[n]:.2g}") for n in named]
    pruned = f", counting {counted(counts.estimated, 'pruned trial')}" if counts.estimated else ""
    yield Paragraph(
        f"What moves the value over the whole space{pruned}:",
        [("parameter", "importance", "typical change"), *rows],
    )
    if rest := [name for name in shares if name not in named]:
        share = sum(shares[name] for name in rest)
        amount = f"{share:.0%}" if share >= 0.01 else "under 1%"
        yield Paragraph(f"That leaves {amount} for {listed([label(name) for name in rest])}.")


def _edges(objective: Objective) -> str:
    if not objective.edges:
        return "No range seems to need widening."
    ends = [
        f"{label(name)} {'below' if end == 'low' else 'above'} {setting(objective.limits[name])}"
        for name, end in objective.edges.items()
    ]
    return f"The value still improves at the end of a range. If you can, try {listed(ends)}."


def _failures(regions: list[FailureRegion], counts: Counts) -> str:
    if not regions:
        return "The failures show no clear link to the parameters."
    places = [
        f"{region.failed:,} of the {region.trials:,} {'other ' if index else ''}trials with "
        + " and ".join(
            f"{label(n)} {sign} {setting(value)}" for n, sign, value in region.conditions
        )
        for index, region in enumerate(regions)
    ]
    failed = counts.failed - sum(region.failed for region in regions)
    others = counts.complete + counts.pruned + counts.failed - sum(r.trials for r in regions)
    places.append(f"and {failed:,} of the {others:,} elsewhere")
    return f"Failures follow the parameters: {'; '.join(places)}."
