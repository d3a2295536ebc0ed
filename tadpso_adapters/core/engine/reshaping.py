"""Carries a search into other bounds, at a cost that does not grow with its length."""

import numpy as np

from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.engine.engine import Engine, Options
from tadpso_adapters.core.space.positions import Space


def moved(points: Floats, sources: Ints) -> Floats:
    """Points in the new order of coordinates, with NaN in new ones."""
    return np.where(sources < 0, np.nan, points[:, sources])


@with_default_errors
def reshaped(old: Engine, space: Space, sources: Ints, options: Options) -> Engine:
    """``sources`` has each new coordinate's old index, or -1."""
    new = Engine(space, options._replace(x0=None, sigma=None, init=None))
    new.rng, new.identity, new.serial = old.rng, old.identity, old.serial
    new.run.spent, new.run.failed = old.run.spent, old.run.failed
    new.run.stopped = old.run.stopped
    new.stopping = old.stopping.moved(
        lambda point: moved(point[None], sources)[0], new.stopping.parameters
    )

    def carried(x: Floats) -> tuple[Floats, Mask]:
        """The positions that the new bounds hold, with NaN in new coordinates."""
        points = moved(old.space.decode(x), sources)
        inside = space.holds(points)
        return space.encode(points[inside]), inside

    def filled(x: Floats) -> Floats:
        return np.where(np.isnan(x), space.snap(space.centre), x)

    new.run.novelty.remember(carried(old.run.novelty.tried())[0])
    if (conditions := old.run.conditions).witnesses:
        x, inside = carried(np.array(conditions.witnesses))
        failed = np.array(conditions.witnesses_failed)[inside]
        new.run.conditions.learn(filled(x), np.isnan(x), failed, keep_all=True)

    x, outcomes = old.remembered()
    x, inside = carried(x)
    x = filled(x)
    outcomes = outcomes.take(inside)
    if len(x):
        if new.run.front is not None:
            outcomes = outcomes._replace(scores=new.run.front.add(x, outcomes))
        new.record.note(x, outcomes)
        new.strategy.resume(x, outcomes)
    is_same_best = new.record.best_score == old.record.best_score
    new.record.count, new.record.best_at = old.record.count, old.record.best_at * bool(is_same_best)
    return new
