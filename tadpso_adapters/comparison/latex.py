"""Tables as LaTeX, in the form of the paper's. They need graphicx and the T1 font encoding."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping

import pandas as pd
from pylatexenc import latexencode

from tadpso_adapters.comparison import statistics
from tadpso_adapters.comparison.store import printable
from tadpso_adapters.comparison.tables import Errors

_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_OWN_RULES = [
    (re.compile(r"[\[\]*]"), r"{\g<0>}"),  # which a line break would take for its own
    (re.compile("-(?=-)"), "-{}"),  # or two would become a dash
    (re.compile("[\u0400-\u052f]"), lambda found: f"U+{ord(found[0]):04X}"),  # T1 has no Cyrillic
]
_ENCODER = latexencode.UnicodeToLatexEncoder(
    conversion_rules=[
        latexencode.UnicodeToLatexConversionRule(latexencode.RULE_REGEX, _OWN_RULES),
        "defaults",
    ],
    unknown_char_policy="unihex",
    unknown_char_warning=False,
)


def errors_table(errors: Errors, caption: str) -> str:
    """As Tables III and IV: each function's mean, SD and rank, with the lowest mean in bold."""
    return table(caption, ["Function", "", *errors.means.columns], _error_lines(errors))


def ranks_table(groups: Mapping[str, pd.DataFrame], control: str) -> str:
    """As Table V: each group's mean ranks, and whether Holm's procedure rejects equality."""
    names, lines = list(next(iter(groups.values())).columns), []
    for title, means in groups.items():
        ranks, adjusted = statistics.mean_ranks(means), statistics.holm(means, control)
        rejected = (adjusted < statistics.ALPHA).astype(int).to_dict()
        lines.append(line([literal(title), "Rank", *map("{:.3f}".format, ranks)]))
        lines.append(line(["", "$h$", *(str(rejected.get(name, "--")) for name in names)]))
    caption = (
        f"Mean ranks. h is 1 where Holm's procedure finds a difference from {control} "
        f"at the level {statistics.ALPHA}"
    )
    return table(caption, ["", "", *names], lines)


def _error_lines(errors: Errors) -> Iterator[str]:
    for function, ranks in errors.ranks.iterrows():
        pairs = zip(map(_number, errors.means.loc[function]), ranks, strict=True)
        means = (rf"\textbf{{{mean}}}" if rank == 1 else mean for mean, rank in pairs)
        yield line([literal(function), "Mean", *means])
        yield line(["", "SD", *map(_number, errors.deviations.loc[function])])
        yield line(["", "Rank", *map("{:.0f}".format, ranks)]) + r" \hline"
    yield line(
        ["Average", "Rank", *map("{:.2f}".format, errors.ranks.drop(list(errors.repeats)).mean())]
    )


def table(caption: str, header: list[str], lines: Iterable[str]) -> str:
    return "\n".join(
        [
            r"\begin{table}[!htp]\centering\footnotesize",
            rf"\caption{{{literal(caption)}}}",
            _FIT,
            rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}} \hline",
            line(map(literal, header)) + r" \hline",
            *lines,
            r"\hline \end{tabular}}",
            r"\end{table}",
        ]
    )


def line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _number(value: float) -> str:
    return "--" if math.isnan(value) else r"$\infty$" if math.isinf(value) else f"{value:.3g}"


def literal(text: object) -> str:
    """Text that LaTeX shows as it is, whatever a user has named a competitor."""
    return str(_ENCODER.unicode_to_latex(printable(text)))
