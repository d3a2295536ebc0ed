"""Which model is trained on which table, and how it is scored."""

from typing import NamedTuple

from benchmarks.problems.training.tables import DEVELOPMENT, SOURCES

RMSE, LOG_LOSS, ERROR_RATE, F1 = "rmse", "log-loss", "error", "f1"
_UNBALANCED = (
    *("attrition", "credit_data", "HMDA", "monica", "wa_churn"),
    *("cells", "mlc_churn", "dengue"),  # for development
)


class Task(NamedTuple):
    model: str
    table: str
    metric: str
    is_unbalanced: bool = False  # the rarer class is cut to a fifth of the rows at most

    @property
    def is_for_development(self) -> bool:
        return self.table in DEVELOPMENT

    @property
    def family(self) -> str:
        """The kind of model, whatever its space: ``svm`` for ``kernel-svm``."""
        return self.model.rpartition("-")[2]


def _basic(model: str, table: str) -> Task:
    if SOURCES[table].is_regression:
        return Task(model, table, RMSE)
    # Boosting and the network give probabilities, and take turns to be scored by them.
    by_probabilities = ("boosting", "network")[list(SOURCES).index(table) % 2]
    return Task(model, table, LOG_LOSS if model == by_probabilities else ERROR_RATE)


def _harder() -> list[Task]:
    tasks = []
    for index, table in enumerate(_UNBALANCED):
        one, other = (F1, ERROR_RATE) if index % 2 else (ERROR_RATE, F1)
        tasks += [
            Task("kernel-svm", table, ERROR_RATE, is_unbalanced=True),
            Task("kernel-svm", table, F1, is_unbalanced=True),
            Task("choice-network", table, one, is_unbalanced=True),
            Task("choice-boosting", table, other, is_unbalanced=True),
        ]
    # Without a plateau, these show what the choices alone cost.
    for table in ("concrete", "diamonds"):
        tasks += [Task(model, table, RMSE) for model in ("choice-network", "choice-boosting")]
    return tasks


BASIC = {
    f"{model}/{table}": _basic(model, table)
    for table in SOURCES
    for model in ("boosting", "network", "svm", "pipeline")
}
HARDER = {f"{task.model}/{task.table}/{task.metric}": task for task in _harder()}
TASKS = BASIC | HARDER
