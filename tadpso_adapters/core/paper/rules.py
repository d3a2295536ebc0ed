"""The terms of the velocity rules. Numbers in brackets are the paper's equations."""

from tadpso_adapters.core.basics.arrays import Floats, Rng


def scheduled(start_and_end: tuple[float, float], progress: float) -> float:
    """The linear schedules of inertia [3] and acceleration [9, 10]."""
    start, end = start_and_end
    return start + (end - start) * progress


def pull(rng: Rng, strength: float, towards: Floats, random_factor: str) -> Floats:
    """``c r (target - x)``, with ``r`` drawn for each particle or for each coordinate."""
    if random_factor != "coordinate":
        return strength * rng.random((len(towards), 1)) * towards
    factors = rng.random(towards.shape)
    factors *= strength
    factors *= towards
    return factors
