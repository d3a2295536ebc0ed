"""The saved swarm: plain data in two parts, of which the first outlives any search."""

from copy import deepcopy

from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.curves.stopping import StoppingRule
from tadpso_adapters.core.engine.engine import Engine, Options
from tadpso_adapters.core.engine.presets import setting_names
from tadpso_adapters.core.saving import upgrades
from tadpso_adapters.core.space.positions import Space


def save(engine: Engine) -> State:
    x, outcomes = engine.remembered()
    signatures = [*engine.equal_signatures, engine.signature]
    lasting = {
        "space": engine.space.table,
        "options": engine.options._asdict(),
        "random": engine.rng.bit_generator.state,
        "spent": engine.run.spent,
        "failed": engine.run.failed,
        "stopped": engine.run.stopped,
        "stopping": engine.stopping.state(),
        "record": engine.record.state(),
        "remembered": {"x": x, **deepcopy(outcomes._asdict())},
        "front": engine.run.front and engine.run.front.state(),
        "tried": engine.run.novelty.state(),
        "conditions": engine.run.conditions.state(),
        # By these it knows its open candidates, which are saved by whoever holds them.
        "identity": engine.identity,
        "serial": engine.serial,
        "signatures": [*engine.former_signatures, *signatures],
    }
    search = {
        "revision": engine.revision,
        "signatures": signatures,  # of the candidates that this state has asked for
        "state": engine.strategy.state(),
        "confinement": engine.confinement.state(),
        "referee": engine.referee and engine.referee.state(),
    }
    return {"format": upgrades.SAVE_FORMAT, "lasting": lasting, "search": search}


def load(saved: State) -> Engine:
    """Reads today's format. A search of another revision goes on from the lasting part."""
    lasting, search = saved["lasting"], saved["search"]
    engine = _from_lasting(lasting)
    if search["revision"] == engine.revision and search["state"] is not None:
        _load_search(engine, search)
    elif len((remembered := lasting["remembered"])["x"]):
        outcomes = Outcomes(*(remembered[name] for name in Outcomes._fields))
        engine.strategy.resume(remembered["x"], outcomes)
    own = [*engine.equal_signatures, engine.signature]
    engine.former_signatures = [s for s in lasting["signatures"] if s not in own]
    return engine


def _from_lasting(lasting: State) -> Engine:
    options = Options(**lasting["options"])
    known = setting_names(options.algorithm, options.preset)  # it may have lost some since
    settings = {name: value for name, value in options.settings.items() if name in known}
    engine = Engine(Space(lasting["space"]), options._replace(settings=settings))
    run = engine.run
    engine.rng.bit_generator.state = lasting["random"]
    run.spent, run.failed, run.stopped = lasting["spent"], lasting["failed"], lasting["stopped"]
    engine.stopping = StoppingRule.loaded(lasting["stopping"], engine.stopping.parameters)
    if run.front is not None:
        run.front.load(lasting["front"])
    engine.record.load(lasting["record"])
    run.novelty.load(lasting["tried"])
    run.conditions.load(lasting["conditions"])
    engine.identity, engine.serial = lasting["identity"], lasting["serial"]
    return engine


def _load_search(engine: Engine, search: State) -> None:
    engine.strategy.load(search["state"])
    engine.confinement.load(search["confinement"])
    engine.equal_signatures = [s for s in search["signatures"] if s != engine.signature]
    if engine.referee is not None and search["referee"] is not None:
        engine.referee.load(search["referee"])
