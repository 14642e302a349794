"""Read hand-written YAML into the names and types that a JSON Schema describes.

The schema says how each value is read and spelled, then validates it. Three extensions: a number
with `"infinite": true` may be inf, one with `"complex": true` may be complex, and a string with
`"spellings"` is free text in which those names may be typed with - for _.
"""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from mtbl.errors import InputError
from mtbl.settings import scalars
from mtbl.settings.yaml_nodes import Node, parse_yaml
from mtbl.storage.atomic import PathLike
from mtbl.storage.text import read_text

Schema = Mapping[str, Any]
Trail = tuple[str | int, ...]

TYPE_NAMES = {
    dict: "object",
    list: "array",
    str: "string",
    bool: "boolean",
    int: "integer",
    float: "number",
    type(None): "null",
}
SCALAR_TYPES = ("null", "integer", "number", "boolean", "string")
DESCRIPTIONS = {
    "object": "lines of 'key: value'",
    "array": "a list",
    "string": "a name",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "null": "empty",
}


def read_yaml(path: PathLike) -> Node:
    """Parse a file, for `conform`."""
    return parse_yaml(read_text(path), str(path))


def conform(node: Node, schema: Schema, *, partial: bool = False) -> Any:
    """The value of `node`, or InputError with its line. `partial` waives required keys."""
    from jsonschema import Draft202012Validator, exceptions, validators

    reader = _Reader(schema)
    value = reader.read(node, schema, ())
    validator: Any = Draft202012Validator
    if partial:
        validator = validators.extend(validator, {"required": lambda *_: None})
    if error := exceptions.best_match(validator(schema).iter_errors(value)):
        trail = tuple(error.absolute_path)
        reader.nodes[trail].fail(
            f"{_label(trail)}: {error.message:.300}" if trail else error.message
        )
    return value


def match_name(typed: Node, names: Iterable[str], what: str) -> str:
    """The valid name that `typed` spells, in any letter case and with - for _."""
    names, text = list(names), typed.text or ""
    matches = _spellings(text, names)
    if len(matches) == 1:
        return matches[0]
    if matches:
        typed.fail(f"the {what} {text!r} is ambiguous: write {' or '.join(matches)}")
    message = f"unknown {what} {text!r:.60}"
    if names:
        nearest = max(
            names, key=lambda name: difflib.SequenceMatcher(None, _fold(text), _fold(name)).ratio()
        )
        message += f"; the nearest valid name is {nearest!r}"
    if 1 < len(names) <= 12:
        message += f" (of {', '.join(names)})"
    typed.fail(message)


def _fold(name: str) -> str:
    return unicodedata.normalize("NFKC", name[:200]).casefold().replace("-", "_").replace(" ", "_")


def _spellings(text: str, names: list[str]) -> list[str]:
    return [text] if text in names else [name for name in names if _fold(name) == _fold(text)]


def _label(trail: Trail) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in trail)
    return "".join(parts).removeprefix(".") or "the content"


def _types(schema: Schema) -> list[str]:
    if "type" in schema:
        return [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
    if "enum" in schema:
        return [TYPE_NAMES[type(choice)] for choice in schema["enum"]]
    return ["object", "array", *SCALAR_TYPES]


class _Reader:
    def __init__(self, root: Schema) -> None:
        self.root = root
        self.nodes: dict[Trail, Node] = {}

    def resolve(self, schema: Schema | bool) -> Schema:
        if isinstance(schema, bool):
            return {}
        if "$ref" not in schema:
            return schema
        target = self.root
        for part in schema["$ref"].split("/")[1:]:
            target = target[part]
        return {**self.resolve(target), **{k: v for k, v in schema.items() if k != "$ref"}}

    def read(self, node: Node, schema: Schema | bool, trail: Trail) -> Any:
        """Try each form that the schema allows; the first of the right shape explains a failure."""
        self.nodes[trail] = node
        schema = self.resolve(schema)
        branches = schema.get("anyOf") or schema.get("oneOf") or [{}]
        forms = [{**schema, **self.resolve(branch)} for branch in branches]
        if node.text is None:
            kinds: tuple[str, ...] = ("array",) if node.pairs is None else ("object",)
        else:
            kinds = ("null",) if node.is_null else ()
            kinds += SCALAR_TYPES[1:] if node.text or node.quoted else ()
        failures = []
        for kind in kinds:
            for form in forms:
                if kind in _types(form):
                    try:
                        return self.read_as(kind, node, form, trail)
                    except InputError as failure:
                        failures.append(failure)
        if failures:
            raise failures[0]
        if node.text == "":
            node.fail(f"{_label(trail)} is empty")
        wanted = dict.fromkeys(DESCRIPTIONS[kind] for form in forms for kind in _types(form))
        node.fail(f"{_label(trail)} must be {' or '.join(wanted)}")

    def read_as(self, kind: str, node: Node, schema: Schema, trail: Trail) -> Any:
        text = node.text or ""
        match kind:
            case "null":
                return None
            case "object":
                return self.read_mapping(node, schema, trail)
            case "array":
                first, rest = schema.get("prefixItems", []), schema.get("items", {})
                return [
                    self.read(item, first[n] if n < len(first) else rest, (*trail, n))
                    for n, item in enumerate(node.items or ())
                ]
            case "string":
                names = [name for name in schema.get("enum", ()) if isinstance(name, str)]
                if names:
                    return match_name(node, names, _label(trail[-1:]))
                usual = _spellings(text, schema.get("spellings", []))
                # The letter case is kept, since it may tell two names of the user's apart.
                return usual[0] if usual and usual[0].lower() != text.lower() else text
        try:
            if kind == "boolean":
                return scalars.read_boolean(text)
            if kind == "integer":
                return scalars.read_integer(text)
            if schema.get("complex"):
                return scalars.read_complex(text)
            return scalars.read_real(text, infinite=schema.get("infinite", False))
        except ValueError as cause:
            node.fail(f"{_label(trail)} {cause}")

    def read_mapping(self, node: Node, schema: Schema, trail: Trail) -> dict[str, Any]:
        known, others = schema.get("properties", {}), schema.get("additionalProperties", True)
        names = list(known) or self.resolve(schema.get("propertyNames", {})).get("enum", [])
        closed = others is False or (names and not known)
        merged: dict[str, Any] = {}
        values: dict[str, Any] = {}
        seen: dict[str, Node] = {}
        for key, value in node.pairs or ():
            if key.text is None:
                key.fail("a key must be a name")
            if key.text == "<<":  # YAML's merge: earlier sources win, and own keys over all
                for source in value.items or [value]:
                    if source.pairs is None:
                        source.fail("<< must be given a mapping")
                    merged = self.read_mapping(source, schema, trail) | merged
                continue
            is_known = closed or _spellings(key.text, names)
            name = match_name(key, names, "key") if is_known else key.text
            if name in seen:
                key.fail(f"the key {name!r} is repeated (first at {seen[name].where})")
            seen[name] = key
            values[name] = self.read(value, known.get(name, others), (*trail, name))
        return merged | values
