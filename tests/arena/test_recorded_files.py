"""Recorded runs: converting the sources' files, and reading ours after people have saved them."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest

from benchmarks import convert
from benchmarks.problems import recorded
from benchmarks.problems.recorded_files import read_runs

SPACE = recorded.SPACES["openml_adaboost"]
TEXT = """task,algorithm,learning_rate,max_depth,n_estimators,strategy,error
3,SAMME,0.5,9,161,median,0.25
12,SAMME.R,0.04,2,198,mean,0
"""


def read(folder, text):
    path = folder / "runs.csv.gz"
    path.write_bytes(gzip.compress(text if isinstance(text, bytes) else text.encode()))
    return read_runs(path, recorded.columns_of("openml_adaboost"), SPACE).to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [TEXT.replace(",", ";"), TEXT.replace(",", "\t"), TEXT.upper(), f"\ufeff{TEXT},,,,,,\n"],
)
def test_a_file_that_was_saved_again_is_read(tmp_path, text):
    assert read(tmp_path, text) == [
        [3, "SAMME", 0.5, 9, 161, "median", 0.25],
        [12, "SAMME.R", 0.04, 2, 198, "mean", 0],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("0.25", ""), "line 2: error is empty"),
        (TEXT.replace("0.25", "-1"), "line 2: error is '-1'"),
        (TEXT.replace("0.04", '"0,04"'), "line 3: learning_rate is '0,04'"),
        (TEXT.replace("0.04", "40"), "line 3: learning_rate is '40', not between"),
        (TEXT.replace("mean", "mode"), "line 3: strategy is 'mode'"),
        (TEXT.replace("max_depth", "depth"), "no column max_depth"),
        (TEXT.encode("utf-16"), "not UTF-8"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, text, words):
    with pytest.raises(ValueError, match=f"runs.csv.gz.*{re.escape(words)}"):
        read(tmp_path, text)


def converted(name, folder, monkeypatch):
    monkeypatch.setitem(recorded.SETS, name, (1, 1))
    convert.main([name, str(folder), "--to", str(folder / "out")])
    return recorded.file_in(folder / "out", name)


def test_logarithms_become_values(tmp_path, monkeypatch):
    values = {"num_layers": 3, "num_cells": 60, "dropout_rate_log": 0.1, "learning_rate_log": 0.01}
    values |= {"num_batches_per_epoch_log": 500, "context_length_ratio_log": 2}
    run = {f"hp_{name}": np.log(value) for name, value in values.items()}
    run |= {"task": "solar", "metric_CRPS": 0.2, "metric_time": 9}
    pd.DataFrame([run]).to_csv(tmp_path / "DeepAR.csv.zip")
    runs = pd.read_csv(converted("deepar", tmp_path, monkeypatch))
    assert runs.to_numpy().tolist() == [["solar", *values.values(), 0.2, 9]]


def test_accuracy_becomes_error(tmp_path, monkeypatch):
    columns = ["model__algorithm {SAMME, SAMME.R}", "model__learning_rate NUMERIC"]
    columns += ["model__tree__max_depth NUMERIC", "model__n_estimators NUMERIC"]
    columns += [
        "imputer__strategy {median, mean}",
        "predictive_accuracy NUMERIC",
        "task_id NUMERIC",
    ]
    lines = ["@RELATION runs", *(f"@ATTRIBUTE {column}" for column in columns), "@DATA"]
    (tmp_path / "arff").mkdir()
    (tmp_path / "arff/adaboost.arff").write_text(
        "\n".join([*lines, "SAMME,0.5,9,161,median,0.75,3"])
    )
    text = gzip.decompress(converted("openml_adaboost", tmp_path, monkeypatch).read_bytes())
    assert text.decode().splitlines() == TEXT.splitlines()[:2]


def test_a_missing_source_is_named(tmp_path, monkeypatch, capsys):
    with pytest.raises(SystemExit):
        converted("xgboost", tmp_path, monkeypatch)
    assert "no XGBoost.csv.zip" in capsys.readouterr().err
