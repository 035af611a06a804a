import os

import numpy as np

from sensordeploy.missions import highs
from sensordeploy.numerics.deadline import Deadline


def test_what_highs_prints_does_not_reach_standard_output(monkeypatch, capfd):
    real = highs.milp

    def talkative(*arguments, **options):
        os.write(1, b"debugging\n")
        return real(*arguments, **options)

    monkeypatch.setattr(highs, "milp", talkative)
    only_one = highs.Rows.single(np.arange(2), np.ones(2), 1)
    assert highs.maximise(np.array([2.0, 3.0]), [only_one], Deadline(60)).bound == 3
    os.write(1, b"ours\n")
    assert capfd.readouterr().out == "ours\n"
