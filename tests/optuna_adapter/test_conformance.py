"""Optuna's own sampler tests, for every algorithm."""

from functools import partial

import pytest

from tadpso_adapters import TADPSOSampler
from tests.common import SEVEN

cases = pytest.importorskip("optuna.testing.pytest_samplers", reason="needs Optuna 4.8 or later")


class TestSampler(
    cases.BasicSamplerTestCase, cases.RelativeSamplerTestCase, cases.MultiObjectiveSamplerTestCase
):
    @pytest.fixture(params=SEVEN)
    def sampler(self, request):
        return partial(TADPSOSampler, algorithm=request.param, seed=0)
