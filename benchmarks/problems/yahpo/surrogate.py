"""Finds and calls one of YAHPO Gym's networks."""

import json
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.problems.problem import Floats
from benchmarks.problems.space import Columns, Parameter, Space
from benchmarks.problems.yahpo.scenarios import SCENARIOS, SCENARIOS_2021, SIX_FAMILIES

FOLDER_VARIABLE = "TADPSO_YAHPO"
FOLDER_VARIABLE_2021 = "TADPSO_YAHPO_2021"
_FILES = ("model.onnx", "config_space.json", "encoding.json")
_INACTIVE = "#na#"
_WHERE = (
    "Get version 1.0.2 of https://github.com/slds-lmu/yahpo_data, and give its folder as "
    f"--yahpo or in {FOLDER_VARIABLE}."
)
_WHERE_PRE_RELEASE = (
    f" {SIX_FAMILIES} is that repository's pre-release rbv2_super: copy the folder from commit "
    "3a646b87 under this name, with new_model.onnx as model.onnx."
)
_WHERE_2021 = (
    "Give the folder of the pre-release models of https://github.com/slds-lmu/yahpo_data as "
    f"--yahpo-2021 or in {FOLDER_VARIABLE_2021}: docs/arena.md has its layout."
)


class Surrogate:
    def __init__(self, name: str, folder: Path) -> None:
        self.scenario = (SCENARIOS | SCENARIOS_2021)[name]
        self.files = [folder / file for file in _FILES]
        self._session = _open_session(folder / _FILES[0])
        self._inputs = [node.name for node in self._session.get_inputs()]
        self._takes_batches = self._session.get_inputs()[0].shape[0] != 1  # the pre-release can't
        everything = _read_space(_read_json(folder / _FILES[1]))
        self._codes = _read_json(folder / _FILES[2])
        columns = f"{self.scenario.categorical} {self.scenario.continuous}".split()
        if {parameter.name for parameter in everything.parameters} != set(columns):
            raise ValueError(f"{folder} holds another model than {name}")
        self.instances = everything[self.scenario.instance].choices
        self.fidelities = {name: everything[name] for name in self.scenario.fidelities}
        given = {self.scenario.instance, *self.fidelities}
        self.space = Space(tuple(p for p in everything.parameters if p.name not in given))
        self._choice_codes = {
            p.name: np.array([self._codes[p.name][choice] for choice in (*p.choices, _INACTIVE)])
            for p in self.space.parameters
            if p.choices
        }

    def predict(self, instance: str, columns: Columns) -> Floats:
        """Rows of error and training time. A fidelity that is not given is at its highest."""
        scenario, rows = self.scenario, max(map(len, columns.values()))
        names = scenario.categorical.split()
        codes = np.empty((rows, len(names)), np.int32)
        for index, name in enumerate(names):
            if name == scenario.instance:
                codes[:, index] = self._codes[name][instance]
            else:
                choices = np.fmax(columns[name], -1).astype(int)  # NaN picks the last code
                codes[:, index] = self._choice_codes[name][choices]
        names = scenario.continuous.split()
        numbers = np.empty((rows, len(names)), np.float32)
        for index, name in enumerate(names):
            numbers[:, index] = columns[name] if name in columns else self.fidelities[name].high
        numbers[np.isnan(numbers)] = 0
        size = rows if self._takes_batches else 1
        batches = [
            self._call(codes[i : i + size], numbers[i : i + size]) for i in range(0, rows, size)
        ]
        outputs = np.concatenate(batches, dtype=float)
        column, offset, factor = scenario.error
        return np.column_stack([offset + factor * outputs[:, column], outputs[:, scenario.time]])

    def _call(self, *inputs: Any) -> Any:
        return self._session.run(None, dict(zip(self._inputs, inputs, strict=True)))[0]


def find_surrogate(name: str) -> Surrogate:
    root = os.environ.get(FOLDER_VARIABLE_2021 if name in SCENARIOS_2021 else FOLDER_VARIABLE)
    if not root:
        raise ValueError(f"{name} needs YAHPO Gym's models. {_where(name)}")
    return _load(name, Path(root).expanduser() / name)


@cache
def _load(name: str, folder: Path) -> Surrogate:
    if missing := [file for file in _FILES if not (folder / file).is_file()]:
        raise ValueError(f"{folder} has no {', '.join(missing)}. {_where(name)}")
    try:
        return Surrogate(name, folder)
    except ValueError as error:
        raise ValueError(f"{error}. {_where(name)}") from error


def _where(name: str) -> str:
    if name in SCENARIOS_2021:
        return _WHERE_2021
    return _WHERE + _WHERE_PRE_RELEASE * (name == SIX_FAMILIES)


def _open_session(path: Path) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    try:
        return onnxruntime.InferenceSession(str(path), options, ["CPUExecutionProvider"])
    except Exception as error:  # its errors share no narrower base
        raise ValueError(f"{path} is not a whole ONNX model ({error})") from error


def _read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is not JSON ({error})") from error


def _read_space(description: dict[str, Any]) -> Space:
    needs: dict[str, dict[str, tuple[str, ...]]] = {}
    for condition in _plain_conditions(description["conditions"]):
        allowed = condition["values"] if condition["type"] == "IN" else [condition["value"]]
        needs.setdefault(condition["child"], {})[condition["parent"]] = tuple(allowed)
    return Space(
        tuple(
            Parameter(
                entry["name"],
                entry.get("lower", 0),
                entry.get("upper", 0),
                entry.get("log", False),
                entry["type"] == "uniform_int",
                tuple(entry.get("choices", ())),
                needs.get(entry["name"], {}),
            )
            for entry in description["hyperparameters"]
        )
    )


def _plain_conditions(conditions: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for condition in conditions:
        if condition["type"] == "AND":
            yield from _plain_conditions(condition["conditions"])
        elif condition["type"] in ("EQ", "IN"):
            yield condition
        else:
            raise ValueError(f"cannot read a condition of type {condition['type']}")
