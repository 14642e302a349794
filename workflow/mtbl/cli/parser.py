"""argparse, taking flags as people type them."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from mtbl.errors import InputError
from mtbl.settings.schema import match_name
from mtbl.settings.yaml_nodes import Node


class Parser(argparse.ArgumentParser):
    """Flags in any letter case, negative values such as -1e-3, and no guessed abbreviations."""

    def __init__(self, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **settings)

    def parse_known_args(self, args: Sequence[str] | None = None, namespace: Any = None) -> Any:  # type: ignore[override]
        words = list(sys.argv[1:] if args is None else args)
        # The top-level parser sees its subcommand's words too, and must leave them alone.
        return super().parse_known_args(words if self._subparsers else self._tidy(words), namespace)

    def error(self, message: str) -> NoReturn:
        """One line, where argparse would bury it under a page of usage."""
        raise InputError(f"{message} (see {self.prog} --help)")

    def _tidy(self, words: list[str]) -> list[str]:
        flags = [flag for flag in self._option_string_actions if flag.startswith("--")]
        tidy: list[str] = []
        for position, word in enumerate(words):
            if word == "--":
                return tidy + words[position:]
            if word.startswith("--"):
                flag, equals, value = word.partition("=")
                tidy.append(match_name(Node("", text=flag), flags, "flag") + equals + value)
            elif tidy[-1:] == ["-h"] and re.match(r"[-\d.\[]", word):
                self.error("-h asks for help; the field is --h")
            elif tidy and tidy[-1] in self._option_string_actions and re.match(r"-[\d.]", word):
                tidy[-1] += f"={word}"
            else:
                tidy.append(word)
        return tidy
