"""Finds the tree models among one trial's parameters: first the kind, and then the library."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from tadpso_adapters.core.experience import names
from tadpso_adapters.core.experience.names import ALIASES, Alias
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
    def is_settled(self) -> bool:
        """Whether further names would leave it as it is. A forest's names all begin a booster's."""
        return len(self.libraries) == 1 and self.libraries != (FOREST,)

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
    groups: dict[str, dict[Any, Alias]] = defaultdict(dict)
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


def _shapes_trees(aliases: dict[Any, Alias]) -> bool:
    return any(alias.term in _TREE_SHAPE or alias.term == "rounds" for alias in aliases.values())


def _chosen_model(values: Mapping[Any, Any]) -> str | None:
    """As in ``classifier="XGBoost"``."""
    choices = (v for name, v in values.items() if isinstance(v, str) and names.chooses_model(name))
    return next(filter(None, map(names.model_called, choices)), None)


def _libraries(aliases: list[Alias], called: str | None, is_foreign: bool) -> tuple[str, ...]:
    """Those that most of the names belong to. None, unless the names show a tree model."""
    is_boosting = any(alias.is_telling for alias in aliases)
    # People call any library's model "gbm", so there telling names count for more.
    if called and called in LIBRARIES and not (called == "gradient_boosting" and is_boosting):
        return (called,)
    are_trees = ALIASES["n_estimators"] in aliases and ALIASES["max_depth"] in aliases
    if not is_boosting and (called or (is_foreign and not are_trees)):
        return ()
    if is_boosting or _seems_boosting(aliases):
        votes = {name: sum(name in a.libraries for a in aliases) for name in LIBRARIES}
        del votes[FOREST]
        most = max(votes.values())
        return tuple(library for library in votes if votes[library] == most)[:_MOST_LIBRARIES]
    return (FOREST,) if _seems_forest(aliases) else ()


def _seems_boosting(aliases: list[Alias]) -> bool:
    """Something that shapes a tree, and something that no forest has.

    Rounds and a rate alone may be AdaBoost's, and a bare "depth" with a rate a network's.
    """
    terms = {alias.term for alias in aliases}
    shaping = {a for a in aliases if a.term in _TREE_SHAPE or a == ALIASES["subsample"]}
    if "rounds" not in terms:
        shaping -= {ALIASES["depth"], ALIASES["subsample"]}
    unlike_forests = {a.term for a in aliases if FOREST not in a.libraries} - _TREE_SHAPE - {""}
    return bool(shaping and unlike_forests) and ("rate" in terms or len(aliases) > 2)


def _seems_forest(aliases: list[Alias]) -> bool:
    """Something that shapes a tree, which an isolation forest lacks, and a sign of many trees."""
    terms = {alias.term for alias in aliases if FOREST in alias.libraries}
    is_shaped = bool(terms & _TREE_SHAPE) or ALIASES["criterion"] in aliases
    return is_shaped and bool(terms & {"rounds", "bootstrap", "row_share"})
