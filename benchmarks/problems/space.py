"""A search space with conditions, as Optuna asks for it and as batches of unit-cube points."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Columns = dict[str, NDArray[np.float64]]  # a choice is its index; an inactive value is NaN


@dataclass(frozen=True)
class Parameter:
    name: str
    low: float = 0
    high: float = 0
    log: bool = False
    integer: bool = False
    choices: tuple[str, ...] = ()
    needs: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # its parents' choices

    def suggest(self, trial: Any) -> Any:
        if self.choices:
            return trial.suggest_categorical(self.name, self.choices)
        if self.integer:
            return trial.suggest_int(self.name, int(self.low), int(self.high), log=self.log)
        return trial.suggest_float(self.name, self.low, self.high, log=self.log)

    def from_unit(self, unit: NDArray[np.float64]) -> NDArray[np.float64]:
        """Uniform numbers become the values that Optuna's RandomSampler would draw."""
        if self.choices:
            return np.minimum(np.floor(unit * len(self.choices)), len(self.choices) - 1)
        margin = 0.5 if self.integer else 0
        low, high = self.low - margin, self.high + margin
        values = low * (high / low) ** unit if self.log else low + unit * (high - low)
        return np.clip(np.round(values) if self.integer else values, self.low, self.high)

    def value_at(self, unit: float) -> Any:
        value = float(self.from_unit(np.array([unit]))[0])
        return self.choices[int(value)] if self.choices else int(value) if self.integer else value

    def to_unit(self, value: float) -> float:
        """A number's place in its range."""
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Space:
    parameters: tuple[Parameter, ...]  # parents come before their children

    def __getitem__(self, name: str) -> Parameter:
        return next(parameter for parameter in self.parameters if parameter.name == name)

    @property
    def parents(self) -> list[str]:
        return sorted({name for parameter in self.parameters for name in parameter.needs})

    def suggest(self, trial: Any) -> dict[str, Any]:
        params: dict[str, Any] = {}
        for parameter in self.parameters:
            if all(params.get(name) in allowed for name, allowed in parameter.needs.items()):
                params[parameter.name] = parameter.suggest(trial)
        return params

    def params_at(self, point: NDArray[np.float64]) -> dict[str, Any]:
        """A value for every parameter, active or not."""
        return {p.name: p.value_at(unit) for p, unit in zip(self.parameters, point, strict=True)}

    def columns(self, params: Mapping[str, Any]) -> Columns:
        """One configuration as a batch."""
        columns = {}
        for parameter in self.parameters:
            value = params.get(parameter.name, np.nan)
            if parameter.choices and parameter.name in params:
                value = parameter.choices.index(value)
            columns[parameter.name] = np.array([value], float)
        return columns

    def from_unit(self, points: NDArray[np.float64]) -> Columns:
        columns: Columns = {}
        for parameter, unit in zip(self.parameters, points.T, strict=True):
            values = parameter.from_unit(unit)
            for name, allowed in parameter.needs.items():
                indices = [self[name].choices.index(choice) for choice in allowed]
                values[~np.isin(columns[name], indices)] = np.nan
            columns[parameter.name] = values
        return columns
