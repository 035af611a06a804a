"""Telling the user what was assumed of a file."""

import warnings
from collections.abc import Sequence

from sensordeploy.schema.errors import InputWarning
from sensordeploy.schema.wording import counted, printable, quoted


def warn(source: object, message: str) -> None:
    """Issue an InputWarning about a file. The command prints it, and a Python caller may filter it."""
    warnings.warn(printable(f"{source}: {message}"), InputWarning, stacklevel=2)


def warn_of_links(source: object, links: Sequence[str]) -> None:
    """Warn that a file's links to other files were not followed, if it has any."""
    if links:
        count = counted(len(links), "link")
        warn(source, f"{count} to other files, such as {quoted(links[0])}, not followed")
