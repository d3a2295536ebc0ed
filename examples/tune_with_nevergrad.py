"""Tune a model through Nevergrad, on a local Dask cluster if Dask is installed."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

import nevergrad as ng
from sklearn.datasets import load_wine
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import tadpso_adapters.nevergrad  # noqa: F401 - registers the optimizers

WORKERS = 2
X, y = load_wine(return_X_y=True)


def error_rate(**settings: object) -> float:
    return 1 - cross_val_score(make_pipeline(StandardScaler(), SVC(**settings)), X, y).mean()


@contextmanager
def local_executor() -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        with ThreadPoolExecutor(WORKERS) as pool:
            yield pool
    else:
        cluster = {"n_workers": WORKERS, "host": "127.0.0.1", "dashboard_address": None}
        with Client(**cluster) as client:
            yield client.get_executor()


if __name__ == "__main__":
    settings = ng.p.Instrumentation(
        C=ng.p.Log(lower=1e-3, upper=1e3),
        gamma=ng.p.Log(lower=1e-5, upper=10),
        degree=ng.p.Scalar(lower=1, upper=5).set_integer_casting(),
        kernel=ng.p.Choice(["rbf", "poly", "sigmoid"]),
    )
    optimizer = ng.optimizers.registry["TADPSO"](settings, budget=60, num_workers=WORKERS)
    with local_executor() as executor:
        best = optimizer.minimize(error_rate, executor=executor)
    print(f"Best error rate {best.loss:.3f} with {best.kwargs}")
