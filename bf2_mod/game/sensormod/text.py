"""Makes ids and names safe to show and send. All text is bytes, since the game may have no codecs."""

import re

_WIDE_CHARACTER = (  # in UTF-8
    "[\xc2-\xdf][\x80-\xbf]"
    "|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]"
    "|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf][\x80-\xbf]"
)
_NOT_ASCII = re.compile(_WIDE_CHARACTER + "|[^ -~]")
_NOT_PLAIN = re.compile(r"[^ !#-\[\]-~]")
# C1 controls and Unicode's line separators are valid UTF-8, yet would break a line.
_WIDE_CONTROL = "\xc2[\x80-\x9f]|\xe2\x80[\xa8\xa9]"
_LOG_SPECIAL = re.compile("%s|(%s)|%s" % (_WIDE_CONTROL, _WIDE_CHARACTER, _NOT_PLAIN.pattern))
# Not even a reference can put controls, U+FFFE or U+FFFF into XML.
_XML_SPECIAL = re.compile("(%s|\xef\xbf[\xbe\xbf])|(%s)|[^ -~]|[&<>]" % (_WIDE_CONTROL, _WIDE_CHARACTER))
_XML_PLAIN = re.compile(r"[ -%'-;=?-~]{1,200}\Z")
_XML_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_CHARACTER = re.compile("(?s)%s|." % _WIDE_CHARACTER)
_BLANK = re.compile(  # Unicode's white space
    "(?: |\xc2\xa0|\xe1\x9a\x80|\xe2\x80[\x80-\x8a\xa8\xa9\xaf]|\xe2\x81\x9f|\xe3\x80\x80)*\\Z"
)
_UNKNOWN_CHARACTER = "\xef\xbf\xbd"
_NAME_LENGTH = 200  # the service's limit, in characters
_LOG_BYTES = 800  # holds the longest id that the service accepts


def for_chat(text, most):
    """Reduce a text to at most `most` printable ASCII characters.

    The chat has a one-byte code page in which 0xA7 starts a colour code, and that byte occurs inside UTF-8
    characters, so each of those becomes a question mark.
    """
    text = _NOT_ASCII.sub("?", text[: 4 * most + 1])
    if len(text) > most:
        return text[: most - 3] + "..."
    return text


def quoted(text):
    """Write a text as one line of valid UTF-8 between double quotes, with backslash escapes."""
    if len(text) > _LOG_BYTES:
        text = text[:_LOG_BYTES] + "..."
    if _NOT_PLAIN.search(text):
        text = _LOG_SPECIAL.sub(_escape, text)
    return '"' + text + '"'


def escaped(texts):
    """Escape a tuple of texts as `quoted` does. Most need nothing, which one search shows for all."""
    together = "".join(texts)
    if len(together) > _LOG_BYTES or _NOT_PLAIN.search(together):
        return tuple([quoted(text)[1:-1] for text in texts])
    return texts


def _escape(match):
    if match.group(1):
        return match.group(1)
    if match.group() in '"\\':
        return "\\" + match.group()
    return "".join(["\\x%02x" % ord(byte) for byte in match.group()])


def for_xml(name):
    """Make a name that the service accepts. Bytes that are not UTF-8 are read as Latin-1."""
    if _XML_PLAIN.match(name) and not name.isspace():
        return name
    name = "".join(_CHARACTER.findall(name[: 4 * _NAME_LENGTH])[:_NAME_LENGTH])
    name = _XML_SPECIAL.sub(_xml_character, name)
    return _BLANK.match(name) and _UNKNOWN_CHARACTER or name


def _xml_character(match):
    unwritable, wide = match.groups()
    if unwritable or wide:
        return wide or _UNKNOWN_CHARACTER
    if match.group() >= "\xa0":
        return utf8(ord(match.group()))
    return _XML_ENTITIES.get(match.group(), _UNKNOWN_CHARACTER)


def utf8(code):
    """Return the UTF-8 bytes of a code point."""
    if code < 0x80:
        return chr(code)
    tail = ""
    lead = 0x80  # the first byte's marker bits, which grow by one with each byte of the tail
    room = 0x40  # the first byte holds any number below this
    while code >= room:
        tail = chr(0x80 | code & 0x3F) + tail
        code >>= 6
        lead |= room
        room >>= 1
    return chr(lead | code) + tail
