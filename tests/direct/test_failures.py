"""Exceptions, dead workers and hung calls."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import numpy as np
import psutil
import pytest

from tadpso_adapters import minimize

BOX = [(-5, 5)] * 2


def raises(x):
    if (x[..., 0] > 2).any():
        raise RuntimeError("diverged")
    return (x**2).sum(axis=-1)


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize("vectorized", [False, True])
def test_a_caught_exception_is_as_nan(vectorized, threads):
    how = {"budget": 18, "seed": 0, "batch_size": 6}
    expected = minimize(lambda x: np.nan if x[0] > 2 else raises(x), BOX, **how)
    with ThreadPoolExecutor(2) as pool:
        how |= {"workers": pool if threads else 1, "vectorized": vectorized}
        assert minimize(raises, BOX, catch=(RuntimeError,), **how) == expected
    assert expected.failures > 0


def test_catch_hides_no_other_error_and_names_its_own():
    with pytest.raises(RuntimeError):
        minimize(raises, BOX, catch=KeyError)
    with pytest.raises(TypeError, match="result of func"):
        minimize(lambda x: None, BOX, catch=Exception)
    result = minimize(raises, [(3, 4)], catch=[RuntimeError], budget=3)
    assert result.failures == 3 and result.message.endswith("RuntimeError: diverged")


def test_the_pool_survives_a_death_and_a_hang_and_leaves_no_process(tmp_path):
    def model(x):
        if x[0] == 1:
            os._exit(1)
        if x[0] == 2:
            solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            (tmp_path / "solver").write_text(str(solver.pid))
            solver.wait()
        return 1 / float(x[0])

    how = {"x0": [[0], [1], [2], [3], [4]], "budget": 5, "workers": 2, "call_timeout": 2}
    result = minimize(model, [(0, 4)], catch=ZeroDivisionError, **how)
    assert (result.nfev, result.failures, result.fun) == (5, 3, 0.25)
    assert have_ended([int((tmp_path / "solver").read_text())])


def test_without_catch_a_dead_worker_ends_the_run():
    with pytest.raises(BrokenProcessPool, match="catch=") as caught:
        minimize(lambda x: os._exit(1), BOX, workers=2, budget=1)
    assert caught.value.result.nfev == 0


def test_a_worker_that_cannot_start_is_no_failure_of_a_point():
    class Unloadable:
        def __reduce__(self):
            return int, ("no number",)

    with pytest.raises(BrokenProcessPool, match=r"could not load.*no number"):
        minimize(lambda x, _: 0, BOX, args=(Unloadable(),), call_timeout=9, catch=Exception)


HANGS_IN_C = """
import os, re
from tadpso_adapters import minimize

def model(x):
    print(os.getpid(), flush=True)
    re.match("(a+)+$", "a" * 99 + "b")  # it never lets another thread run

minimize(model, [(0, 1)], call_timeout=60)
"""


def test_a_worker_ends_with_its_program():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", HANGS_IN_C], **pipes) as program:
        worker = psutil.Process(int(program.stdout.readline()))
        program.kill()
    if not have_ended([worker.pid]):
        worker.kill()
        pytest.fail("the worker lives on")


def have_ended(pids):
    def is_alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while any(map(is_alive, pids)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not any(map(is_alive, pids))
