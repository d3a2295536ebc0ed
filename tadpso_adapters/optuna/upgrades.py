"""Brings the pickled samplers of earlier releases to today's format."""

from tadpso_adapters.core.basics.state import State, checked_format

SAMPLER_FORMAT = 5  # earlier pickles have no number: they are the sampler's attributes as they were


def sampler(saved: State) -> State:
    if "format" not in saved:
        saved = _from_attributes(saved)
    checked_format(saved, "sampler", SAMPLER_FORMAT)
    return saved


def _from_attributes(saved: State) -> State:
    old: State = {"_sources": [], "_cost": None, "_experience": None} | saved
    sources = [{"_is_complete": slice(None)} | source.state() for source in old["_sources"]]
    return old | {"format": 5, "_make_swarm": old["_make_swarm"].keywords, "_sources": sources}
