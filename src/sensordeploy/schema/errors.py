"""Every error that sensordeploy raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class SensorDeployError(Exception):
    """The base of every error that sensordeploy raises on purpose.

    Raised as itself, it means that the work could not be done: the store cannot be written, say, or the
    service does not answer. The message is one line, fit to show to a user.
    """


class InputError(SensorDeployError, ValueError):
    """An error in what was given: a value, a file, or the id of a deployment. It is also a ValueError.

    The message says where the fault is, what was found, and what would be right.

    Example:
        >>> from sensordeploy import Sensor
        >>> Sensor("AUDIO", radius=-1)
        Traceback (most recent call last):
        sensordeploy.schema.errors.InputError: radius is ...-1...; expected ...
    """


class InputWarning(UserWarning):
    """A warning that input was read on an assumption that its author should know of.

    It is issued through `warnings`, so `warnings.simplefilter("error", InputWarning)` refuses such input.
    """


class ConflictError(SensorDeployError):
    """An error for a request that expected another plan to be current. Nothing was stored.

    Someone else has changed the current plan, and the message names the newer one. Look at it, and ask again.
    """


class EarlierReleaseError(SensorDeployError):
    """The service is of a release that does not know part of the request, so nothing was sent."""


class BusyError(SensorDeployError):
    """The service or the store is taken up with other work. The same request may succeed later."""


class AccessError(SensorDeployError):
    """The service wants a password, or a stronger one."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file's or a record's name in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
