"""Every error that sensordeploy raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class SensorDeployError(Exception):
    """The work could not be done. The message is one line, fit to show to a user."""


class InputError(SensorDeployError, ValueError):
    """The input is wrong. The message says where, what, and what would be right."""


class InputWarning(UserWarning):
    """The input was read, on an assumption that its author should know of."""


class ConflictError(SensorDeployError):
    """Someone else has changed the current plan, so nothing was stored. The message names the newer plan."""


class EarlierReleaseError(SensorDeployError):
    """The service is of a release that does not know part of the request, so nothing was sent."""


class BusyError(SensorDeployError):
    """The service has more solves than it can queue."""


class AccessError(SensorDeployError):
    """The service wants a password, or a stronger one."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file's or a record's name in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
