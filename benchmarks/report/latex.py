"""A report's tables as LaTeX: a file for each, and a document that shows them all."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from benchmarks.report.blocks import Block, Errors, Heading
from tadpso_adapters.comparison.latex import errors_table, line, literal, table

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=15mm]{geometry}
\usepackage{graphicx}
\begin{document}"""
_ROWS = 60  # on a page


def write(blocks: Iterable[Block], path: Path) -> None:
    tables = list(_tables(blocks))
    for number, text in enumerate(tables, start=1):
        path.with_stem(f"{path.stem}-table-{number}").write_text(f"{text}\n", encoding="utf-8")
    pages = "\n\\clearpage\n".join(tables)
    path.write_text(f"{_PREAMBLE}\n{pages}\n\\end{{document}}\n", encoding="utf-8")


def _tables(blocks: Iterable[Block]) -> Iterator[str]:
    heading = "Competitors"
    for block in blocks:
        if isinstance(block, Heading):
            heading = block.text
        elif isinstance(block, Errors):
            yield errors_table(block, f"Errors: {block.title}")
        elif isinstance(block, pd.DataFrame):
            lines = [line(map(literal, row)) for row in block.to_numpy().tolist()]
            for first in range(0, len(lines), _ROWS):
                yield table(heading, list(block.columns), lines[first : first + _ROWS])
