"""A figure as the bytes of a file."""

import io
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

# Words stay text that can be searched and edited, and equal figures give equal files.
_VECTOR: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "arena"}
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def to_png(figure: Figure) -> bytes:
    from PIL import Image

    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=100)
    # A palette makes the file a third of the size.
    Image.open(full).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(small, "png")
    return small.getvalue()


def to_vector(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    with mpl.rc_context(_VECTOR):
        figure.savefig(file, format=kind, metadata=_UNDATED[kind])
    return file.getvalue()
