"""JSON, read strictly and written for people to read."""

import json
from typing import Any

from sensordeploy.schema.declarations import declared
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.record_encoder import RecordEncoder
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import quoted

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
_encode_marked = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",\0", ": ")
).encode
"""An encoder that puts a NUL after each comma between items. A NUL never stands raw in JSON."""


def parse_json(text: str) -> Any:
    """Parse JSON. An error names the line and the column."""
    if not text.strip():
        raise InputError("the file is empty; expected JSON")
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 20].partition("\n")[0]
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON at {quoted(found)}: {error.msg.lower()}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number with too many digits") from None


def json_text(value: Record | list[Record]) -> str:
    """Write JSON with one line for each field, and for each entry of a list."""
    if isinstance(value, list):
        return _lines(_entries(value), "") + "\n"
    return _fields({key: _value(held) for key, held in value.items()})


def record_text(instance: object) -> str:
    """Return the `json_text` of a dataclass' record, much faster where it has long lists."""
    texts = {}
    encoder = RecordEncoder(compact=False)
    for field in declared(type(instance)).values():
        held = getattr(instance, field.name)
        if not field.is_recorded(held):
            continue
        if not isinstance(field.rule.type, type):
            texts[field.key] = _value(list(held) if field.rule.most > 1 else held)
        elif field.rule.most > 1:
            texts[field.key] = _lines(encoder.texts(held), "  ")
        else:
            texts[field.key] = encoder.text(held)
    return _fields(texts)


def _fields(texts: dict[str, str]) -> str:
    lines = ",\n".join(f"  {_encode(key)}: {text}" for key, text in texts.items())
    return f"{{\n{lines}\n}}\n"


def _value(value: object) -> str:
    return _lines(_entries(value), "  ") if isinstance(value, list) else _encode(value)


def _entries(entries: list[Any]) -> list[str]:
    """Return the JSON of each entry of a list.

    One call encodes a long list three times as fast as a call for each entry. So a list of objects is encoded
    whole and cut at the marks between them, unless nested objects have such marks too.
    """
    marked = _encode_marked(entries)[1:-1]
    if all(type(entry) is dict for entry in entries) and marked.count("},\0{") == len(entries) - 1:
        return marked.replace("},\0{", "}\n{").replace(",\0", ", ").split("\n")
    return list(map(_encode, entries))


def _lines(entries: list[str], indent: str) -> str:
    lines = f",\n{indent}  ".join(entries)
    return f"[\n{indent}  {lines}\n{indent}]" if entries else "[]"


def _object(pairs: list[tuple[str, Any]]) -> Record:
    """Make a record, and refuse a key with two values, of which Python would silently keep the last."""
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, value in pairs:
            if value is not record[key] and value != record[key]:
                raise InputError(f"{quoted(key)} is given twice in one object; expected it once")
    return record
