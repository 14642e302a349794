"""YAML as a tree of uninterpreted text that remembers its lines.

Only PyYAML's parser runs, so no tag can construct anything, and the types of values are left to
the schema instead of to YAML 1.1, for which 1e-6 is a word and 010 is eight.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import yaml

from mtbl.errors import InputError

MAX_NESTING = 32
MAX_VALUES = 1_000_000
"""An alias counts as all that it stands for."""

PLAIN_TAG = re.compile("tag:yaml.org,2002:(str|int|float|bool|null|seq|map)")
NULLS = ("", "~", "null", "none")


@dataclass(frozen=True)
class Node:
    """A scalar, list or mapping, and where it was written."""

    where: str
    text: str | None = None
    items: tuple[Node, ...] | None = None
    pairs: tuple[tuple[Node, Node], ...] | None = None
    quoted: bool = False
    size: int = 1
    height: int = 1

    @property
    def is_null(self) -> bool:
        return self.text is not None and not self.quoted and self.text.lower() in NULLS

    def fail(self, message: str) -> NoReturn:
        raise InputError(f"{self.where}: {message}" if self.where else message)


def parse_yaml(text: str, source: str, *, lines: bool = True) -> Node:
    """The one document in `text`. Errors name `source` and, with `lines`, the line."""
    return _Parser(text.replace("\xa0", " "), source, lines).document()


def as_node(value: Any, where: str) -> Node:
    """Python values as if they had been typed, so that they meet the same checks."""
    if isinstance(value, dict):
        pairs = ((as_node(key, where), as_node(item, where)) for key, item in value.items())
        return Node(where, pairs=tuple(pairs))
    if isinstance(value, list | tuple):
        return Node(where, items=tuple(as_node(item, where) for item in value))
    return Node(where, text=str(value))


class _Parser:
    def __init__(self, text: str, source: str, lines: bool) -> None:
        self.text, self.source, self.lines = text, source, lines
        self.anchors: dict[str, Node] = {}
        self.values = 0
        loader = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
        self.events: Iterator[Any] = yaml.parse(text, Loader=loader)

    def at(self, line: int) -> Node:
        return Node(f"{self.source}, line {line + 1}" if self.lines else self.source)

    def document(self) -> Node:
        if control := re.search("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]", self.text):
            line = self.text.count("\n", 0, control.start())
            self.at(line).fail(f"this is not plain text (it holds {control[0]!r})")
        try:
            roots = [
                self.node(next(self.events), depth=1)
                for event in self.events
                if isinstance(event, yaml.DocumentStartEvent)
            ]
        except yaml.YAMLError as error:
            self.syntax_error(error)
        roots = [root for root in roots if root.text != ""]
        if len(roots) > 1:
            roots[1].fail("a second document starts here, after '---'; give one a file")
        return roots[0] if roots else Node(self.source, text="")

    def syntax_error(self, error: yaml.YAMLError) -> NoReturn:
        if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
            Node(self.source).fail(f"not valid YAML: {error}")
        line, cause = error.problem_mark.line, error.problem
        if error.context_mark and error.context_mark.line != line and self.lines:
            cause = f"{cause}, {error.context} from line {error.context_mark.line + 1}"
        typed = [*self.text.split("\n"), ""][line]
        if re.match(r" *\t", typed):
            cause = "indent with spaces, not tabs"
        elif typed.strip():
            cause = f"{cause}, in {typed.strip()[:60]!r}"
        self.at(line).fail(f"not valid YAML: {cause}")

    def node(self, event: Any, depth: int) -> Node:
        here = self.at(event.start_mark.line)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                here.fail(f"*{event.anchor} has no complete &{event.anchor} before it")
            node = self.anchors[event.anchor]
            self.admit(here, node.size, depth + node.height - 1)
            return node
        self.admit(here, 1, depth)
        if event.tag and not PLAIN_TAG.fullmatch(event.tag):
            here.fail(f"the tag {event.tag} is not allowed: nothing in a file is evaluated")
        if isinstance(event, yaml.ScalarEvent):
            if "\ufffd" in event.value:
                here.fail("a character here is not valid UTF-8; save the file as UTF-8")
            node = replace(here, text=event.value.strip(), quoted=bool(event.style))
        else:
            node = self.collection(event, here, depth)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def admit(self, here: Node, values: int, depth: int) -> None:
        self.values += values
        if depth > MAX_NESTING:
            here.fail(f"values nest deeper than the limit of {MAX_NESTING}")
        if self.values > MAX_VALUES:
            here.fail(f"more values than the limit of {MAX_VALUES}, counting what aliases repeat")

    def collection(self, start: Any, here: Node, depth: int) -> Node:
        events, children = [], []
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            events.append(event)
            children.append(self.node(event, depth + 1))
        is_list = isinstance(start, yaml.SequenceStartEvent)
        if start.flow_style:
            self.refuse_decimal_commas(events, is_list)
        size = 1 + sum(child.size for child in children)
        height = 1 + max((child.height for child in children), default=0)
        if is_list:
            return replace(here, items=tuple(children), size=size, height=height)
        pairs = tuple(zip(children[::2], children[1::2], strict=True))
        return replace(here, pairs=pairs, size=size, height=height)

    def refuse_decimal_commas(self, events: list[Any], is_list: bool) -> None:
        """YAML splits [0,5, 1] into three. [0,1,2] is let through: its commas are all alike."""
        tight: list[tuple[Any, Any]] = [
            (a, b)
            for a, b in itertools.pairwise(events)
            if all(isinstance(event, yaml.ScalarEvent) for event in (a, b))
            and b.start_mark.index - a.end_mark.index == 1
        ]
        if is_list and len(tight) == len(events) - 1:
            return
        for a, b in tight:
            numeric = re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", f"{a.value},{b.value}")
            if numeric and not a.style and not b.style:
                self.at(a.start_mark.line).fail(
                    f"{a.value},{b.value} is ambiguous: write {a.value}.{b.value} for one number, "
                    "or put a space after the comma for two"
                )
