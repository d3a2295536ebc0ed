"""What people call the parameters of tree models, and of the models that resemble them."""

import re
from typing import NamedTuple

from tadpso_adapters.core.experience.terms import FOREST

_LETTERS = {
    "x": "xgboost",
    "l": "lightgbm",
    "g": "gradient_boosting",
    "h": "hist_gradient_boosting",
    "c": "catboost",
    "f": FOREST,
}
# By term: names, and after each colon the libraries whose users write them. "!" marks the names
# that only boosted trees have. Those under "" set nothing that was measured, but tell the library.
_NAMES = {
    "rounds": "n_estimators num_estimators estimators n_est n_estimator n_trees num_trees ntrees "
    "ntree trees:xlgf; num_boost_round num_boost_rounds num_round num_rounds n_rounds nrounds "
    "boost_rounds:xl; num_iterations num_iteration:l; iterations:c; max_iter:h",
    "rate": "learning_rate learn_rate lr shrinkage shrinkage_rate:xlghc; eta:x",
    "leaves": "num_leaves n_leaves:l!; leaves:l; max_leaves:x; max_leaf_nodes:hf",
    "depth": "max_depth maxdepth tree_depth:xlghf; depth:c",
    "leaf_rows": "min_child_samples:l!; min_data_in_leaf:lc!; min_data min_data_per_leaf:l; "
    "min_samples_leaf min_sample_leaf min_leaf:ghf",
    "split_rows": "min_samples_split min_sample_split min_split:gf",
    "leaf_weight": "min_child_weight:x!; min_sum_hessian_in_leaf min_sum_hessian:l!",
    "row_share": "subsample sub_sample:xlgc; bagging_fraction:l!; sub_row:l; max_samples:f",
    "tree_features": "colsample_bytree colsample_by_tree colsample:xl!; feature_fraction:l!; "
    "sub_feature:l",
    "split_features": "colsample_bylevel:xc!; colsample_bynode:x!; feature_fraction_bynode:l!; "
    "rsm:c; max_features:ghf",
    "l1": "reg_alpha:xl; alpha:x; lambda_l1:l",
    "l2": "reg_lambda:xl; lambda:x; lambda_l2:l; l2_leaf_reg l2_leaf:c!; l2_regularization l2_reg "
    "l2:h",
    "split_gain": "gamma:x; min_split_loss:x!; min_split_gain min_gain_to_split:l!",
    "bins": "max_bin:xl; max_bins:h; border_count:c!",
    "score_noise": "random_strength:c!",
    "temperature": "bagging_temperature:c!",
    "bootstrap": "bootstrap:f",
    "": "bagging_freq subsample_freq path_smooth extra_trees cat_smooth:l; boosting_type:lc; "
    "booster tree_method max_delta_step scale_pos_weight:x; grow_policy:xc; criterion:gf; "
    "bootstrap_type od_type od_wait one_hot_max_size leaf_estimation_iterations:c; oob_score:f",
}


class Alias(NamedTuple):
    term: str
    libraries: frozenset[str]
    is_telling: bool


ALIASES = {
    name: Alias(term, frozenset(_LETTERS[c] for c in letters.rstrip("!")), "!" in letters)
    for term, groups in _NAMES.items()
    for names, letters in (group.split(":") for group in groups.split(";"))
    for name in names.split()
}

OTHER_MODEL = "other"
# What a prefix such as "xgb_", or a choice such as "RandomForest", calls a model. The first wins.
_MODELS = {
    OTHER_MODEL: r"\b(ada|iso|iforest|if\b|dt[cr]?\b|decision|bagging|sv[mcr]\b|mlp|[cdkr]?nn\b|"
    r"ngb|samme|tabnet|ebm\b)",
    "xgboost": r"\bxg",
    "lightgbm": r"\b(lgb|light ?gbm)",
    "catboost": r"\b(cat\b|cat ?boost|catb\b|cb[cr]?\b|ctb\b)",
    "hist_gradient_boosting": r"\b(hgb|hist)",
    "gradient_boosting": r"\b(gb[cmrt]?\b|gbdt\b|gradient ?boost)",
    FOREST: r"\b(rf[cr]?\b|et[cr]?\b|extra ?trees|(random ?)?forest)",
}
# Words in the names of networks, agents, kernel machines, AdaBoost and isolation forests.
_FOREIGN = (
    r"\b(dropout|hidden|layers?|units|neurons|batch|epochs?|optimi[sz]er|decay|momentum|heads|"
    r"activation|embedding|channels|filters|width|kernel|contamination|neighbors|entropy|tau)\b"
)
_CHOOSERS = r"\b(model|classifier|regressor|clf|estimator|learner|algo|algorithm)\b"


def words(name: object) -> list[str]:
    """Of ``clf__maxDepth``: clf, max and depth."""
    return re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower())


def read(name: object) -> tuple[str, Alias | None]:
    """The words around the longest alias that ends or begins the name, and that alias."""
    parts = words(name)
    for size in range(len(parts), 0, -1):
        for inner, rest in (parts[-size:], parts[:-size]), (parts[:size], parts[size:]):
            if alias := ALIASES.get("_".join(inner)):
                return " ".join(rest), alias
    return " ".join(parts), None


def model_called(text: object) -> str | None:
    spaced = " ".join(words(text))
    return next((model for model, pattern in _MODELS.items() if re.search(pattern, spaced)), None)


def is_foreign(name: object) -> bool:
    return bool(re.search(_FOREIGN, " ".join(words(name))))


def chooses_model(name: object) -> bool:
    return bool(re.search(_CHOOSERS, " ".join(words(name))))
