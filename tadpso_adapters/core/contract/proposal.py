"""What an ask decided, and its form as a JSON-ready tag."""

import base64
import json
import zlib
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import shown

TAG_VERSION = 1
ORPHAN = "orphan"  # the role of a proposal whose strategy has since been replaced
VIOLATION = "violation"  # in `data`, where an ask found no point that its constraint allows
_STORED_AS = {"f": "<f8", "i": "<i4", "u": "u1", "b": "?"}


class Proposal(NamedTuple):
    """Positions that share a purpose. Each array in ``data`` has one row for each position."""

    role: str
    x: Floats
    data: dict[str, Any]

    def orphaned(self) -> "Proposal":
        return Proposal(ORPHAN, self.x, {k: v for k, v in self.data.items() if k == VIOLATION})


class ForeignTag(ValueError):
    """A tag is damaged, of a later version, or from a swarm with other settings."""


def write_tag(proposal: Proposal, row: int, signature: int) -> dict[str, Any]:
    data = {name: _pack(array[row]) for name, array in {"x": proposal.x, **proposal.data}.items()}
    check = _checksum(proposal.role, data, signature)
    return {"version": TAG_VERSION, "role": proposal.role, "data": data, "check": check}


def read_tag(tag: Any, signature: int) -> Proposal:
    try:
        version = tag["version"]
        sound = tag["check"] == _checksum(tag["role"], tag["data"], signature)
    except (TypeError, KeyError, ValueError, IndexError, RecursionError):
        raise ForeignTag(f"tag is not a candidate's tag: {shown(tag)}") from None
    if version != TAG_VERSION:
        raise ForeignTag(f"tag has version {shown(version)}; this release reads {TAG_VERSION}")
    if not sound:
        raise ForeignTag("tag is damaged, or from a swarm with another space or other settings")
    data = {name: _unpack(packed) for name, packed in tag["data"].items()}
    return Proposal(tag["role"], data.pop("x"), data)


def _checksum(role: str, data: dict[str, Any], signature: int) -> int:
    return zlib.crc32(json.dumps([role, data], sort_keys=True).encode(), signature)


def _pack(value: Any) -> Any:
    """Rows go as base64, which is exact and far quicker to store and copy than a list."""
    if not value.ndim:
        return value.item()
    kind = "u" if value.dtype.kind == "i" and value.max() < 256 else value.dtype.kind
    return kind + base64.b64encode(value.astype(_STORED_AS[kind]).tobytes()).decode()


def _unpack(packed: Any) -> Any:
    if not isinstance(packed, str):
        return np.array([packed])
    row = np.frombuffer(base64.b64decode(packed[1:]), _STORED_AS[packed[0]])
    return row[None].astype({"f": float, "b": bool}.get(packed[0], np.int64))
