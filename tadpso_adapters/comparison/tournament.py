"""Every competitor on every problem: which runs are missing, and making them."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.arguments import Problem
from tadpso_adapters.comparison.cases import PLAIN, Case, check_size
from tadpso_adapters.comparison.competitors import from_entry, from_object
from tadpso_adapters.comparison.competitors.entry import Competitor, Entry
from tadpso_adapters.comparison.fingerprint import fingerprints
from tadpso_adapters.comparison.problems import (
    OFF_CENTRE_TWINS,
    FunctionRaised,
    custom_contest,
    suite_contest,
)
from tadpso_adapters.comparison.result import Comparison
from tadpso_adapters.comparison.runner import measure, needs_another_try, run_all


@dataclass(frozen=True)
class Tournament:
    competitors: Mapping[str, Any]  # as the user gave them
    problems: Sequence[Problem]
    budgets: Mapping[int, int]  # by dimension
    runs: int
    seed: int
    timeout: float = math.inf

    def play(self, path: Path | None, workers: int, progress: bool, control: str) -> Comparison:
        check_size(self.runs * len(self.problems) * len(self.competitors))
        with self._stamps() as (versions, digests):
            entrants = dict(self._entrants(versions, digests))
            rows = self._saved(path, entrants, progress) if path else {}
            missing = [case for case in entrants if case not in rows]
            jobs = [partial(_run, case, *entrants[case], self.timeout) for case in missing]
            try:
                for row in run_all(jobs, done=len(rows), workers=workers, progress=progress):
                    rows[store.case_of(row)] = row
                    if path:
                        store.append_rows(path, [row])
            except FunctionRaised as carrier:
                raise carrier.error from carrier.__cause__
        return Comparison([rows[case] for case in entrants], self._repeats(digests), control)

    @contextmanager
    def _stamps(self) -> Iterator[tuple[dict[str, str], list[str]]]:
        """The fingerprints of the competitors, by name, and of the problems, in order."""
        count = len(self.competitors)
        customs = [problem.custom and tuple(problem.custom) for problem in self.problems]
        with fingerprints([*self.competitors.values(), *customs]) as digests:
            yield dict(zip(self.competitors, digests, strict=False)), digests[count:]

    def _entrants(
        self, versions: dict[str, str], digests: list[str]
    ) -> Iterator[tuple[Case, tuple[Competitor, Problem, str]]]:
        """Each case, with its competitor, its problem and the version that its row must have."""
        loaded = {name: _load(name, self.competitors[name], versions[name]) for name in versions}
        for run in range(1, self.runs + 1):
            for problem, digest in zip(self.problems, digests, strict=True):
                budget = self.budgets[problem.dimension]
                own = f"; function {digest}" if problem.custom else ""
                for name, competitor in loaded.items():
                    case = Case(*problem[:3], run, PLAIN, budget, self.seed, name)
                    yield case, (competitor, problem, competitor.version + own)

    def _saved(
        self, path: Path, entrants: Mapping[Case, tuple[Any, Any, str]], progress: bool
    ) -> dict[Case, store.Row]:
        """The file's rows that still count. Rows of other comparisons stay as they are."""
        saved = ((store.case_of(row), row) for row in store.read_rows(path))
        rows = {case: row for case, row in saved if case in entrants}
        unwanted = {
            case
            for case, row in rows.items()
            if row["version"] != entrants[case][2] or needs_another_try(row, self.timeout)
        }
        if unwanted:
            aside = store.set_aside(path, unwanted)
            names = ", ".join(sorted({case.algorithm for case in unwanted}))
            if progress:
                print(
                    f"{len(unwanted):,} saved runs of {names} failed, or were made with other "
                    f"code. They run again, and the old rows are now in {aside}",
                    file=sys.stderr,
                )
        if len(rows) - len(unwanted) < len(entrants):
            store.append_rows(path, [])  # a file that cannot be written fails before the runs
        return {case: row for case, row in rows.items() if case not in unwanted}

    def _repeats(self, digests: list[str]) -> list[tuple[str, int]]:
        """The function and dimension of each problem that is the same as an earlier one."""
        first_of = {second: first for first, second in OFF_CENTRE_TWINS}
        seen, repeats = set(), []
        for (suite, name, dimension, custom), digest in zip(self.problems, digests, strict=True):
            twin = first_of.get(name, name) if suite == "off-centre" else name
            identity = digest if custom else (twin, dimension)
            if identity in seen:
                repeats.append((name, dimension))
            seen.add(identity)
        return repeats


def _load(name: str, given: Any, digest: str) -> Competitor:
    """Under its own name, a named competitor has the version that the arena gives it."""
    competitor = from_entry(Entry.parse(given)) if isinstance(given, str) else from_object(given)
    if isinstance(given, str) and given == name:
        return competitor
    return replace(competitor, version=f"{competitor.version}; {digest}")


def _run(
    case: Case, competitor: Competitor, problem: Problem, version: str, timeout: float
) -> store.Row:
    assert competitor.run is not None
    contest = custom_contest(case, problem.custom) if problem.custom else suite_contest(case)
    row = measure(case, competitor, partial(competitor.run, contest), contest.meter, timeout)
    return row | {"version": version}
