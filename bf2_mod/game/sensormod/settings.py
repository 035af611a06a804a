"""Reads sensordeploy.ini: lines of `name = value`."""

import re
import struct

from game.sensormod.errors import SettingsError, last_error
from game.sensormod.log import DEFAULT_FILE
from game.sensormod.text import quoted, utf8

_UTF8_MARK = "\xef\xbb\xbf"
_UTF16_ORDERS = {"\xff\xfe": "<", "\xfe\xff": ">"}
_NO_BREAK_SPACE = "\xc2\xa0"  # comes with a line pasted from a web page
_COMMENT = re.compile(r"(^|\s)[#;].*")
_BYTE = r"(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)"
_REQUIRED = None


def _number(low, high, kind=float):
    def read(text):
        if not re.match(r"\d*\.?\d+$", text) or not low <= float(text) <= high:
            raise ValueError("a number from %s to %s" % (low, high))
        return kind(float(text))

    return read


def _text(pattern, expected):
    def read(text):
        if not re.match(pattern + "$", text):
            raise ValueError(expected)
        return text

    return read


def _yes_or_no(text):
    if text.lower() not in ("yes", "true", "on", "1", "no", "false", "off", "0"):
        raise ValueError("yes or no")
    return text.lower() in ("yes", "true", "on", "1")


def _team_or_off(text):
    if text.lower() not in ("1", "2", "off", "no", "0"):
        raise ValueError("1, 2 or off")
    return text in ("1", "2") and int(text) or 0


_READERS_AND_DEFAULTS = {
    # A host name would be looked up, and the game would stand still meanwhile.
    "address": (_text(r"\.".join([_BYTE] * 4), "an IPv4 address in numbers"), _REQUIRED),
    "port": (_number(1, 65535, int), _REQUIRED),
    "host": (_text("[!-~]+", "a host and port such as localhost:8080"), _REQUIRED),
    "path": (_text("/[!-~]*", "a path that starts with /"), _REQUIRED),
    "credentials": (_text("[A-Za-z0-9+/=]*", "user:password in Base64"), ""),
    "bots": (_yes_or_no, False),
    "report": (_yes_or_no, True),
    "report_seconds": (_number(0.1, 3600), 1.0),
    "report_queue": (_number(1, 200000, int), 20000),
    "messages_to_everyone": (_yes_or_no, False),
    "placing_team": (_team_or_off, 0),
    "placing_seconds": (_number(0, 3600), 10.0),
    "poll_seconds": (_number(0.1, 3600), 3.0),
    "timeout_seconds": (_number(1, 3600), 60.0),
    "look_seconds": (_number(0.03, 2), 0.1),
    "messages_per_second": (_number(0.1, 30), 4.0),
    "reply_megabytes": (_number(0.01, 1024), 128.0),
    "log_file": (_text("[^\0]+", "a file's path"), DEFAULT_FILE),
}


class Settings:
    """The mod's settings, one attribute for each. A wrong line is logged, and the default stands."""

    def __init__(self, path, log):
        for name, (_, default) in _READERS_AND_DEFAULTS.items():
            setattr(self, name, default)
        for number, line in enumerate(_lines(path)):
            try:
                self._read(_COMMENT.sub("", line.replace(_NO_BREAK_SPACE, " ")).strip())
            except SettingsError:
                log.write("error: sensordeploy.ini, line %d: %s" % (number + 1, last_error()))
        for name in ("address", "port", "host", "path"):
            if getattr(self, name) is _REQUIRED:
                raise SettingsError("sensordeploy.ini gives no %s; run sensordeploy install-mod again" % name)

    def _read(self, line):
        if not line:
            return
        if "=" not in line:
            raise SettingsError("expected name = value")
        name, value = line.split("=", 1)
        name = name.strip().lower()
        value = value.strip().strip('"')
        if name not in _READERS_AND_DEFAULTS:
            raise SettingsError("unknown setting " + quoted(name))
        read, _ = _READERS_AND_DEFAULTS[name]
        try:
            setattr(self, name, read(value))
        except ValueError:
            shown = name == "credentials" and "unreadable" or quoted(value)
            raise SettingsError("%s is %s; expected %s" % (name, shown, last_error()))


def _lines(path):
    try:
        stream = open(path, "rb")
        try:
            return _in_utf8(stream.read()).replace(_UTF8_MARK, "", 1).splitlines()
        finally:
            stream.close()
    except EnvironmentError:
        raise SettingsError("cannot read %s: %s" % (quoted(path), last_error().strerror))


def _in_utf8(data):
    """Convert the file's bytes to UTF-8, since Notepad and PowerShell may save UTF-16."""
    order = _UTF16_ORDERS.get(data[:2])
    if not order:
        return data
    count = len(data) // 2
    return "".join(map(utf8, struct.unpack("%s%dH" % (order, count), data[: 2 * count])))
