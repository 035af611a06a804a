"""The errors that the mod expects, and words for those it does not."""

import sys


class FetchError(Exception):
    """The service gave no usable answer. The message says why, for the log."""


class ClientFault(FetchError):
    """The service will never take this request."""


class Forbidden(FetchError):
    """The password is too weak for this request."""


class SettingsError(Exception):
    """The mod cannot run with these settings."""


def last_error():
    """Return the exception being handled. No `except` syntax names it in both Python 2.3 and 3."""
    return sys.exc_info()[1]


def last_error_in_full():
    """Describe the exception being handled: its kind, file, line and text."""
    kind, error, trace = sys.exc_info()
    while trace.tb_next:
        trace = trace.tb_next
    file_name = trace.tb_frame.f_code.co_filename.replace("\\", "/").split("/")[-1]
    try:
        text = str(error)
    except:
        text = repr(error)
    return "%s in %s, line %d: %s" % (getattr(kind, "__name__", kind), file_name, trace.tb_lineno, text)
