"""The results file: CSV, one finished run a line, appended as runs end."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tadpso_adapters.comparison.cases import Case
from tadpso_adapters.comparison.meter import CHECKPOINTS, EARLY_CHECKPOINTS
from tadpso_adapters.core.basics.files import write_whole

FORMAT = 1
CURVE = [f"at_{checkpoint}" for checkpoint in CHECKPOINTS]
COLUMNS = (
    "format",
    *Case._fields,
    "version",
    "status",
    "evaluations",
    "seconds",
    "error",
    *CURVE,
    "packages",
)
OK, OVERSPENT, TIMED_OUT, CRASHED = _STATUSES = ("ok", "overspent", "timed out", "crashed")
SCORED = (OK, OVERSPENT)  # a run of any other status has failed
_HEADER = (",".join(COLUMNS) + "\n").encode()
_OPTIONAL = tuple(f"at_{checkpoint}" for checkpoint in EARLY_CHECKPOINTS)
_OLDER_HEADER = (",".join(name for name in COLUMNS if name not in _OPTIONAL) + "\n").encode()
_KINDS = {
    "format": int,
    **Case.__annotations__,
    "evaluations": int,
    **dict.fromkeys(("seconds", "error", *CURVE), float),
}
_NUMBERS = {
    int: (re.compile("-?[0-9]+"), "a plain whole number"),
    float: (
        re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf)", re.IGNORECASE),
        "a number with a decimal point",
    ),
}
Row = dict[str, Any]


def case_of(row: Row) -> Case:
    return Case(*(kind(row[name]) for name, kind in Case.__annotations__.items()))


def printable(text: object) -> str:
    """One line, with any control character written out, so that no terminal obeys it."""
    line = unicodedata.normalize("NFC", " ".join(str(text).split()))
    if line.isprintable():
        return line
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in line)


def read_rows(path: Path) -> list[Row]:
    """The whole records, also after a spreadsheet saved them. One that a kill cut is left out."""
    content = path.read_bytes() if path.exists() else b""
    if _HEADER.startswith(content) or _OLDER_HEADER.startswith(content):
        return []
    from tadpso_adapters.comparison.csv_files import read_csv  # pandas is slow to import

    table = read_csv(path, io.BytesIO(_without_cut_line(content)))
    _check_columns(path, list(table.columns))
    lines = table.reindex(columns=COLUMNS, fill_value="").itertuples(name=None)
    return [_record(f"{path}, line {number}", cells) for number, *cells in lines]


def _without_cut_line(content: bytes) -> bytes:
    """Only a file in our own form can have been cut by a kill, and only in its last line."""
    if not content.startswith((_HEADER, _OLDER_HEADER)):
        return content
    whole, _, last = content.rpartition(b"\n")
    is_whole = b"," + last.rpartition(b",")[2] + b"\n" in whole + b"\n" and b",numpy " in last
    return content if is_whole else whole + b"\n"  # an editor may have dropped the last newline


def _check_columns(path: Path, names: list[str]) -> None:
    missing = [name for name in COLUMNS if name not in (*names, *_OPTIONAL)]
    extra = [
        n or "that has no name" for i, n in enumerate(names) if n not in COLUMNS or n in names[:i]
    ]
    if len(missing) > len(COLUMNS) / 2:
        fault = f"its first line must name the columns, as in {','.join(COLUMNS[:4])}..."
    elif missing:
        fault = f"it has no column {', '.join(missing)}"
    elif extra:
        fault = f"remove the added column {printable(', '.join(extra))}"
    else:
        return
    raise ValueError(f"{path} is not a results file of format {FORMAT}: {fault}")


def _record(where: str, cells: list[str]) -> Row:
    row = dict(zip(COLUMNS, map(printable, cells), strict=True))
    if row["format"].isdecimal() and int(row["format"]) > FORMAT:
        advice = f"only {FORMAT} can be read: upgrade tadpso-adapters"
        raise ValueError(f"{where}: format is {row['format']!r}, and {advice}")
    if not row["packages"]:
        raise ValueError(f"{where}: not a whole record, since the column packages is empty")
    for name, kind in _KINDS.items():
        if not row[name] and name not in CURVE:
            raise ValueError(f"{where}: {name} is empty")
        if kind is int:
            row[name] = row[name].removesuffix(".0")
        if row[name] and kind in _NUMBERS and not _NUMBERS[kind][0].fullmatch(row[name]):
            raise ValueError(f"{where}: {name} is {row[name]!r}, not {_NUMBERS[kind][1]}")
    if row["status"].partition(":")[0] not in _STATUSES:
        raise ValueError(f"{where}: status is {row['status']!r}, not one of {', '.join(_STATUSES)}")
    return row


def append_rows(path: Path, rows: Iterable[Row]) -> None:
    if not _is_as_written(path):
        replace_rows(path, read_rows(path))
    with path.open("ab") as file:
        file.write(_encode(rows))


def _is_as_written(path: Path) -> bool:
    """False if it is new, ends in a half-written record, or was saved by another program."""
    if not path.exists():
        return False
    with path.open("rb") as file:
        if file.read(len(_HEADER)) != _HEADER:
            return False
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\n"


def replace_rows(path: Path, rows: Iterable[Row]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, _HEADER + _encode(rows))


def set_aside(path: Path, cases: set[Case]) -> Path:
    """Moves these cases' rows to a file beside ``path``, which it returns. No result is lost."""
    aside, rows = path.with_suffix(f".replaced{path.suffix}"), read_rows(path)
    append_rows(aside, [row for row in rows if case_of(row) in cases])
    replace_rows(path, [row for row in rows if case_of(row) not in cases])
    return aside


def _encode(rows: Iterable[Row]) -> bytes:
    buffer = io.StringIO()
    csv.DictWriter(buffer, COLUMNS, lineterminator="\n").writerows(rows)
    return buffer.getvalue().encode()
