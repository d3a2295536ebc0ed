"""A dump is whole, and holds none of our internal classes."""

import io
import pickle

import pytest

from tests.common import bowl
from tests.nevergrad_adapter.optimizers import box, drive, make


def test_a_dump_that_fails_leaves_the_older_one(tmp_path):
    optimizer = make("PSOG", box())
    drive(optimizer, bowl, 5)
    optimizer.dump(path := tmp_path / "run.pkl")
    drive(optimizer, bowl, 5)
    optimizer.unpicklable = (each for each in "ab")
    with pytest.raises(TypeError, match="pickle"):
        optimizer.dump(path)
    assert (optimizer.load(path).num_tell, list(tmp_path.iterdir())) == (5, [path])


def test_a_dump_names_only_the_optimizer_and_public_classes():
    named = set()

    class Reader(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(name if module.startswith("tadpso") else None)
            return super().find_class(module, name)

    optimizer = make("PSOG", box())
    drive(optimizer, lambda x: [bowl(x), bowl(-x)], 5)
    Reader(io.BytesIO(pickle.dumps(optimizer))).load()
    assert named == {"SwarmOptimizer", "ConfiguredSwarm", "Swarm", "Candidate", None}


def test_a_dump_of_a_later_format_says_to_upgrade():
    with pytest.raises(ValueError, match="upgrade"):
        make("PSOG", box()).__setstate__({"format": 99})
