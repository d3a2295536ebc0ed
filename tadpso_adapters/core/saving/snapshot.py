"""The saved swarm: plain data in two parts, of which the first outlives any search."""

from copy import deepcopy

from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.curves.stopping import StoppingRule
from tadpso_adapters.core.engine.engine import Engine, Options
from tadpso_adapters.core.engine.presets import setting_names
from tadpso_adapters.core.saving import format_1
from tadpso_adapters.core.space.positions import Space

SAVE_FORMAT = 4  # formats 2 and 3 only lack some entries


def save(engine: Engine) -> State:
    x, outcomes = engine.remembered()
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
        "signatures": [*engine.former_signatures, engine.signature],
    }
    search = {
        "revision": engine.revision,
        "state": engine.strategy.state(),
        "confinement": engine.confinement.state(),
        "referee": engine.referee and engine.referee.state(),
    }
    return {"format": SAVE_FORMAT, "lasting": lasting, "search": search}


def upgraded(saved: State) -> State:
    """A saved swarm of any released format, in today's."""
    if saved.get("format") == 1:
        saved = format_1.swarm(saved["state"])
    check_format(saved, "swarm")
    return saved


def check_format(saved: State, what: str) -> None:
    if saved.get("format") not in range(2, SAVE_FORMAT + 1):
        raise ValueError(
            f"the {what} was saved in format {saved.get('format')}, and this release reads up to "
            f"format {SAVE_FORMAT}: upgrade tadpso-adapters"
        )


def load(saved: State) -> Engine:
    lasting, search = saved["lasting"], saved["search"]
    options = Options(**lasting["options"])
    known = setting_names(options.algorithm, options.preset)  # it may have lost some since
    settings = {name: value for name, value in options.settings.items() if name in known}
    engine = Engine(Space(lasting["space"]), options._replace(settings=settings))
    engine.rng.bit_generator.state = lasting["random"]
    engine.run.spent, engine.run.failed = lasting["spent"], lasting["failed"]
    if "stopping" in lasting:
        engine.run.stopped = lasting["stopped"]
        engine.stopping = StoppingRule.loaded(lasting["stopping"])
    if engine.run.front is not None:
        engine.run.front.load(lasting["front"])
    engine.record.load(lasting["record"])
    engine.run.novelty.load(lasting["tried"])
    engine.run.conditions.load(lasting["conditions"])
    engine.identity, engine.serial = lasting["identity"], lasting["serial"]
    engine.former_signatures = [s for s in lasting["signatures"] if s != engine.signature]
    if search["revision"] == engine.revision and search["state"] is not None:
        engine.strategy.load(search["state"])
        engine.confinement.load(search["confinement"])
        if engine.referee is not None:
            engine.referee.load(search.get("referee") or engine.referee.state())
    elif len((remembered := lasting["remembered"])["x"]):
        outcomes = Outcomes(*(remembered.get(name) for name in Outcomes._fields))
        engine.strategy.resume(remembered["x"], outcomes)
    return engine
