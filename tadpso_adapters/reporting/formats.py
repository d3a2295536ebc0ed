"""Paragraphs as plain text and as HTML."""

import textwrap
from base64 import b64encode
from collections.abc import Iterable
from html import escape

from tadpso_adapters.reporting.wording import Paragraph

_WIDTH = 88


def as_text(paragraphs: Iterable[Paragraph]) -> str:
    blocks = []
    for text, rows, _ in paragraphs:
        lines = textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for name, *figures in rows:
            cells = (f"{cell:>{width}}" for cell, width in zip(figures, widths[1:], strict=True))
            lines.append("  ".join(["", name.ljust(widths[0]), *cells]).rstrip())
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def as_html(paragraphs: Iterable[Paragraph], png: bytes | None = None) -> str:
    parts = []
    for text, rows, is_heading in paragraphs:
        parts.append(f"<p><b>{escape(text)}</b></p>" if is_heading else f"<p>{escape(text)}</p>")
        if rows:
            body = "".join(_row(row, "td") for row in rows[1:])
            parts.append(f"<table>{_row(rows[0], 'th')}{body}</table>")
    if png is not None:
        source = f"data:image/png;base64,{b64encode(png).decode()}"
        parts.append(
            f'<img alt="The trials and the effects" style="max-width: 100%" src="{source}"/>'
        )
    # Without these classes a notebook would read a name between dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def as_page(title: str, body: str) -> str:
    style = (
        "body {font-family: sans-serif; max-width: 60em; margin: 2em auto} td, th {padding: 0 1em}"
    )
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{style}</style>'
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>{body}</body></html>\n'


def _row(cells: tuple[str, ...], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
