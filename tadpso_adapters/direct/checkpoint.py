"""The checkpoint: a file with a line of JSON for each evaluation. docs/costly-runs.md has its keys.

A line goes to the operating system before its worker gets another point, so a kill loses only the
calls under way. No byte of a file is changed until all of it has been read and found to belong.
"""

import errno
import json
import math
import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.direct.job import Job
from tadpso_adapters.direct.objective import Evaluated
from tadpso_adapters.direct.problem import Problem, difference

VERSION = 1
_OPENING = b'{"version":'  # of every line that is written
_SYNC_EVERY = 1.0  # seconds. A sync takes milliseconds, and only a power cut needs one
_MEND = "Mend that line, or give another path for a new run"
_INFINITIES = {"inf": math.inf, "-inf": -math.inf}  # JSON has no such numbers
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Line(NamedTuple):
    x: Floats
    evaluated: Evaluated
    tag: Any
    has_ended_the_run: bool


class Checkpoint:
    def __init__(self, path: Any, problem: Problem, search: dict[str, Any]) -> None:
        """Opens the file at once, so that a path that cannot be written costs no evaluation."""
        if not isinstance(path, (str, os.PathLike)):
            raise TypeError(f"checkpoint must be the path of a file, not {path!r:.80}")
        self._path, self._problem, self._search = Path(path).expanduser(), problem, search
        self._space = Space.of(problem.coordinates)
        if self._path.exists() and not self._path.is_file():
            raise self._refusal("it is not a file")
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._file = self._path.open("a+b")
        self._lock()
        self._first_keys = {"problem": dict(problem.description), "search": search}
        self._synced_at = time.monotonic()

    def lines(self) -> Iterator[Line]:
        """The evaluations so far. Once all are read, a cut last line is removed."""
        self._file.seek(0)
        whole, text = 0, b"\n"  # the bytes before a cut line, and the last line
        for number, text in enumerate(self._file, 1):
            if self._is_cut(text):
                self._file.truncate(whole)
                return
            whole += len(text)
            if text.strip():
                yield self._read(number, text)
        if not text.endswith(b"\n"):
            self._file.write(b"\n")

    def append(
        self, job: Job, row: int, evaluated: Evaluated, has_ended_the_run: bool = False
    ) -> None:
        values = (self._problem.sign * evaluated.values).tolist()
        seconds = round(evaluated.seconds / len(values), 9)
        texts = []
        for index, value in enumerate(values, row):
            x = job.points[index].tolist()
            line = {"version": VERSION, "x": x, "value": _for_json(value), "seconds": seconds}
            if evaluated.error:
                line["error"] = evaluated.error
            if has_ended_the_run:
                line["raised"] = True
            texts.append(_encode(line | {"tag": job.tags[index]} | self._first_keys) + "\n")
            self._first_keys = {}
        self._file.write("".join(texts).encode())
        self._file.flush()
        if time.monotonic() >= self._synced_at + _SYNC_EVERY:
            os.fsync(self._file.fileno())
            self._synced_at = time.monotonic()

    def close(self) -> None:
        with suppress(OSError):  # a full disk, which `append` has raised, with the run's result
            self._file.close()

    def _lock(self) -> None:
        """Two runs on one file would each spend the budget. Some file systems have no locks."""
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    self.close()
                    raise self._refusal("another run is writing to it") from None

    def _is_cut(self, text: bytes) -> bool:
        """Whether it is the beginning of one of our lines. A power cut may leave zeros too."""
        begun = text.rstrip(b"\0")
        if text.endswith(b"\n") or begun[: len(_OPENING)] != _OPENING[: len(begun)]:
            return False
        try:
            json.loads(text)
        except json.JSONDecodeError as error:
            return error.msg != "Extra data" or begun != text  # two lines, without a line end
        except (ValueError, RecursionError):
            return False
        return False

    def _read(self, number: int, text: bytes) -> Line:
        try:
            line = json.loads(text.decode("utf-8-sig"))
        except (ValueError, RecursionError) as error:
            why = f"line {number} is not one JSON object in UTF-8 ({error}): {text[:40]!r}"
            raise self._refusal(why, _MEND) from None
        if not isinstance(line, dict) or not line.keys() >= {"version", "x", "value"}:
            why = f'line {number} lacks "version", "x" or "value", so minimize did not write it'
            raise self._refusal(why)
        if (version := line["version"]) != VERSION:
            why = f'line {number} has "version": {version!r:.80}, and not the number {VERSION}'
            is_later = isinstance(version, int) and version > VERSION
            raise self._refusal(why, "To read it, upgrade tadpso-adapters" if is_later else _MEND)
        if self._first_keys or line.get("problem"):
            self._check_run(number, line)
        try:
            return self._evaluation(line)
        except (TypeError, ValueError) as error:
            raise self._refusal(f"line {number}: {error}", _MEND) from None

    def _check_run(self, number: int, line: dict[str, Any]) -> None:
        try:
            other = self._problem.difference(line["problem"])
            other = other or difference(line["search"], self._search)
        except (AttributeError, KeyError, TypeError, ValueError):
            raise self._refusal(
                f'line {number} lacks the "problem" and "search" that the first line must have'
            ) from None
        if other:
            raise self._refusal(f"it is of another run, which has {other}")
        self._first_keys = {}

    def _evaluation(self, line: dict[str, Any]) -> Line:
        problem = self._problem
        x = numbers('"x"', line["x"])
        if x.shape != (len(problem.coordinates),) or not np.isfinite(x).all():
            raise ValueError(f'"x" must be {len(problem.coordinates)} finite numbers')
        if not self._space.holds(x[None])[0]:
            raise ValueError('"x" lies outside the bounds')
        if not problem.allows(x):
            raise ValueError('"x" breaks the constraints, so the file is of another problem')
        values = problem.sign * numbers('"value"', [_from_json(line["value"])])
        if values.shape != ((1, problem.objectives) if problem.objectives > 1 else (1,)):
            raise ValueError(
                f'"value" must have a number for each of {problem.objectives} objectives'
            )
        seconds = float(line.get("seconds") or 0)
        evaluated = Evaluated(values, seconds, str(line.get("error") or ""))
        return Line(x, evaluated, line.get("tag"), bool(line.get("raised")))

    def _refusal(self, why: str, advice: str = "For a new run, give another path") -> ValueError:
        return ValueError(f"checkpoint {self._path} is refused, and unchanged: {why}. {advice}")


def _for_json(value: Any) -> Any:
    if isinstance(value, list):
        return [_for_json(each) for each in value]
    return value if math.isfinite(value) else None if math.isnan(value) else str(value)


def _from_json(value: Any) -> Any:
    return [_one_number(each) for each in value] if isinstance(value, list) else _one_number(value)


def _one_number(value: Any) -> Any:
    if isinstance(value, str):
        return _INFINITIES.get(value, value)
    return math.nan if value is None else value
