"""What upstream's files do not say about each model: its inputs' and outputs' order."""

from typing import NamedTuple

LCBENCH = "lcbench"
SIX_FAMILIES = "rbv2_super_2021"


class Scenario(NamedTuple):
    instance: str  # the parameter that names the data set
    categorical: str  # the first input's columns
    continuous: str  # the second input's
    fidelities: tuple[str, ...]
    error: tuple[int, float, float]  # output column, offset and factor
    time: int  # the output column of the training time


SCENARIOS = {
    LCBENCH: Scenario(
        "OpenML_task_id",
        "OpenML_task_id",
        "epoch batch_size learning_rate momentum weight_decay num_layers max_units max_dropout",
        ("epoch",),
        error=(1, 1, -0.01),  # from val_accuracy, in per cent
        time=0,
    ),
    "rbv2_xgboost": Scenario(
        "task_id",
        "task_id booster num.impute.selected.cpo",
        "nrounds eta gamma lambda alpha subsample max_depth min_child_weight colsample_bytree "
        "colsample_bylevel rate_drop skip_drop trainsize repl",
        ("trainsize", "repl"),
        error=(0, 1, -1),  # from acc
        time=6,
    ),
    "rbv2_rpart": Scenario(
        "task_id",
        "task_id num.impute.selected.cpo",
        "cp maxdepth minbucket minsplit trainsize repl",
        ("trainsize", "repl"),
        error=(0, 1, -1),  # from acc
        time=6,
    ),
    "iaml_glmnet": Scenario(
        "task_id",
        "task_id",
        "alpha s trainsize",
        ("trainsize",),
        error=(0, 0, 1),  # mmce
        time=7,
    ),
    SIX_FAMILIES: Scenario(
        "task_id",
        "task_id learner svm.kernel ranger.respect.unordered.factors ranger.splitrule "
        "aknn.distance xgboost.booster num.impute.selected.cpo",
        "svm.cost svm.gamma svm.tolerance svm.degree glmnet.alpha glmnet.s rpart.cp "
        "rpart.maxdepth rpart.minbucket rpart.minsplit ranger.num.trees ranger.sample.fraction "
        "ranger.mtry.power ranger.min.node.size ranger.num.random.splits aknn.k aknn.M aknn.ef "
        "aknn.ef_construction xgboost.nrounds xgboost.eta xgboost.gamma xgboost.lambda "
        "xgboost.alpha xgboost.subsample xgboost.max_depth xgboost.min_child_weight "
        "xgboost.colsample_bytree xgboost.colsample_bylevel xgboost.rate_drop xgboost.skip_drop "
        "trainsize repl",
        ("trainsize", "repl"),
        error=(0, 0, 1),  # mmce
        time=4,
    ),
}
PUBLISHED = tuple(name for name in SCENARIOS if name != SIX_FAMILIES)

_IMPUTATION = "num.impute.selected.cpo"


def _rbv2_2021(categorical: str, continuous: str) -> Scenario:
    return SCENARIOS[SIX_FAMILIES]._replace(
        categorical=f"task_id {categorical} {_IMPUTATION}",
        continuous=f"{continuous} trainsize repl",
    )


# One suite, in a folder of its own, on which no setting is chosen.
SUITE_2021 = "yahpo-2021"
SCENARIOS_2021 = {
    "iaml_super": Scenario(
        "task_id",
        "task_id learner ranger.replace ranger.respect.unordered.factors ranger.splitrule "
        "xgboost.booster",
        "ranger.num.trees ranger.sample.fraction ranger.mtry.ratio ranger.min.node.size "
        "ranger.num.random.splits rpart.cp rpart.maxdepth rpart.minbucket rpart.minsplit "
        "glmnet.alpha glmnet.s xgboost.nrounds xgboost.eta xgboost.gamma xgboost.lambda "
        "xgboost.alpha xgboost.subsample xgboost.max_depth xgboost.min_child_weight "
        "xgboost.colsample_bytree xgboost.colsample_bylevel xgboost.rate_drop xgboost.skip_drop "
        "trainsize",
        ("trainsize",),
        error=(0, 0, 1),  # mmce
        time=7,
    ),
    "rbv2_aknn": _rbv2_2021("distance", "k M ef ef_construction"),
    "rbv2_ranger": _rbv2_2021(
        "respect.unordered.factors splitrule",
        "num.trees sample.fraction mtry.power min.node.size num.random.splits",
    ),
    "rbv2_super": SCENARIOS[SIX_FAMILIES],  # the same network, with more instances
    "rbv2_svm": _rbv2_2021("kernel", "cost gamma tolerance degree"),
}
