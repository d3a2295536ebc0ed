"""Shows competitors by their labels. It comes last, so all else goes by their names."""

import re
from collections.abc import Iterable, Iterator, Mapping

from matplotlib.text import Text

from benchmarks.report.blocks import Block, Errors, Heading, Picture


def relabel(blocks: Iterable[Block], labels: Mapping[str, str]) -> Iterator[Block]:
    # One name may be a part of another, as in PSO-G, OLPSO-G, optuna:PSO-G and PSO-G[size=9].
    names = "|".join(map(re.escape, labels))
    pattern = re.compile(rf"(?<![^\s(])(?:{names})(?![^\s,)])")

    def within(text: str) -> str:
        return pattern.sub(lambda found: labels[found[0]], text) if labels else text

    for block in blocks:
        if isinstance(block, Heading):
            yield block._replace(text=within(block.text))
        elif isinstance(block, Picture):
            for text in block.figure.findobj(Text):
                if (shown := within(text.get_text())) != text.get_text():
                    text.set(text=shown, parse_math=False)
            yield block
        elif isinstance(block, Errors):
            yield Errors(
                block.title,
                block.means.rename(columns=labels),
                block.deviations.rename(columns=labels),
                block.repeats,
            )
        elif isinstance(block, str):
            yield block
        else:
            yield block.map(lambda cell: labels.get(cell, cell)).rename(columns=within)
