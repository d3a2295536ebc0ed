"""Trains the libraries on the source tables, with random settings from wide ranges.

Each training is appended to a file as it ends, so a run can be stopped and started again.
"""

import json
import time
import zlib
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sklearn.metrics import roc_auc_score

from benchmarks.experience import staged
from benchmarks.experience.tables import SOURCES, split
from benchmarks.problems.training.tables import Rows

MEASUREMENTS = Path(__file__).with_name("measurements.jsonl")


class Range(NamedTuple):
    low: float  # whole numbers are drawn if this is an int
    high: float
    drawn: float  # how often; the other trainings keep the library's default, as users' do
    is_log: bool = True


_RATE = Range(0.004, 0.6, 1.0)
_ROW_SHARE = Range(0.3, 1.0, 0.7, False)
_TREE_FEATURES = Range(0.15, 1.0, 0.75, False)
_PENALTY = Range(0.005, 100.0, 0.55)
_SPLIT_GAIN = Range(0.003, 15.0, 0.35)
RANGES = {
    "lightgbm": {
        "rate": _RATE,
        "leaves": Range(3, 400, 0.9),
        "depth": Range(2, 16, 0.55),
        "leaf_rows": Range(1, 400, 0.85),
        "leaf_weight": Range(0.05, 100.0, 0.15),
        "row_share": _ROW_SHARE._replace(drawn=0.55),
        "tree_features": _TREE_FEATURES,
        "split_features": Range(0.2, 1.0, 0.1, False),
        "l1": _PENALTY,
        "l2": _PENALTY,
        "split_gain": _SPLIT_GAIN._replace(drawn=0.25),
        "bins": Range(15, 511, 0.2),
    },
    "xgboost": {
        "rate": _RATE,
        "leaves": Range(3, 256, 0.1),
        "depth": Range(1, 16, 1.0),
        "leaf_weight": Range(0.2, 200.0, 0.7),
        "row_share": _ROW_SHARE,
        "tree_features": _TREE_FEATURES,
        "split_features": Range(0.2, 1.0, 0.2, False),
        "l1": _PENALTY,
        "l2": _PENALTY,
        "split_gain": _SPLIT_GAIN,
        "bins": Range(15, 511, 0.15),
    },
    "catboost": {
        "rate": Range(0.008, 0.6, 1.0),
        "depth": Range(2, 10, 1.0),
        "row_share": _ROW_SHARE._replace(drawn=0.4),
        "split_features": Range(0.1, 1.0, 0.4, False),
        "l2": Range(0.01, 100.0, 0.8),
        "bins": Range(16, 254, 0.6),
        "score_noise": Range(0.02, 20.0, 0.6),
        "temperature": Range(0.05, 10.0, 0.3),
    },
    "hist_gradient_boosting": {
        "rate": Range(0.01, 0.6, 1.0),
        "leaves": Range(3, 128, 0.8),
        "depth": Range(2, 16, 0.55),
        "leaf_rows": Range(1, 300, 0.8),
        "split_features": Range(0.1, 1.0, 0.4, False),
        "l2": _PENALTY,
        "bins": Range(15, 255, 0.25),
    },
    "gradient_boosting": {
        "rate": Range(0.01, 0.6, 1.0),
        "depth": Range(1, 12, 1.0),
        "leaf_rows": Range(1, 100, 0.6),
        "split_rows": Range(2, 100, 0.4),
        "row_share": _ROW_SHARE,
        "split_features": Range(0.1, 1.0, 0.6),
    },
    "random_forest": {
        "leaves": Range(8, 1000, 0.1),
        "depth": Range(2, 40, 0.7),
        "leaf_rows": Range(1, 60, 0.7),
        "split_rows": Range(2, 80, 0.5),
        "row_share": Range(0.2, 1.0, 0.25, False),
        "split_features": Range(0.08, 1.0, 1.0),
        "bootstrap": Range(0, 0, 0.2, False),
    },
}
# Each library's share of the time. scikit-learn's boosting is slow, and much like LightGBM.
_SHARES = dict(zip(RANGES, (0.26, 0.26, 0.2, 0.09, 0.06, 0.13), strict=True))
_LONGEST = 0.5  # CPU seconds on 1,000 rows, after which a training ends at its next checkpoint


def gather(minutes: float, path: Path = MEASUREMENTS) -> None:
    """Add trainings until those in the file have taken ``minutes`` of CPU time in all."""
    for module in ("lightgbm", "xgboost", "catboost", "sklearn.ensemble"):
        import_module(module)  # before any clock runs
    spent: dict[tuple[str, str], float] = {(t, name): 0.0 for t in SOURCES for name in RANGES}
    counts: Counter[tuple[str, str]] = Counter()
    for record in read(path):
        spent[record["table"], record["library"]] += record["seconds"]
        counts[record["table"], record["library"]] += 1
    while sum(spent.values()) < 60 * minutes:
        pair = min(spent, key=lambda p: spent[p] / (_size(p[0]) * _SHARES[p[1]]))
        record = _train(*pair, number=counts[pair])
        with path.open("a", encoding="utf-8") as file:
            print(json.dumps(record, separators=(",", ":")), file=file)
        spent[pair] += record["seconds"]
        counts[pair] += 1


def read(path: Path = MEASUREMENTS) -> list[dict[str, Any]]:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return [json.loads(line) for line in lines]


def _size(table: str) -> float:
    return float((SOURCES[table].rows / 1000) ** 0.4)


def _train(table: str, library: str, number: int) -> dict[str, Any]:
    rng = np.random.default_rng([zlib.crc32(f"{table} {library}".encode()), number])
    settings = _draw(library, rng)
    data = split(table)
    start = time.process_time()
    stages = getattr(staged, library)(
        data, settings, lambda: time.process_time() - start > _LONGEST * _size(table)
    )
    curve = [_losses(data.validated, predicted, data.classes) for _, predicted in stages]
    del settings["rounds"]  # the curve's length tells them
    seconds = round(time.process_time() - start, 3)
    return {
        "table": table,
        "library": library,
        "settings": settings,
        "seconds": seconds,
        "curve": curve,
    }


def _draw(library: str, rng: np.random.Generator) -> staged.Settings:
    settings: staged.Settings = {}
    for name, (low, high, drawn, is_log) in RANGES[library].items():
        share = rng.random()
        value = low * (high / low) ** share if is_log else low + (high - low) * share
        if rng.random() < drawn:
            settings[name] = round(value) if isinstance(low, int) else float(f"{value:.3g}")
    if library == "random_forest":
        settings["rounds"] = int(rng.choice([32, 64, 200, 560], p=[0.45, 0.35, 0.15, 0.05]))
    else:
        settings["rounds"] = int(rng.choice([200, 400, 800, 2000], p=[0.35, 0.3, 0.2, 0.15]))
    return settings


def _losses(rows: Rows, predicted: Any, classes: int) -> list[float]:
    """Two metrics: RMSE and MAE, or log loss and 1 - AUC (of several classes, the error rate)."""
    if classes == 0:
        losses = np.sqrt(np.mean((predicted - rows.y) ** 2)), np.mean(abs(predicted - rows.y))
    else:
        chances = np.c_[1 - predicted, predicted] if predicted.ndim == 1 else predicted
        log_loss = -np.log(chances[np.arange(len(rows.y)), rows.y].clip(1e-7)).mean()
        if classes == 2:
            losses = log_loss, 1 - roc_auc_score(rows.y, chances[:, 1])
        else:
            losses = log_loss, np.mean(chances.argmax(axis=1) != rows.y)
    return [float(f"{loss:.4g}") for loss in losses]
