"""Tune a simulation that raises, crashes and hangs, in a run that you may kill at any moment.

Start it again, and it goes on from out/crashing_simulation.jsonl. Delete that file for a new run.
"""

import argparse
import os
import time

import numpy as np

from tadpso_adapters import Range, minimize


def tracking_error(x: np.ndarray) -> float:
    """A PID controller moves a damped mass to position 1, with a delay in its motor."""
    proportional, integral, derivative = x
    if integral > 20:
        os._exit(1)  # stands for a segmentation fault in a compiled solver
    if derivative < 0.02:
        time.sleep(3600)  # stands for a solver that never converges
    step, position, speed, summed, total = 0.01, 0.0, 0.0, 0.0, 0.0
    forces = [0.0] * 10
    for _ in range(1000):
        error = 1 - position
        summed += step * error
        forces.append(proportional * error + integral * summed - derivative * speed)
        speed += step * (forces.pop(0) - 0.5 * speed - position)
        position += step * speed
        total += step * abs(error)
        if abs(position) > 100:
            raise RuntimeError("the simulation diverged")
    return total


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=60)
    result = minimize(
        tracking_error,
        [Range(0.1, 100, log=True), Range(0.01, 50, log=True), Range(0.01, 50, log=True)],
        budget=parser.parse_args().budget,
        x0=[1, 1, 1],
        workers=2,
        catch=(RuntimeError,),
        call_timeout=2,
        checkpoint="out/crashing_simulation.jsonl",
    )
    print(f"{result.failures} of {result.nfev} simulations failed")
    print(f"Best gains {result.x.round(2)}, with an error of {result.fun:.3f}")
