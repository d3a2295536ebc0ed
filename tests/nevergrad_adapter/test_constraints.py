"""Each entry of ``constraint_violation`` is a constraint of its own."""

import nevergrad as ng
import numpy as np

from tests.common import bowl
from tests.nevergrad_adapter.optimizers import box, make


def test_the_swarm_gets_each_constraint_of_asked_and_unasked_points():
    optimizer = make("TADPSO", box(2))
    told = [[-1.0, 300.0], [0.5, -20.0], [-2.0, -10.0]]
    for row in told:  # the first is the initial value, which the swarm did not propose
        optimizer.tell(optimizer.ask(), 1.0, constraint_violation=row)
    assert optimizer._start()[0]._engine.remembered()[1].constraints.tolist() == told


def test_the_units_of_a_constraint_do_not_change_the_search():
    def points(unit):
        optimizer, values = make("TADPSO", box(2), budget=14), []
        for _ in range(14):
            candidate = optimizer.ask()
            values.append(x := candidate.value)
            optimizer.tell(candidate, bowl(x), [x[0] + 2, unit * (x[1] + 2)])
        return np.array(values)

    assert np.allclose(points(1), points(2.0**20))


def test_a_stopper_does_not_chase_the_loss_of_an_infeasible_start():
    optimizer = make("TADPSO", box(2))
    stopper = ng.callbacks.EarlyStopping.no_improvement_stopper(3)
    optimizer.register_callback("ask", stopper)
    optimizer.tell(first := optimizer.ask(), 0.0, constraint_violation=[1.0])
    assert (optimizer.recommend().uid, optimizer.recommend().loss, first.loss) == (
        first.uid,
        None,
        0,
    )
    for loss in range(9, 1, -1):
        optimizer.tell(optimizer.ask(), loss, constraint_violation=[-1.0])
    assert optimizer.recommend().loss == 2
