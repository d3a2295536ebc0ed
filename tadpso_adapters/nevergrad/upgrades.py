"""Brings the dumps of earlier releases to today's format. The swarm in a dump upgrades itself."""

from typing import Any

from tadpso_adapters.core.basics.state import State, checked_format

DUMP_FORMAT = 5  # earlier dumps have no number: they are the optimizer's attributes as they were


def optimizer(saved: State) -> State:
    if "format" not in saved:
        saved = _from_attributes(saved)
    checked_format(saved, "optimizer", DUMP_FORMAT)
    return saved


def _from_attributes(saved: State) -> State:
    old: State = {"_members": None, "_is_noisy": False, "_strays": None} | saved
    started, members = old.pop("_started"), old["_members"]
    return old | {
        "format": 5,
        "_latest": [],
        "_swarm": started and started[0],
        "_members": members and (list(members._by_losses.values()), getattr(members, "ends", ())),
        "_merges_options": started is None,  # a swarm under way has a value for each listed option
        "untold": _front_of_format_1(old) if members is None else [],
    }


def _front_of_format_1(old: State) -> list[Any]:
    """That release gave the swarm a single loss, and left the front to Nevergrad."""
    pareto = old["_hypervolume_pareto"]
    return [] if pareto is None else list(pareto._pf.get_raw())
