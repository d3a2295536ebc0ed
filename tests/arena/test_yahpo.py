"""YAHPO Gym's files and conditions, with a formula in place of each network."""

import json
from types import SimpleNamespace

import numpy as np
import optuna
import pytest

from benchmarks.__main__ import main
from benchmarks.cases import PRUNERS, Case
from benchmarks.problems import yahpo
from benchmarks.problems.yahpo import surrogate
from benchmarks.problems.yahpo.scenarios import SCENARIOS, SCENARIOS_2021
from benchmarks.runner import run_case

CHOICES = {"booster": ["gblinear", "gbtree"], "num.impute.selected.cpo": ["mean", "median"]}
CHOICES |= {"kernel": ["linear", "radial"]}
CONDITIONS = [{"type": "EQ", "child": "eta", "parent": "booster", "value": "gbtree"}]


class Network:
    def __init__(self):
        self.calls = []

    def get_inputs(self):
        return [SimpleNamespace(name=name, shape=["rows", 0]) for name in ("codes", "numbers")]

    def run(self, _, inputs):
        self.calls.append(inputs)
        numbers = inputs["numbers"]
        accuracy = numbers[:, 1:].mean(axis=1) * numbers[:, 0] / (1 + numbers[:, 0])
        return [np.tile(accuracy[:, None], 8)]


def write_scenario(folder, suite, conditions, instances=()):
    scenario = (SCENARIOS | SCENARIOS_2021)[suite]
    known = CHOICES | {scenario.instance: instances or yahpo.instances(suite)}
    choices = {name: known[name] for name in scenario.categorical.split()}
    parameters = [{"name": n, "type": "categorical", "choices": c} for n, c in choices.items()]
    for name in scenario.continuous.split():
        low, high = (1, 11) if name == "epoch" else (0.1, 1)
        parameters.append({"name": name, "type": "uniform_float", "lower": low, "upper": high})
    codes = {n: {choice: i for i, choice in enumerate(["#na#", *c])} for n, c in choices.items()}
    folder.mkdir()
    (folder / "model.onnx").write_text("no network")
    (folder / "encoding.json").write_text(json.dumps(codes))
    space = {"hyperparameters": parameters, "conditions": conditions}
    (folder / "config_space.json").write_text(json.dumps(space))


@pytest.fixture
def models(tmp_path, monkeypatch):
    write_scenario(tmp_path / "lcbench", "lcbench", [])
    write_scenario(tmp_path / "rbv2_xgboost", "rbv2_xgboost", CONDITIONS)
    monkeypatch.setenv(surrogate.FOLDER_VARIABLE, str(tmp_path))
    return tmp_path


@pytest.fixture
def network(models, monkeypatch):
    network = Network()
    monkeypatch.setattr(surrogate, "_open_session", lambda _: network)
    return network


def case(suite, algorithm, budget, condition="plain"):
    return Case(suite, yahpo.instances(suite)[0], 0, 1, condition, budget, 0, algorithm)


@pytest.mark.parametrize(("booster", "code", "eta"), [("gblinear", 1, 0), ("gbtree", 2, 0.5)])
def test_the_network_gets_codes_zeros_for_the_inactive_and_top_fidelities(
    network, booster, code, eta
):
    problem = yahpo.make("rbv2_xgboost", yahpo.instances("rbv2_xgboost")[2])
    params = {p.name: 0.5 for p in problem.space.parameters}
    trial = optuna.trial.FixedTrial(
        params | {"booster": booster, "num.impute.selected.cpo": "mean"}
    )
    error = problem.objective(trial)
    [call] = network.calls
    assert ("eta" in trial.params) == bool(eta)
    assert call["codes"].tolist() == [[3, code, 1]]
    assert call["numbers"].tolist() == [[0.5, eta, *[0.5] * 10, 1, 1]]
    assert error == pytest.approx(1 - (7 + eta) / 13 / 3)


@pytest.mark.parametrize("pruner", PRUNERS)
def test_pruning_buys_more_trials_for_the_same_epochs(network, pruner):
    row = run_case(case("lcbench", "optuna:Random", 12, pruner), 60)
    assert (row["status"], row["evaluations"]) == ("ok", 12)
    assert len(network.calls) > 12
    assert network.calls[0]["numbers"][:, 0].tolist() == list(range(2, 12))


@pytest.mark.parametrize(
    ("algorithm", "package"), [("optuna:auto", "optuna"), ("optuna:GP", "torch"), ("SMAC3", "smac")]
)
def test_each_competitor_runs_on_a_conditional_space(network, algorithm, package):
    pytest.importorskip(package)
    row = run_case(case("rbv2_xgboost", algorithm, 11), 120)
    assert (row["status"], len(network.calls)) == ("ok", 11)
    assert all((c["codes"][0, 1] == 1) == (c["numbers"][0, 1] == 0) for c in network.calls)


@pytest.mark.parametrize("folder", ["", "nowhere"])
def test_missing_models_say_where_to_get_them(folder, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(surrogate.FOLDER_VARIABLE, folder and str(tmp_path / folder))
    with pytest.raises(SystemExit):
        main(["yahpo", "--only", "optuna:TPE", "--out", str(tmp_path / "r.csv")])
    assert "slds-lmu/yahpo_data" in capsys.readouterr().err
    assert not (tmp_path / "r.csv").exists()


def test_a_damaged_model_is_named(models):
    pytest.importorskip("onnxruntime")
    with pytest.raises(ValueError, match=r"model\.onnx is not a whole ONNX model"):
        surrogate.find_surrogate("lcbench")


def test_the_pre_release_models_have_a_folder_of_their_own(network, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(surrogate.FOLDER_VARIABLE_2021, "")
    name = next(name for name in yahpo.names_2021() if name.startswith("rbv2_svm/"))
    command = ["yahpo-2021", "--functions", name, "--budget", "4", "--report", str(tmp_path)]
    command += ["--out", str(tmp_path / "r.csv")]
    with pytest.raises(SystemExit):
        main(command)
    assert "--yahpo-2021" in capsys.readouterr().err
    (tmp_path / "old").mkdir()
    write_scenario(tmp_path / "old" / "rbv2_svm", "rbv2_svm", [], [name.split("/")[1]])
    main([*command, "--yahpo-2021", str(tmp_path / "old")])
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "| yahpo-2021 | plain |" in text and r"| yahpo-2021, rbv2\_svm | plain |" in text
    assert "pre-release" in text
