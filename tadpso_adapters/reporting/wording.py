"""The findings in plain words."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from tadpso_adapters.core.analysis.findings import FEWEST_MEASURED, FEWEST_TRIALS, MATTERS
from tadpso_adapters.core.analysis.regression import LEVEL
from tadpso_adapters.reporting import tables
from tadpso_adapters.reporting.facts import Baseline, Counts, Facts, Objective
from tadpso_adapters.reporting.labels import (
    counted,
    distinct_labels,
    label,
    listed,
    number,
    setting,
)

_MOST_ROWS, _MOST_CHOICES = 8, 3
_FEWEST_IN_A_SPOT = 3  # trials, for a blind spot to be worth a sentence
_WHAT_HELPS = "More trials would help. Random ones help most, since they spread over the space."
_WITHOUT_PRUNER = "More trials would help. Random ones help most, if no pruner stops them."
OBSTACLES = {
    "few": f"There are too few values to say more: it takes {FEWEST_TRIALS} trials with a value.",
    "pruned": (
        f"Too few trials ran to their end to tell the noise or any effect: it takes "
        f"{FEWEST_MEASURED}, since early reports are no final values. {_WITHOUT_PRUNER}"
    ),
    "flat": "Every trial with a value has the same one, so no parameter has made a difference.",
    "fixed": "No parameter varied, so the values differ by noise alone.",
    "noise": (
        "No parameter's effect stands out from the noise so far. More trials would help, as "
        "would a steadier objective."
    ),
    "unsure": f"There are too few trials to tell which parameter matters most. {_WHAT_HELPS}",
    "hidden": (
        "The trials that ran to their end are too few, or too alike, to tell which parameter "
        f"matters most. {_WITHOUT_PRUNER}"
    ),
}


class Paragraph(NamedTuple):
    text: str
    rows: Sequence[tuple[str, ...]] = ()  # of a table that follows it
    is_heading: bool = False


def paragraphs(facts: Facts) -> Iterator[Paragraph]:
    counts = facts.counts
    is_single = len(facts.objectives) == 1
    yield Paragraph(_heading(facts), is_heading=True)
    for model in facts.recognised:
        yield Paragraph(f"The sampler recognised {model}, and started from its experience.")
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
        yield from _Account(facts, objective).paragraphs()
    if spots := _blind_spots(facts):
        yield Paragraph(spots)
    if counts.failed + facts.diverged and counts.complete + counts.pruned > facts.diverged:
        yield Paragraph(_failures(facts))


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


class _Account:
    """Of one objective."""

    def __init__(self, facts: Facts, objective: Objective) -> None:
        self._facts, self._objective = facts, objective
        names = [*objective.best_params, *objective.importances, *objective.unvaried, *facts.scales]
        self._labels = distinct_labels(dict.fromkeys(names))
        self._metric = label(objective.name) if facts.has_metric_names else "value"

    def paragraphs(self) -> Iterator[Paragraph]:
        objective = self._objective
        if objective.best is not None:
            yield Paragraph(self._best())
        if objective.baseline:
            yield Paragraph(self._gain(objective.baseline))
        if objective.interval and objective.obstacle != "flat":
            yield Paragraph(f"{self._ties(objective.interval)}{self._quickest()}")
        elif objective.best is not None and objective.skill is not None:
            yield Paragraph(
                f"Fewer than {FEWEST_MEASURED} trials ran to their end, which is too few to tell "
                f"the noise. So there is no interval for the best {self._metric}."
            )
        if len(objective.tied) > 1 and objective.obstacle != "flat" and objective.points:
            yield Paragraph(*tables.tied(objective, self._value))
        for name in [*objective.branches][:_MOST_CHOICES]:
            yield Paragraph(*tables.branches(objective, name, self._value))
        if objective.obstacle:
            yield Paragraph(OBSTACLES[objective.obstacle])
        else:
            yield from self._importances()
        if objective.unvaried:
            verb = "were" if len(objective.unvaried) > 1 else "was"
            names = self._listed(objective.unvaried)
            yield Paragraph(f"{names} {verb} not varied, so the study cannot tell the effect.")
        if objective.best is not None and objective.obstacle in (None, "unsure", "hidden"):
            yield from self._edges()

    def _value(self, value: float | None) -> str:
        low, high = self._objective.interval or (0.0, 0.0)
        values = self._objective.history.values()
        return number(value or 0.0, high - low or (max(values) - min(values)) / 100)

    def _setting(self, name: Any, value: Any) -> str:
        return setting(value, width=self._facts.widths.get(name, 0.0))

    def _listed(self, names: list[Any]) -> str:
        return listed([self._labels[name] for name in names])

    def _best(self) -> str:
        objective = self._objective
        params = objective.best_params.items()
        settings = listed([f"{self._labels[n]}={self._setting(n, value)}" for n, value in params])
        where = f"in trial {objective.best}{settings and ', with '}{settings}"
        return f"The best {self._metric} is {self._value(objective.best_value)}, {where}."

    def _gain(self, baseline: Baseline) -> str:
        who = f"the baseline, trial {baseline.number}"
        if baseline.gain is None:
            return f"The gain over {who}, is not known: that trial has no final value."
        if not baseline.is_feasible:
            side = "better" if baseline.gain > 0 else "worse"
            return (
                f"The baseline, trial {baseline.number}, has {self._value(baseline.value)}, but it "
                "breaks the constraints or was not checked against them. The best feasible trial "
                f"is {abs(baseline.gain):.3g} {side}."
            )
        if baseline.gain <= 0:
            return f"No trial did better than {who}, which has {self._value(baseline.value)}."
        verdict = {
            True: "The gain is beyond the noise.",
            False: "The gain is within the noise, so it may be luck.",
            None: "There are too few trials to tell whether the gain is beyond the noise.",
        }[baseline.is_beyond_noise]
        value = self._value(baseline.value)
        return f"That is {baseline.gain:.3g} better than {who}, which has {value}. {verdict}"

    def _ties(self, interval: tuple[float, float]) -> str:
        objective = self._objective
        others = [str(number) for number in objective.tied[1:]]
        who = f"{'Trials' if len(others) > 1 else 'Trial'} {listed(others)}"
        if objective.noise:
            verdict = f"{who} cannot be told from the best" if others else "The best stands alone"
            text = f"{verdict}, given noise or roughness of about {objective.noise:.2g}."
        else:
            text = "The values show no noise." + (f" {who} did just as well." if others else "")
        scope = "the same seed, if the objective fixes one"
        if not objective.has_folds:
            scope = f"the same validation rows, and for {scope}"
        if interval[0] == interval[1]:
            return f"{text} That holds only for {scope}."
        expected, low, high = (self._value(v) for v in (objective.expected, *interval))
        luck = (
            "the luck of winning and of not being pruned" if self._facts.counts.pruned else "luck"
        )
        folds = "allows for the differences between the folds, but " if objective.has_folds else ""
        return (
            f"{text} Without {luck}, expect {expected} of {'any of them' if others else 'it'} "
            f"({LEVEL:.0%} interval: {low} to {high}). The interval {folds}holds only for {scope}."
        )

    def _quickest(self) -> str:
        objective, quickest = self._objective, self._objective.quickest
        if len(objective.tied) < 2 or quickest is None or objective.best_value is None:
            return ""
        text = f" The quickest is trial {quickest}, at {objective.seconds[quickest]:.3g} s"
        if quickest != objective.best and objective.best in objective.seconds:
            text += f" against the best one's {objective.seconds[objective.best]:.3g} s"
        if loss := abs(objective.history[quickest] - objective.best_value):
            text += f". It gives up {loss:.2g} as measured"
        if loss > (objective.noise or 0) / 10:
            text += ", and part of that is likely to be real"
        return f"{text}."

    def _importances(self) -> Iterator[Paragraph]:
        objective, estimated = self._objective, self._facts.counts.estimated
        shares = objective.importances
        named = [name for name in shares if shares[name] >= MATTERS][:_MOST_ROWS] or [*shares][:1]
        rows = [(self._labels[n], f"{shares[n]:.0%}", f"{objective.changes[n]:.2g}") for n in named]
        pruned = f", counting {counted(estimated, 'pruned trial')}" if estimated else ""
        where = "where trials finished" if self._facts.blind_spots else "over the whole space"
        yield Paragraph(
            f"What moves the {self._metric} {where}{pruned}:",
            [("parameter", "importance", "typical change"), *rows],
        )
        left_out = {*named, *objective.unvaried}
        if not (rest := [name for name in shares if name not in left_out]):
            return
        share = sum(shares[name] for name in rest)
        amount = f"{share:.0%}" if share >= 0.01 else "under 1%"
        if shares[rest[0]] >= MATTERS:
            verdict = ""
        elif objective.fits_closely and not any(
            spot.condition[0] in rest for spot in self._facts.blind_spots
        ):
            subject = "each" if len(rest) > 1 else "it"
            verdict = f" Beside the others, {subject} has no effect to speak of."
        else:
            verdict = " There are too few trials to tell a small effect from none."
        yield Paragraph(f"That leaves {amount} for {self._listed(rest)}.{verdict}")

    def _edges(self) -> Iterator[Paragraph]:
        objective = self._objective
        if not objective.edges and self._facts.counts.pruned:
            yield Paragraph("The trials that finished show no range that needs widening.")
        elif not objective.edges:
            yield Paragraph("The trials so far show no range that needs widening.")
        if wider := [self._advice(name, span) for name, span in objective.ranges.items()]:
            text = (
                f"The {self._metric} still improves at the end of a range. Try {'; '.join(wider)}."
            )
            if any(isinstance(span, list) for span in objective.ranges.values()):
                text += (
                    " Changing a list of choices needs a new study, which starts warm with "
                    "TADPSOSampler(source_studies=[study])."
                )
            else:
                text += " This study can go on with that."
            yield Paragraph(text)
        if stuck := [name for name in objective.edges if name not in objective.ranges]:
            ends = [f"{self._labels[n]}={self._setting(n, objective.limits[n])}" for n in stuck]
            yield Paragraph(f"The best trial is near what may be a hard limit: {listed(ends)}.")

    def _advice(self, name: Any, span: Any) -> str:
        side = "below" if self._objective.edges[name] == "low" else "above"
        limit = self._setting(name, self._objective.limits[name])
        new = f"the choices {span}" if isinstance(span, list) else f"the range {span}"
        return f"{self._labels[name]} {side} {limit}, with {new}"


def _blind_spots(facts: Facts) -> str:
    spots = [spot for spot in facts.blind_spots if spot.trials >= _FEWEST_IN_A_SPOT]
    places = []
    for (name, relation, value), count in spots:
        limit = number(value) if isinstance(value, float) else label(value)
        places.append(f"{label(name)} {relation} {limit} ({count:,} trials)")
    if not places:
        return ""
    anywhere = listed(places, 4, "or")
    return f"Every trial with {anywhere} was pruned. How those would end is not known."


def _failures(facts: Facts) -> str:
    counts, regions = facts.counts, facts.failures
    diverged = f"{counted(facts.diverged, 'pruned trial')} diverged, which counts as failing. "
    opening = diverged if facts.diverged else ""
    if not regions:
        return f"{opening}The failures show no clear link to the parameters."
    labels = distinct_labels({name: None for each in regions for name, _, _ in each.conditions})
    places = [
        f"{region.failed:,} of the {region.trials:,} {'other ' if index else ''}trials with "
        + " and ".join(
            f"{labels[name]} {sign} {setting(value, width=facts.widths.get(name, 0.0))}"
            for name, sign, value in region.conditions
        )
        for index, region in enumerate(regions)
    ]
    failed = counts.failed + facts.diverged - sum(region.failed for region in regions)
    others = counts.complete + counts.pruned + counts.failed - sum(r.trials for r in regions)
    places.append(f"and {failed:,} of the {others:,} elsewhere")
    return f"{opening}Failures follow the parameters: {'; '.join(places)}."
