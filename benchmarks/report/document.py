"""A report's blocks, written as one self-contained HTML page or as Markdown with images."""

import base64
import html
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks.report import images, latex
from benchmarks.report.blocks import Block, Errors, Heading, Picture
from tadpso_adapters.comparison.store import printable

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 75rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; margin: 1rem 0; display: block; overflow-x: auto }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #ddd; text-align: right }
td { white-space: nowrap }
th:first-child, td:first-child { text-align: left }
img { max-width: 100% }
"""


def write(
    blocks: list[Block], name: str, folder: Path, figures: Sequence[str] = (), tex: bool = False
) -> Path:
    """In both forms, and in the further ones asked for. Returns the HTML page's path."""
    folder.mkdir(parents=True, exist_ok=True)
    title, page = f"Benchmark: {name}", folder / f"{name}.html"
    drawn = [block.figure for block in blocks if isinstance(block, Picture)]
    pngs = [images.to_png(figure) for figure in drawn]
    for number, (figure, png) in enumerate(zip(drawn, pngs, strict=True), start=1):
        (folder / f"{name}-{number}.png").write_bytes(png)
        for kind in figures:
            (folder / f"{name}-{number}.{kind}").write_bytes(images.to_vector(figure, kind))
    if tex:
        latex.write(blocks, page.with_suffix(".tex"))
    shown = [Heading(title, 1), *(b.cells() if isinstance(b, Errors) else b for b in blocks)]
    page.with_suffix(".md").write_text(_markdown(shown, name), encoding="utf-8")
    page.write_text(_html(shown, title, iter(pngs)), encoding="utf-8")
    return page


def _html(blocks: list[Any], title: str, pngs: Iterator[bytes]) -> str:
    parts = [f'<!doctype html><meta charset="utf-8"><title>{html.escape(title)}</title>']
    parts.append(f"<style>{_STYLE}</style>")
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"<h{block.level}>{html.escape(block.text)}</h{block.level}>")
        elif isinstance(block, Picture):
            source = f"data:image/png;base64,{base64.b64encode(next(pngs)).decode()}"
            parts.append(f'<p><img alt="{html.escape(block.caption)}" src="{source}"></p>')
        elif isinstance(block, str):
            parts.append(f"<p>{html.escape(block)}</p>")
        else:
            parts.append(block.to_html(index=False, escape=True, border=0))
    return "\n".join(parts)


def _markdown(blocks: list[Any], name: str) -> str:
    parts, pictures = [], 0
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"{'#' * block.level} {_literal(block.text)}")
        elif isinstance(block, Picture):
            pictures += 1
            parts.append(f"![{_literal(block.caption)}](<{name}-{pictures}.png>)")
        elif isinstance(block, str):
            parts.append(_literal(block))
        else:
            cells = block.map(_literal).rename(columns=_literal)
            parts.append(cells.to_markdown(index=False, disable_numparse=True, stralign=None))
    return "\n\n".join(parts) + "\n"


def _literal(text: object) -> str:
    """Text that Markdown shows as it is, whatever a user has named a competitor."""
    escaped = html.escape(printable(text), quote=False)
    return re.sub(r"([\\`*_\[\]|$~#])", r"\\\1", escaped)
