"""Reads as much of XML as a SOAP reply needs, a piece at a time. The game has no XML parser."""

import re

from game.sensormod.errors import FetchError
from game.sensormod.text import utf8

_OPEN, _CLOSE, _EMPTY, _IGNORED = range(4)
_LONGEST_TEXT = 8192
_LONGEST_WHOLE_TEXT = 16 * 1024 * 1024
_DEEPEST = 16
_LAST_CODE_POINT = 0x10FFFF
_MOST_KNOWN_TAGS = 200

_TAG_AND_TEXT = re.compile(r"""<(!--[^<]*?--|[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,50})>([^<]*)""")
_NAME = re.compile(r"/?(?:[^\s:/!]+:)?([^\s:/!]+)")
_REFERENCE = re.compile(r"&(?:#0*(\d{1,7})|#x0*([0-9a-fA-F]{1,6})|(lt|gt|amp|quot|apos));")
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}

NOT_SOAP = "the reply is not SOAP; is this the service's URL?"


class Elements:
    """Calls `on_element(path, name, text)` as each element of a SOAP envelope ends.

    Names come without their prefix, and `path` lists those of the enclosing elements. Text is as written
    (see `unescaped`), and only the start of a very long one is kept, so memory does not grow with an outline.
    The text of elements named `long_name` is kept whole.
    """

    def __init__(self, on_element, long_name=None):
        self._long_name = long_name
        self._on_element = on_element
        self._path = []
        self._text = ""
        self._rest = ""
        self._known_tags = {}

    def feed(self, data):
        data = self._rest + data
        end = data.rfind("<")  # the last tag may go on in the next piece
        if end < 0 or len(data) - end > _LONGEST_TEXT:
            end = len(data)
        self._rest = data[end:]
        self._read(data[:end])

    def finish(self):
        self._read(self._rest)
        if self._path:
            raise FetchError("the reply was cut off")

    def _read(self, data):
        path, known_tags, on_element = self._path, self._known_tags, self._on_element
        text = self._joined(self._text, data[: (data + "<").index("<")])
        for tag, following in _TAG_AND_TEXT.findall(data):
            kind, name = known_tags.get(tag) or self._learn(tag)
            if kind == _OPEN:
                if len(path) > _DEEPEST or (not path and name != "Envelope"):
                    raise FetchError(NOT_SOAP)
                path.append(name)
            elif kind == _CLOSE:
                if not path or path.pop() != name:
                    raise FetchError(NOT_SOAP)
                on_element(path, name, text)
            elif kind == _EMPTY:
                on_element(path, name, "")
            else:
                following = self._joined(text, following)
            text = following
        self._text = text

    def _joined(self, text, more):
        is_long = self._path[-1:] == [self._long_name]
        return (text + more)[: is_long and _LONGEST_WHOLE_TEXT or _LONGEST_TEXT]

    def _learn(self, tag):
        """Return a tag's kind and name, and remember them for its next occurrence."""
        if tag[:1] == "?" or tag[:3] == "!--":
            return _IGNORED, None
        name = _NAME.match(tag)
        if not name:
            raise FetchError(NOT_SOAP)
        kind = _OPEN
        if tag[0] == "/":
            kind = _CLOSE
        elif tag[-1] == "/":
            kind = _EMPTY
        if len(self._known_tags) < _MOST_KNOWN_TAGS:
            self._known_tags[tag] = (kind, name.group(1))
        return kind, name.group(1)


def unescaped(text, most=_LONGEST_TEXT):
    """Return an element's text in UTF-8, without the white space around it."""
    text = text[:most].strip(" \t\r\n")
    if "&" in text:
        return _REFERENCE.sub(_character, text)
    return text


def _character(match):
    decimal, hexadecimal, entity = match.groups()
    if entity:
        return _ENTITIES[entity]
    if decimal:
        code = int(decimal)
    else:
        code = int(hexadecimal, 16)
    return utf8(min(code, _LAST_CODE_POINT))
