"""The chain that brings a saved swarm or candidate of any released format to today's.

To change what is saved, raise ``SAVE_FORMAT`` and add a step from the last released format. A
step need not touch the state of a search whose revision has been raised: that is never read.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Mask
from tadpso_adapters.core.basics.state import State, checked_format
from tadpso_adapters.core.paper.discrete import is_mostly_short
from tadpso_adapters.core.saving import format_1
from tadpso_adapters.core.space.conditions import as_keys, possible_parents
from tadpso_adapters.core.space.positions import Space

SAVE_FORMAT = 5


def swarm(saved: State) -> State:
    for step in _STEPS[checked_format(saved, "swarm", SAVE_FORMAT) - 1 :]:
        saved = step(saved)
    return saved


def candidate(saved: State | tuple[None, State]) -> State:
    """Of a candidate or a batch. Format 1 pickled the slots, and format 4 added the reports."""
    state = format_1.candidate(saved) if isinstance(saved, tuple) else saved
    checked_format(state, "candidate", SAVE_FORMAT)
    return {"progress": None} | state


def _from_1(saved: State) -> State:
    return format_1.swarm(saved["state"])


def _from_2(saved: State) -> State:
    """Format 3 added constraints, costs and the referee, and made the conditions sparse."""
    lasting = saved["lasting"]
    conditions = dict(lasting["conditions"])
    if (seen := conditions.pop("seen", None)) is not None:
        conditions |= sparse_conditions(Space(lasting["space"]), seen)
    remembered = {"constraints": None, "costs": None} | lasting["remembered"]
    return _changed(saved, {"conditions": conditions, "remembered": remembered}, {"referee": None})


def _from_3(saved: State) -> State:
    """Format 4 added the learning curves that the stopping rule knows."""
    return _changed(saved, {"stopped": 0, "stopping": {"ended": [], "forgotten": 0.0}}, {})


def _from_4(saved: State) -> State:
    """Until format 5 the six baselines took the default's revision, although they never changed."""
    options = saved["lasting"]["options"]
    search = {"signatures": saved["lasting"]["signatures"][-1:]}
    if options["preset"] == "auto" and options["algorithm"] != "TAD-PSO":
        search["revision"] = 8
    return _changed(_with_its_size(saved), {}, search)


def _with_its_size(saved: State) -> State:
    """Until format 5 the paper's sizes held on bits too. A swarm keeps the particles it has."""
    lasting, state = saved["lasting"], saved["search"]["state"]
    options = lasting["options"]
    if options["preset"] != "paper" or not state or not is_mostly_short(Space(lasting["space"])):
        return saved
    size = len(state["designs"]["serial"] if "designs" in state else state["particles"]["x"])
    options = options | {"settings": options["settings"] | {"size": size}}
    return saved | {"lasting": lasting | {"options": options}}


_STEPS = [_from_1, _from_2, _from_3, _from_4]


def _changed(saved: State, lasting: State, search: State) -> State:
    parts = {"lasting": saved["lasting"] | lasting, "search": saved["search"] | search}
    return saved | parts | {"format": saved["format"] + 1}


def sparse_conditions(space: Space, seen: Mask) -> State:
    """``seen`` goes by [fact; parent; level, or last for unused; coordinate]."""
    width = seen.shape[2] - 1
    possible = possible_parents(space)
    indices = np.flatnonzero(space.levels[possible] <= width)
    parents, slots = np.nonzero(seen.any(axis=(0, 3)))
    first = space.level(space.snap(space.low))[possible[indices[parents]]]
    return {
        "keys": as_keys(indices[parents], np.where(slots == width, np.inf, first + slots)),
        "facts": np.packbits(seen[:, parents, slots].swapaxes(0, 1), axis=2),
    }
