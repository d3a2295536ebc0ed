"""The results file: CSV, one finished run a line, appended as runs end."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from benchmarks.cases import Case
from benchmarks.meter import CHECKPOINTS

FORMAT = 1
COLUMNS = (
    "format",
    *Case._fields,
    "version",
    "status",
    "evaluations",
    "seconds",
    "error",
    *(f"at_{checkpoint}" for checkpoint in CHECKPOINTS),
    "packages",
)
Row = dict[str, Any]


def case_of(row: Row) -> Case:
    return Case(*(kind(row[name]) for name, kind in Case.__annotations__.items()))


def read_rows(path: Path) -> list[Row]:
    """The whole records; one that a kill cut short is left out."""
    text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
    header = ",".join(COLUMNS) + "\n"
    if not (text.startswith(header) or header.startswith(text)):
        raise ValueError(f"{path} is not a results file of format {FORMAT}")
    rows = list(csv.DictReader(io.StringIO(text[: text.rfind("\n") + 1])))
    for line, row in enumerate(rows, start=2):
        if row["format"] != str(FORMAT) or None in row or None in row.values():
            raise ValueError(f"{path}, line {line}: not a whole record of format {FORMAT}")
    return rows


def append_row(path: Path, row: Row) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab+") as file:
        file.seek(max(file.tell() - 1, 0))
        if file.read(1) != b"\n":  # new, or ends in a half-written record
            file.seek(0)
            if file.truncate(file.read().rfind(b"\n") + 1) == 0:
                file.write(_encode([], header=True))
        file.write(_encode([row], header=False))


def replace_rows(path: Path, rows: Iterable[Row]) -> None:
    draft = path.with_suffix(".draft")
    draft.write_bytes(_encode(rows, header=True))
    os.replace(draft, path)


def _encode(rows: Iterable[Row], header: bool) -> bytes:
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, COLUMNS, lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return buffer.getvalue().encode()
