"""Telling the user what was assumed of a file."""

import warnings

from sensordeploy.schema.errors import InputWarning
from sensordeploy.schema.wording import printable


def warn(source: object, message: str) -> None:
    """Issue an InputWarning about a file. The command prints it, and a Python caller may filter it."""
    warnings.warn(printable(f"{source}: {message}"), InputWarning, stacklevel=2)
