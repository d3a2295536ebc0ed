"""Finds the tree models among one trial's parameters: first the kind, and then the library."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from tadpso_adapters.core.experience import names
from tadpso_adapters.core.experience.parameters import Domain, Parameter
from tadpso_adapters.core.experience.terms import FOREST, LIBRARIES

_MOST_LIBRARIES = 2  # of those that fit the names equally well
_TREE_SHAPE = {"depth", "leaves", "leaf_rows", "split_rows"}


class Model(NamedTuple):
    affix: str  # the words that its names share, such as "clf"
    libraries: tuple[str, ...]
    parameters: dict[Any, Parameter]  # by the user's names

    @property
    def key(self) -> str:
        """What tells it from a study's other models."""
        return " ".join((self.affix, *self.libraries)).strip()

    @property
    def description(self) -> str:
        title = "boosted trees" if len(self.libraries) > 1 else LIBRARIES[self.libraries[0]].title
        return f"{title} by {', '.join(map(str, self.parameters))}"


def recognise(
    domains: Mapping[Any, Domain], values: Mapping[Any, Any], library: str | None = None
) -> list[Model]:
    """The models in a trial that has these domains and took these values.

    With ``library``, every known name is taken for that library's, unless its prefix or the
    trial's choice of a model says otherwise.
    """
    groups: dict[str, dict[Any, names.Alias]] = defaultdict(dict)
    unknown = []
    for name, domain in domains.items():
        affix, alias = names.read(name)
        if alias and (not alias.term or Parameter(alias.term, domain).is_plausible):
            groups[affix][name] = alias
        else:
            unknown.append(name)
    chosen = _chosen_model(values)
    models = []
    for affix, aliases in groups.items():
        called = names.model_called(affix)
        if not called and len(aliases) == 1 and affix and (len(groups) > 1 or not library):
            continue  # such as focal_gamma
        called = called or chosen or library
        beside = [name for name in unknown if " ".join(names.words(name)).startswith(affix)]
        libraries = _libraries(list(aliases.values()), called, any(map(names.is_foreign, beside)))
        measured = {term for each in libraries for term in LIBRARIES[each].defaults}
        parameters = {
            name: Parameter(alias.term, domains[name])
            for name, alias in aliases.items()
            if alias.term in measured
        }
        if parameters and (called == library or len(aliases) > 1 or _shapes_trees(aliases)):
            models.append(Model(affix, libraries, parameters))
    return models


def _shapes_trees(aliases: dict[Any, names.Alias]) -> bool:
    return any(alias.term in _TREE_SHAPE or alias.term == "rounds" for alias in aliases.values())


def _chosen_model(values: Mapping[Any, Any]) -> str | None:
    """As in ``classifier="XGBoost"``."""
    choices = (v for name, v in values.items() if isinstance(v, str) and names.chooses_model(name))
    return next(filter(None, map(names.model_called, choices)), None)


def _libraries(aliases: list[names.Alias], called: str | None, is_foreign: bool) -> tuple[str, ...]:
    """Those that most of the names belong to. None, unless the names show a tree model."""
    is_certain = any(alias.is_telling for alias in aliases)
    if called in LIBRARIES and (called != "gradient_boosting" or not is_certain):
        return (called,)  # type: ignore[return-value]
    if not is_certain and (called or is_foreign):
        return ()
    if is_certain or _is_boosting(aliases):
        votes = {
            library: sum(library in alias.libraries for alias in aliases)
            for library in LIBRARIES
            if library != FOREST
        }
        most = max(votes.values())
        return tuple(library for library in votes if votes[library] == most)[:_MOST_LIBRARIES]
    return (FOREST,) if _is_forest(aliases) else ()


def _is_boosting(aliases: list[names.Alias]) -> bool:
    """Something that shapes a tree, and something that no forest has.

    Rounds and a rate alone may be AdaBoost's, and a bare "depth" with a rate a network's.
    """
    shaping = [a for a in aliases if a.term in _TREE_SHAPE or a == names.ALIASES["subsample"]]
    boosting = [a for a in aliases if FOREST not in a.libraries and a.term not in _TREE_SHAPE]
    is_vague = all(a in (names.ALIASES["depth"], names.ALIASES["subsample"]) for a in shaping)
    has_rounds = any(alias.term == "rounds" for alias in aliases)
    return (
        bool(shaping)
        and any(a.term for a in boosting)
        and (has_rounds or not is_vague)
        and (len(aliases) > 2 or any(alias.term == "rate" for alias in aliases))
    )


def _is_forest(aliases: list[names.Alias]) -> bool:
    """Something that shapes a tree, which an isolation forest lacks, and a sign of many trees."""
    ours = [alias for alias in aliases if FOREST in alias.libraries]
    is_shaped = any(a.term in _TREE_SHAPE or a == names.ALIASES["criterion"] for a in aliases)
    return is_shaped and any(alias.term in ("rounds", "bootstrap", "row_share") for alias in ours)
