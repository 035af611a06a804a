from dataclasses import replace

from sensordeploy.missions.experiment.journal import Journal
from sensordeploy.missions.experiment.trial import Trial, run_trial
from sensordeploy.missions.simulator import RandomField

TRIAL = Trial(RandomField(), 200, 10, 0, 0, ("ordered-greedy",), 0.01, 1.0)


def test_a_torn_line_costs_only_its_own_trial(tmp_path):
    path, second, scores = tmp_path / "runs.jsonl", replace(TRIAL, run=1), run_trial(TRIAL)
    Journal(path).add(TRIAL, scores)
    Journal(path).add(second, scores)
    path.write_bytes(path.read_bytes()[:-20])
    assert second not in Journal(path)
    Journal(path).add(second, scores)
    assert Journal(path).scores(TRIAL) == Journal(path).scores(second) == scores


def test_a_trial_on_another_field_is_not_taken_for_done(tmp_path):
    Journal(tmp_path / "runs.jsonl").add(TRIAL, run_trial(TRIAL))
    assert replace(TRIAL, field=RandomField(side=300)) not in Journal(tmp_path / "runs.jsonl")
