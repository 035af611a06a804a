"""Finished trials, kept on disk as they come, one line of JSON each."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from sensordeploy.missions.experiment.trial import Score, Trial
from sensordeploy.schema import records
from sensordeploy.schema.errors import SensorDeployError


class Journal:
    """The trials that have ended. A line holds its whole trial, so trials with other settings never mix."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._scores: dict[str, list[Score]] = {}
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            text = path.read_text("utf-8", "replace")
        except OSError as error:
            raise self._unwritable(error) from None
        self._torn = bool(text) and not text.endswith("\n")
        for line in text.splitlines():
            # The trial of a torn line is run again.
            with suppress(ValueError, TypeError, KeyError, AttributeError):
                entry = json.loads(line)
                scores = [records.restore(Score, each) for each in entry["scores"]]
                self._scores[json.dumps(entry["trial"])] = scores

    def __contains__(self, trial: Trial) -> bool:
        return _key(trial) in self._scores

    def scores(self, trial: Trial) -> list[Score]:
        """Return the scores of a trial that is in the journal."""
        return self._scores[_key(trial)]

    def add(self, trial: Trial, scores: list[Score]) -> None:
        """Append a trial to the file at once."""
        line = json.dumps({"trial": asdict(trial), "scores": list(map(records.to_record, scores))})
        try:
            with self._path.open("a", encoding="utf-8") as file:
                file.write("\n" * self._torn + line + "\n")
        except OSError as error:
            raise self._unwritable(error) from None
        self._torn = False
        self._scores[_key(trial)] = scores

    def _unwritable(self, error: OSError) -> SensorDeployError:
        return SensorDeployError(f"cannot write {self._path}: {error.strerror}")


def _key(trial: Trial) -> str:
    return json.dumps(asdict(trial))
