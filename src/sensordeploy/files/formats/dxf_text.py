"""A DXF drawing's text, checked and written afresh for GDAL.

A drawing is a list of groups, each a code on one line and a value on the next. Code 0 opens an entity.
The copy holds only the entities that draw lines, and only their numbers, with layers and blocks renamed.
So lettering and dimensions never become walls, and nothing in the copy can name another file.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from sensordeploy.files.text import decode
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_SHAPES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "MLINE", "SOLID", "TRACE"}
_KEPT = {*_SHAPES, "POINT", "INSERT"}
_PARTS = ("VERTEX", "ATTRIB", "SEQEND")
"""These entities belong to the polyline or the block reference before them."""

# Group codes
_PATH = 1
_NAME = 2
_LAYER = 8
_VARIABLE = 9
_X = 10
_FIT_POINT = (11, 21)
_INVISIBLE = 60
_COLOUR = 62
_PAPER_SPACE = 67
_FLAGS = 70
_COLUMNS = 70
_ROWS = 71
_VERTEX_COUNT = 90
_COMMENT = 999
_GEOMETRY_CODES = {*range(10, 39), *range(40, 60), *range(70, 80), *range(90, 100), 210, 220, 230}

# Flags
_FROZEN = 1
_CLOSED = 1
_EXTERNAL = 4
_MESH = 16 | 64

_INHERITING_LAYER = "0"
"""The layer that, within a block, stands for the layer of the block's reference."""


class _Group(NamedTuple):
    code: int
    value: str
    line: int

    def number(self) -> float:
        try:
            number = float(self.value)
        except ValueError:
            number = math.nan
        if not abs(number) < 1e100:
            raise InputError(f"line {self.line}: {quoted(self.value)} is no number; expected one like 12.5")
        return number


class _Entity(NamedTuple):
    kind: str
    groups: list[_Group]
    parts: list["_Entity"]

    def text(self, code: int, default: str = "") -> str:
        return next((group.value for group in self.groups if group.code == code), default)

    def whole(self, code: int) -> int:
        return next((int(group.number()) for group in self.groups if group.code == code), 0)

    @property
    def name(self) -> str:
        return self.text(_NAME).casefold()


class DxfDrawing:
    """The entities that a DXF file draws in its model space."""

    def __init__(self, data: bytes, encoding: str | None) -> None:
        sections = _sections(_decoded(data, encoding))
        self.unit_code = _unit_code(sections.get("HEADER", []))
        """The value of $INSUNITS, where 0 is no unit."""
        layers = [entity for entity in sections.get("TABLES", []) if entity.kind == "LAYER"]
        hidden = {layer.name for layer in layers if layer.whole(_COLOUR) < 0 or layer.whole(_FLAGS) & _FROZEN}
        self.hidden_layers = hidden | {"defpoints"}
        """The layers that are off, frozen or never printed, in lower case."""
        self.layer_names = {_INHERITING_LAYER: _INHERITING_LAYER}
        """Each layer's own name, by its name in the copy."""
        self.ignored: Counter[str] = Counter()
        """How many entities of each kind draw no lines."""
        self.links: list[str] = []
        """The other drawings that it refers to."""
        self._aliases = {_INHERITING_LAYER: _INHERITING_LAYER}
        self._entities = self._kept(sections.get("ENTITIES", [])[1:])
        self._blocks = _blocks(sections.get("BLOCKS", []))
        self._used_blocks: dict[str, list[_Entity]] = {}
        self._follow_references()
        self._check_size()

    def copy(self) -> bytes:
        """Return the text of the drawing that GDAL is given."""
        numbers = {name: number for number, name in enumerate(self._used_blocks)}
        lines = ["  0", "SECTION", "2", "HEADER", "0", "ENDSEC", "0", "SECTION", "2", "BLOCKS"]
        for name, entities in self._used_blocks.items():
            lines += ["0", "BLOCK", "2", f"B{numbers[name]}"]
            if name in self._blocks:
                lines += _geometry(self._blocks[name][0])
            lines += [*self._written(entities, numbers), "0", "ENDBLK"]
        lines += ["0", "ENDSEC", "0", "SECTION", "2", "ENTITIES", *self._written(self._entities, numbers)]
        return "\n".join([*lines, "0", "ENDSEC", "0", "EOF", ""]).encode()

    def _kept(self, entities: list[_Entity]) -> list[_Entity]:
        kept = []
        for entity in entities:
            if entity.whole(_PAPER_SPACE) or entity.whole(_INVISIBLE):
                continue
            if entity.kind == "POLYLINE" and entity.whole(_FLAGS) & _MESH:
                self.ignored["MESH"] += 1
            elif entity.kind == "SPLINE" and not entity.text(_X):
                kept.append(_through_fit_points(entity))
            elif entity.kind in _KEPT:
                kept.append(entity)
            else:
                self.ignored[entity.kind] += 1
        return kept

    def _follow_references(self) -> None:
        pending = _references(self._entities)
        while pending:
            if (name := pending.pop()) in self._used_blocks:
                continue
            opening, *entities = self._blocks.get(name, [_Entity("BLOCK", [], [])])
            if opening.whole(_FLAGS) & _EXTERNAL:
                self.links.append(opening.text(_PATH) or name)
            self._used_blocks[name] = self._kept(entities)
            pending += _references(self._used_blocks[name])

    def _check_size(self) -> None:
        """Refuse a drawing that is too large. Blocks within blocks multiply, so a small file can be."""
        sizes: dict[str, int] = {}
        contents = {name: _references(entities) for name, entities in self._used_blocks.items()}
        try:
            for name in TopologicalSorter(contents).static_order():
                sizes[name] = _size(self._used_blocks[name], sizes)
        except CycleError as error:
            raise InputError(f"block {quoted(error.args[1][0])} holds itself; repair the drawing") from None
        if _size(self._entities, sizes) > limits.FEATURES:
            raise InputError(f"its entities are too many; the limit is {limits.FEATURES:,}, so clip it first")

    def _written(self, entities: list[_Entity], block_numbers: dict[str, int]) -> Iterator[str]:
        for entity in entities:
            yield from ("0", entity.kind, "8", self._alias(entity.text(_LAYER, _INHERITING_LAYER)))
            if entity.kind == "INSERT":
                yield from ("2", f"B{block_numbers[entity.name]}")
            yield from _geometry(entity)
            if entity.kind == "POLYLINE":
                for vertex in (part for part in entity.parts if part.kind == "VERTEX"):
                    yield from ("0", "VERTEX", *_geometry(vertex))
                yield from ("0", "SEQEND")

    def _alias(self, layer: str) -> str:
        alias = self._aliases.setdefault(layer.casefold(), f"L{len(self._aliases)}")
        self.layer_names.setdefault(alias, layer)
        return alias


def _decoded(data: bytes, encoding: str | None) -> str:
    """Decode a drawing's text. One from before 2007 names its code page in its header."""
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)", data, re.IGNORECASE)
    return decode(data, encoding or (f"cp{page[1].decode()}" if page else None))


def _groups(text: str) -> Iterator[_Group]:
    lines = re.split(r"\r*\n|\r", text)
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    for index in range(first, len(lines) - 1, 2):
        code = lines[index].strip()
        value = lines[index + 1].strip()
        if not re.fullmatch(r"-?[0-9]{1,4}", code):
            raise InputError(f"line {index + 1}: {quoted(code)} is no DXF group code; save the drawing again")
        if (code, value) == ("0", "EOF"):
            return
        if "\\U+" in value:  # an old drawing spells the letters that its code page lacks in this way
            value = re.sub(r"\\U\+([0-9A-CEFa-cef][0-9A-Fa-f]{3})", lambda hit: chr(int(hit[1], 16)), value)
        if int(code) != _COMMENT:
            yield _Group(int(code), value, index + 2)


def _sections(text: str) -> dict[str, list[_Entity]]:
    """Return each section's entities by its name, beginning with the entity that opens it."""
    entities: list[_Entity] = []
    current = _Entity("", [], [])
    for group in _groups(text):
        if group.code:
            current.groups.append(group)
            continue
        current = _Entity(group.value.upper(), [], [])
        if entities and current.kind in _PARTS:
            entities[-1].parts.append(current)
        else:
            entities.append(current)
    if not entities or entities[-1].kind != "ENDSEC":
        raise InputError("this DXF drawing is cut short; save or fetch it again")
    sections: dict[str, list[_Entity]] = {}
    section: list[_Entity] = []
    for entity in entities:
        if entity.kind == "SECTION":
            section = sections[entity.name.upper()] = []
        if entity.kind != "ENDSEC":
            section.append(entity)
    return sections


def _unit_code(header: list[_Entity]) -> int:
    groups = iter(header[0].groups if header else ())
    for group in groups:
        if (group.code, group.value.upper()) == (_VARIABLE, "$INSUNITS"):
            return int(next(groups, group).number())
    return 0


def _blocks(entities: list[_Entity]) -> dict[str, list[_Entity]]:
    """Return each block's entities by its name, beginning with the entity that opens it."""
    blocks: dict[str, list[_Entity]] = {}
    block: list[_Entity] = []
    for entity in entities:
        if entity.kind == "BLOCK":
            block = blocks[entity.name] = []
        if entity.kind != "ENDBLK":
            block.append(entity)
    return blocks


def _through_fit_points(spline: _Entity) -> _Entity:
    """Draw a spline straight between its fit points, since GDAL needs control points to curve it."""
    points = [group._replace(code=group.code - 1) for group in spline.groups if group.code in _FIT_POINT]
    opening = {
        _LAYER: spline.text(_LAYER, _INHERITING_LAYER),
        _VERTEX_COUNT: len(points) // 2,
        _FLAGS: spline.whole(_FLAGS) & _CLOSED,
    }
    return _Entity(
        "LWPOLYLINE", [_Group(code, str(value), 0) for code, value in opening.items()] + points, []
    )


def _references(entities: list[_Entity]) -> list[str]:
    return [entity.name for entity in entities if entity.kind == "INSERT"]


def _size(entities: list[_Entity], block_sizes: dict[str, int]) -> int:
    """Count the shapes that these entities draw, up to just past the limit."""

    def drawn(entity: _Entity) -> int:
        if entity.kind != "INSERT":
            return 1
        copies = max(entity.whole(_COLUMNS), 1) * max(entity.whole(_ROWS), 1)
        return copies * max(block_sizes[entity.name], 1)

    return min(sum(map(drawn, entities)), limits.FEATURES + 1)


def _geometry(entity: _Entity) -> Iterator[str]:
    for group in entity.groups:
        if group.code in _GEOMETRY_CODES:
            yield from (str(group.code), f"{group.number():.17g}")
