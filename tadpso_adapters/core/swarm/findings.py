"""Shows what a search has found, as points."""

from typing import Any

import numpy as np

from tadpso_adapters.core.analysis import estimate
from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Front
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.engine.engine import Engine, Record
from tadpso_adapters.core.paper.flight import FlyingSwarm
from tadpso_adapters.core.snapshots import Particles


class _NotOfThisSwarm(ValueError, AttributeError):
    """Of a property. As an ``AttributeError``, it lets ``hasattr`` and ``inspect`` go on."""


def best(engine: Engine) -> Record:
    if engine.options.objectives > 1:
        raise _NotOfThisSwarm("with several objectives no single point is best: use front")
    return engine.record


def best_x(engine: Engine) -> Floats | None:
    x = best(engine).best_x
    return None if x is None else engine.space.decode(x[None])[0]


def recommend(engine: Engine, start: Any = None) -> Floats | None:
    seen = best_x(engine)
    space = engine.space
    position = None if start is None else space.encode(start, 1)[0]
    if position is not None:
        position = np.where(np.isnan(position), space.snap(space.centre), position)
    believed = engine.recommend(position)
    return seen if believed is None else space.decode(believed[None])[0]


def front(engine: Engine) -> Front:
    archive = engine.run.front
    if archive is None:
        raise _NotOfThisSwarm("a swarm with one objective has no front: use best_x and best_value")
    rows = np.argsort(archive.values[:, 0])[: 0 if archive.handicap else None]
    return Front(engine.space.decode(archive.x[rows]), archive.values[rows])


def particles(engine: Engine) -> Particles:
    flight = _flight(engine)
    own, space = flight.particles, engine.space
    rows = np.flatnonzero(own.active)
    values = ranking.values_of(own.best_scores)[rows]
    if engine.options.objectives > 1:  # a particle then knows only its standing towards the front
        values = np.full(len(rows), np.nan)
    return Particles(
        space.unconfined(own.x[rows]),
        space.last_moves(own.x[rows], own.v[rows]),
        space.decode(own.best_x[rows]),
        np.where(values < np.inf, values, np.nan),
        np.array(flight.populations())[rows],
        rows,
        engine.record.count,
    )


def generation(engine: Engine) -> int:
    flight = _flight(engine)
    return flight.turn // flight.particles.size


@with_default_errors
def expected_value(engine: Engine, x: Floats, evaluated: tuple[Floats, Floats] | None) -> float:
    encode = engine.space.encode
    if evaluated is None:
        positions, outcomes = engine.remembered()
        if engine.referee is not None:  # the particles remember only their luckiest values
            positions, outcomes = engine.referee.history.x, engine.referee.history.outcomes
        usable = ranking.are_feasible(outcomes.scores)
        positions, values = positions[usable], outcomes.values[usable, 0]
    else:
        positions, values = encode(evaluated[0]), evaluated[1]
    if not len(values):
        return np.nan
    return estimate.expected_value(engine.run, encode(x, 1)[0], positions, values)


def as_earlier(engine: Engine) -> tuple[Floats, Floats]:
    x, outcomes = engine.remembered()
    points = engine.space.decode(x)
    if engine.options.objectives == 1:
        return points, ranking.ranks(outcomes.scores)
    return points, np.where(ranking.are_feasible(outcomes.scores)[:, None], outcomes.values, np.nan)


def _flight(engine: Engine) -> FlyingSwarm:
    if not isinstance(engine.strategy, FlyingSwarm):
        raise _NotOfThisSwarm(
            "the default has no lasting particles: its populations fly on a model of the "
            "function, anew for each ask. For particles to look at, use preset='paper'"
        )
    return engine.strategy
