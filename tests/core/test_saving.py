"""Today's saved format."""

import copy
import io
import pickle

import numpy as np
import pytest

from tadpso_adapters import TADPSO, Swarm
from tadpso_adapters.core.engine import presets
from tests.common import MIXED, VARIANTS, bowl, drive, small

every_variant = pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)


def under_way(algorithm, preset, count):
    swarm = Swarm(MIXED, seed=0, **small(algorithm, preset))
    drive(swarm, bowl, count)
    return swarm, swarm.ask(), swarm.ask(3)


@every_variant
def test_a_pickle_names_no_internal_class(algorithm, preset):
    named = set()

    class Reader(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(name if module.startswith("tadpso") else None)
            return super().find_class(module, name)

    Reader(io.BytesIO(pickle.dumps(under_way(algorithm, preset, 60)))).load()
    assert named == {"Swarm", "Candidate", "Batch", None}


@every_variant
@pytest.mark.parametrize("count", [0, 9, 20, 150])
def test_a_copy_goes_on_identically_and_shares_nothing(algorithm, preset, count):
    swarm = under_way(algorithm, preset, count)[0]
    twin = copy.deepcopy(swarm)
    assert np.array_equal(drive(swarm, bowl, 60), drive(twin, bowl, 60))


@every_variant
@pytest.mark.parametrize("count", [9, 60])
def test_a_later_search_keeps_counts_best_and_candidates(algorithm, preset, count, monkeypatch):
    old, *opened = under_way(algorithm, preset, count)
    saved = pickle.dumps((old, *opened))
    monkeypatch.setitem(presets.OWN_REVISIONS, (algorithm, preset), old._engine.revision + 1)
    swarm, candidate, batch = pickle.loads(pickle.dumps(pickle.loads(saved)))
    assert (swarm.nfev, swarm.best_value, swarm.best_at) == (count, old.best_value, old.best_at)
    assert np.array_equal(swarm.best_x, old.best_x)
    assert np.array_equal(batch.x, opened[1].x)
    swarm.tell(batch, bowl(batch.x))
    swarm.tell(swarm.restore(candidate.tag), -1.0)
    assert np.array_equal(swarm.best_x, opened[0].x)
    drive(swarm, bowl, 30)
    assert swarm.nfev == swarm._engine.run.spent == count + 34


class Labelled(TADPSO):
    pass


def test_a_subclass_and_its_attributes_survive():
    swarm = Labelled([(0, 1)])
    swarm.label = "mine"
    loaded = pickle.loads(pickle.dumps(swarm))
    assert (type(loaded), loaded.label) == (Labelled, "mine")
