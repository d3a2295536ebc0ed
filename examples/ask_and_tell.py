"""Fit a damped wave to noisy samples by ask and tell, in batches, with NumPy alone."""

import numpy as np

from tadpso_adapters import TADPSO, Range

t = np.linspace(0, 10, 200)


def waves(parameters: np.ndarray) -> np.ndarray:
    amplitude, decay, frequency, phase = parameters.T[:, :, None]
    return amplitude * np.exp(-decay * t) * np.sin(frequency * t + phase)


truth = np.array([[2.0, 0.3, 4.0, 1.0]])
samples = waves(truth) + np.random.default_rng(0).normal(0, 0.05, len(t))

swarm = TADPSO([(0, 5), Range(1e-3, 10, log=True), (0, 20), (-np.pi, np.pi)], seed=0)
while swarm.nfev < 800:
    batch = swarm.ask(8)
    swarm.tell(batch, ((waves(batch.x) - samples) ** 2).mean(axis=1))

print(f"Best fit {swarm.best_x.round(2)} (truth {truth[0]}), mean square {swarm.best_value:.4f}")
