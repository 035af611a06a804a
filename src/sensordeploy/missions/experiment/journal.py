"""Finished trials, kept on disk as they come, one line of JSON each."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from sensordeploy.missions.experiment.trial import Score, Trial
from sensordeploy.schema import records
from sensordeploy.schema.errors import SensorDeployError


class Journal:
    """A line holds its whole trial, so one with other parameters is never taken for it, nor overwritten."""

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
            with suppress(
                ValueError, TypeError, KeyError, AttributeError
            ):  # a torn line's trial is run again
                entry = json.loads(line)
                self._scores[json.dumps(entry["trial"])] = [
                    records.restore(Score, each) for each in entry["scores"]
                ]

    def __contains__(self, trial: Trial) -> bool:
        return _key(trial) in self._scores

    def scores(self, trial: Trial) -> list[Score]:
        """Of a trial that is in the journal."""
        return self._scores[_key(trial)]

    def add(self, trial: Trial, scores: list[Score]) -> None:
        """On disk at once."""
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
