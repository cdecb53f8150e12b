"""The cases that a verification keeps, against keeping them all."""

import numpy as np

from timberopt.engine.challenge.analysis import Response
from timberopt.engine.challenge.governing import Governing, Worst


def test_the_kept_cases_are_the_worst_of_each_result_and_no_others():
    values, kept = np.random.default_rng(0).random((12, 60)), Governing()
    for batch in np.split(np.arange(60), 6):
        own = values[:, batch]
        kept.offer(Response(batch.tolist(), np.ones(10, bool), own, own, own), Worst.of(own))
        if batch[0] == 20:
            kept.response()
    response = kept.response()
    assert response.cases == sorted(set(values.argmax(axis=1).tolist()))
    assert (response.forces.max(axis=1) == values.max(axis=1)).all()
