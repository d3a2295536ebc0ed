"""A report's tables as LaTeX: a file for each, and a document that shows them all."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import reduce
from pathlib import Path

import pandas as pd

from benchmarks.report.blocks import Block, Errors, Heading

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=15mm]{geometry}
\usepackage{graphicx}
\begin{document}"""
_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_ROWS = 60  # on a page
_SYMBOLS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # which a line break would take for its own
    **{sign: f"${sign}$" for sign in "<>|"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "±": r"$\pm$",
    "µ": r"$\mu$",
}
_IN_T1 = "ßæÆøØðÐþÞłŁđĐœŒıŋŊ\u2013\u2014"  # and no accent makes them
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_GREEK = re.compile(r"GREEK SMALL LETTER (?!OMICRON)([A-Z]+)")


def write(blocks: Iterable[Block], path: Path) -> None:
    tables = list(_tables(blocks))
    for number, table in enumerate(tables, start=1):
        path.with_stem(f"{path.stem}-table-{number}").write_text(f"{table}\n", encoding="utf-8")
    pages = "\n\\clearpage\n".join(tables)
    path.write_text(f"{_PREAMBLE}\n{pages}\n\\end{{document}}\n", encoding="utf-8")


def _tables(blocks: Iterable[Block]) -> Iterator[str]:
    heading = "Competitors"
    for block in blocks:
        if isinstance(block, Heading):
            heading = block.text
        elif isinstance(block, Errors):
            header = ["Function", "", *block.means.columns]
            yield _table(f"Errors: {block.title}", header, list(_as_in_the_paper(block)))
        elif isinstance(block, pd.DataFrame):
            lines = [_line(map(_literal, row)) for row in block.to_numpy().tolist()]
            for first in range(0, len(lines), _ROWS):
                yield _table(heading, list(block.columns), lines[first : first + _ROWS])


def _as_in_the_paper(errors: Errors) -> Iterator[str]:
    """Mean, SD and rank of each function, with the lowest mean in bold."""
    for function, ranks in errors.ranks.iterrows():
        pairs = zip(map(_number, errors.means.loc[function]), ranks, strict=True)
        means = (rf"\textbf{{{mean}}}" if rank == 1 else mean for mean, rank in pairs)
        yield _line([_literal(function), "Mean", *means])
        yield _line(["", "SD", *map(_number, errors.deviations.loc[function])])
        yield _line(["", "Rank", *map("{:.0f}".format, ranks)]) + r" \hline"
    yield _line(
        ["Average", "Rank", *map("{:.2f}".format, errors.ranks.drop(list(errors.repeats)).mean())]
    )


def _table(caption: str, header: list[str], lines: list[str]) -> str:
    return "\n".join(
        [
            r"\begin{table}[!htp]\centering\footnotesize",
            rf"\caption{{{_literal(caption)}}}",
            _FIT,
            rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}} \hline",
            _line(map(_literal, header)) + r" \hline",
            *lines,
            r"\hline \end{tabular}}",
            r"\end{table}",
        ]
    )


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _number(value: float) -> str:
    return "--" if math.isnan(value) else r"$\infty$" if math.isinf(value) else f"{value:.3g}"


def _literal(text: object) -> str:
    """Text that LaTeX shows as it is, whatever a user has named a competitor."""
    composed = unicodedata.normalize("NFC", " ".join(str(text).split()))
    return re.sub("-(?=-)", "-{}", "".join(map(_character, composed)))


def _character(sign: str) -> str:
    if greek := _GREEK.fullmatch(unicodedata.name(sign, "")):
        return f"$\\{greek[1].lower().replace('lamda', 'lambda')}$"  # Unicode's spelling
    if sign in _SYMBOLS or (sign.isascii() and sign.isprintable()) or sign in _IN_T1:
        return _SYMBOLS.get(sign, sign)
    base, *marks = list(unicodedata.normalize("NFD", sign))
    if base.isascii() and len(marks) == 1 and sign <= "\u00ff":
        return sign
    if base.isascii() and marks and set(marks) <= _ACCENTS.keys():
        return reduce(lambda inner, mark: f"\\{_ACCENTS[mark]}{{{inner}}}", marks, base)
    return f"{{[}}U+{ord(sign):04X}{{]}}"  # pdflatex has no glyph for it
