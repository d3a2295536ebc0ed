"""A report's blocks, written as one self-contained HTML page or as Markdown with images."""

import base64
import html
import re
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 75rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; margin: 1rem 0; display: block; overflow-x: auto }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #ddd; text-align: right }
td { white-space: nowrap }
th:first-child, td:first-child { text-align: left }
img { max-width: 100% }
"""


class Heading(NamedTuple):
    text: str
    level: int = 2


class Picture(NamedTuple):
    caption: str
    png: bytes


Block: TypeAlias = Heading | Picture | pd.DataFrame | str


def write(blocks: list[Block], name: str, folder: Path) -> Path:
    """In both forms. Returns the HTML page's path."""
    folder.mkdir(parents=True, exist_ok=True)
    title, page = f"Benchmark: {name}", folder / f"{name}.html"
    write_markdown(blocks, title, page.with_suffix(".md"))
    write_html(blocks, title, page)
    return page


def write_html(blocks: list[Block], title: str, path: Path) -> None:
    parts = [f'<!doctype html><meta charset="utf-8"><title>{html.escape(title)}</title>']
    parts.append(f"<style>{_STYLE}</style>")
    for block in [Heading(title, 1), *blocks]:
        if isinstance(block, Heading):
            parts.append(f"<h{block.level}>{html.escape(block.text)}</h{block.level}>")
        elif isinstance(block, Picture):
            source = f"data:image/png;base64,{base64.b64encode(block.png).decode()}"
            parts.append(f'<p><img alt="{html.escape(block.caption)}" src="{source}"></p>')
        elif isinstance(block, str):
            parts.append(f"<p>{html.escape(block)}</p>")
        else:
            parts.append(block.to_html(index=False, escape=True, border=0))
    path.write_text("\n".join(parts), encoding="utf-8")


def write_markdown(blocks: list[Block], title: str, path: Path) -> None:
    parts, pictures = [], 0
    for block in [Heading(title, 1), *blocks]:
        if isinstance(block, Heading):
            parts.append(f"{'#' * block.level} {_literal(block.text)}")
        elif isinstance(block, Picture):
            pictures += 1
            image = path.with_name(f"{path.stem}-{pictures}.png")
            image.write_bytes(block.png)
            parts.append(f"![{_literal(block.caption)}](<{image.name}>)")
        elif isinstance(block, str):
            parts.append(_literal(block))
        else:
            rows = [list(block.columns), ["---"] * block.shape[1], *block.to_numpy().tolist()]
            parts.append("\n".join(f"| {' | '.join(map(_literal, row))} |" for row in rows))
    path.write_text("\n\n".join(parts) + "\n", encoding="utf-8")


def _literal(text: object) -> str:
    """Text that Markdown shows as it is, whatever a user has named a competitor."""
    escaped = html.escape(" ".join(str(text).split()), quote=False)
    return re.sub(r"([\\`*_\[\]|$~#])", r"\\\1", escaped)
