"""Generalized Assignment Problems in the format of Beasley's OR-Library.

A problem is `m n`, an m×n matrix of profits, an m×n matrix of weights and m capacities. A file holds one
problem, or a count and then that many. Agents become missions and jobs sensors, both named from 0.
"""

import itertools
import re
from pathlib import Path

from sensordeploy.files.text import decode, read_bytes
from sensordeploy.missions.tasking import DeployedSensor, Mission, Offer, Tasking
from sensordeploy.schema import fields, limits
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import counted, quoted

_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NOT_A_NUMBER = re.compile(rf"(?<!\S)(?!{_NUMBER}(?!\S))\S+")


def read_orlib(path: Path, encoding: str | None = None) -> list[Tasking]:
    """Read a file as one tasking for each of its problems."""
    with located(path):
        return parse_orlib(decode(read_bytes(path), encoding))


def parse_orlib(text: str) -> list[Tasking]:
    """Parse one problem, or several after their count."""
    numbers = _numbers(text)
    count = None
    start = 0
    if _begins_with_count(text, numbers):
        count = fields.whole("the number of problems", numbers[0], 1, 1_000_000)
        start = 1
    taskings = []
    for number in range(1, (count or 1) + 1):
        with located(f"problem {number} of {count}" if count else "the problem"):
            taskings.append(_tasking(numbers, start))
        start += _length(len(taskings[-1].missions), len(taskings[-1].sensors))
    if left := len(numbers) - start:
        raise InputError(
            f"found {counted(left, 'number')} more after problem {len(taskings)}; "
            "expected the file to end there, or to begin with the number of its problems"
        )
    return taskings


def _numbers(text: str) -> list[str]:
    if stray := _NOT_A_NUMBER.search(text):
        line = len(text[: stray.end()].splitlines())
        raise InputError(f"line {line}: found {quoted(stray[0])}; expected numbers separated by white space")
    if not text.strip():
        raise InputError("the file is empty; expected the numbers of missions and of sensors first")
    return text.split()


def _begins_with_count(text: str, numbers: list[str]) -> bool:
    """Tell whether the first number counts the problems.

    The usual line breaks show it, even in a file that is cut off. Failing those, the file's length does.
    """
    lines = (len(line[0].split()) for line in re.finditer(r"\S[^\r\n]*", text))
    first, *second = itertools.islice(lines, 2)
    if first == 2 or len(numbers) < 3:
        return False
    if (first, *second) == (1, 2):
        return True
    one, two, three = (int(word) if word.isdigit() and len(word) < 9 else 0 for word in numbers[:3])
    return _length(one, two) != len(numbers) and _length(two, three) < len(numbers)


def _length(missions: int, sensors: int) -> int:
    """Count the numbers that make up a problem of this size."""
    return 2 + missions * (2 * sensors + 1)


def _tasking(numbers: list[str], start: int) -> Tasking:
    if len(numbers) < start + 2:
        raise InputError("the file is cut off; expected the numbers of missions and of sensors")
    missions = fields.whole("the number of missions", numbers[start], 1, limits.MISSIONS)
    sensors = fields.whole("the number of sensors", numbers[start + 1], 1, limits.SENSORS)
    cells = missions * sensors
    length = _length(missions, sensors)
    limits.at_most(limits.OFFERS, cells, "offers")
    body = numbers[start + 2 : start + length]
    if len(body) < length - 2:
        section = ("profits", "weights", "capacities")[min(len(body) // cells, 2)]
        raise InputError(
            f"the file is cut off in the {section}; expected {length - 2:,} numbers for "
            f"{counted(missions, 'mission')} and {counted(sensors, 'sensor')}, found {len(body):,}"
        )
    profits = body[:cells]
    weights = body[cells : 2 * cells]
    capacities = body[2 * cells :]
    return Tasking(
        missions=tuple(_mission(number, capacity) for number, capacity in enumerate(capacities)),
        sensors=tuple(DeployedSensor(id=str(number)) for number in range(sensors)),
        offers=tuple(_offer(*divmod(cell, sensors), weights[cell], profits[cell]) for cell in range(cells)),
    )


def _mission(number: int, capacity: str) -> Mission:
    with located(f"capacity of mission {number}"):
        return Mission(id=str(number), demand=float(capacity))


def _offer(mission: int, sensor: int, weight: str, profit: str) -> Offer:
    try:
        return Offer(str(sensor), str(mission), float(weight), float(profit))
    except InputError as error:
        raise InputError(f"mission {mission}, sensor {sensor}: {error}") from None
