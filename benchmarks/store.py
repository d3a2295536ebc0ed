"""The results file: CSV, one finished run a line, appended as runs end."""

import codecs
import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from benchmarks.cases import CONDITIONS, Case
from benchmarks.meter import CHECKPOINTS, EARLY_CHECKPOINTS

FORMAT = 1
_CURVE = tuple(f"at_{checkpoint}" for checkpoint in CHECKPOINTS)
COLUMNS = (
    "format",
    *Case._fields,
    "version",
    "status",
    "evaluations",
    "seconds",
    "error",
    *_CURVE,
    "packages",
)
_HEADER = ",".join(COLUMNS) + "\n"
_OPTIONAL = tuple(f"at_{checkpoint}" for checkpoint in EARLY_CHECKPOINTS)
_OLDER_HEADER = ",".join(name for name in COLUMNS if name not in _OPTIONAL) + "\n"
_KINDS = {
    **Case.__annotations__,
    "evaluations": int,
    **dict.fromkeys(("seconds", "error", *_CURVE), float),
}
_STATUSES = ("ok", "timed out", "crashed")
Row = dict[str, Any]


def case_of(row: Row) -> Case:
    return Case(*(kind(row[name]) for name, kind in Case.__annotations__.items()))


def read_rows(path: Path) -> list[Row]:
    """The whole records, also after a spreadsheet saved them. One that a kill cut is left out."""
    text = _read_text(path)
    if _HEADER.startswith(text) or _OLDER_HEADER.startswith(text):
        return []
    separator = max(",;\t", key=text.lstrip()[: len(_HEADER)].count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise ValueError(f"{path} is not a results file: {error}") from error
    lines = [(number, cells) for number, cells in lines if any(cells)]
    names = _column_names(path, lines.pop(0)[1] if lines else [])
    # Only a file in the arena's own form can have been cut by a kill.
    unended = text.startswith((_HEADER, _OLDER_HEADER)) and not text.endswith("\n")
    if lines and unended and not _ends_like_another(lines):
        lines.pop()
    return [_record(f"{path}, line {number}", names, cells) for number, cells in lines]


def _read_text(path: Path) -> str:
    content = path.read_bytes() if path.exists() else b""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:  # not final: a kill may have cut a character in two
        text = codecs.getincrementaldecoder("utf-16" if wide else "utf-8-sig")().decode(content)
        if "\0" not in text:
            return text
    except UnicodeDecodeError:
        pass
    raise ValueError(f"{path} is not a results file: it is not UTF-8 text. Save it as CSV UTF-8")


def _ends_like_another(lines: list[tuple[int, list[str]]]) -> bool:
    *others, last = (cells for _, cells in lines)
    return any(len(cells) == len(last) and cells[-1] == last[-1] for cells in others)


def _column_names(path: Path, cells: list[str]) -> list[str]:
    names = [cell.lower() for cell in cells]
    missing = [name for name in COLUMNS if name not in (*names, *_OPTIONAL)]
    extra = [n for i, n in enumerate(names) if n and (n not in COLUMNS or n in names[:i])]
    if len(missing) > len(COLUMNS) / 2:
        fault = f"its first line must name the columns, as in {_HEADER[:31]}..."
    elif missing:
        fault = f"it has no column {', '.join(missing)}"
    elif extra:
        fault = f"remove the added column {', '.join(extra)}"
    else:
        return names
    raise ValueError(f"{path} is not a results file of format {FORMAT}: {fault}")


def _record(where: str, names: list[str], cells: list[str]) -> Row:
    if len(cells) < len(names) and any(names[len(cells) :]):
        raise ValueError(f"{where}: not a whole record, with {len(cells)} of {len(names)} cells")
    if any(cell for i, cell in enumerate(cells) if i >= len(names) or not names[i]):
        raise ValueError(f"{where}: a value stands in a column that has no name")
    row = dict.fromkeys(_OPTIONAL, "")
    row |= {name: cell for name, cell in zip(names, cells, strict=False) if name}
    if row["format"] != str(FORMAT):
        advice = f"only {FORMAT} can be read: for a later one, upgrade tadpso-adapters"
        raise ValueError(f"{where}: format is {row['format']!r}, and {advice}")
    if row["status"].partition(":")[0] not in _STATUSES:
        raise ValueError(f"{where}: status is {row['status']!r}, not one of {', '.join(_STATUSES)}")
    for name, kind in _KINDS.items():
        if not row[name] and name not in _CURVE:
            raise ValueError(f"{where}: {name} is empty")
        try:
            kind(row[name] or 0)
        except ValueError:
            wanted = "a plain whole number" if kind is int else "a number with a decimal point"
            raise ValueError(f"{where}: {name} is {row[name]!r}, not {wanted}") from None
    if row["condition"] not in CONDITIONS:  # else the run would silently leave its group
        raise ValueError(f"{where}: condition is {row['condition']!r}, which no plan has")
    return row


def append_row(path: Path, row: Row) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if not _is_as_written(path):
        replace_rows(path, read_rows(path))
    with path.open("ab") as file:
        file.write(_encode([row]))


def _is_as_written(path: Path) -> bool:
    """False if it is new, ends in a half-written record, or was saved by another program."""
    if not path.exists():
        return False
    with path.open("rb") as file:
        if file.read(len(_HEADER)) != _HEADER.encode():
            return False
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\n"


def replace_rows(path: Path, rows: Iterable[Row]) -> None:
    draft = path.with_suffix(".draft")
    draft.write_bytes(_HEADER.encode() + _encode(rows))
    os.replace(draft, path)


def _encode(rows: Iterable[Row]) -> bytes:
    buffer = io.StringIO()
    csv.DictWriter(buffer, COLUMNS, lineterminator="\n").writerows(rows)
    return buffer.getvalue().encode()
