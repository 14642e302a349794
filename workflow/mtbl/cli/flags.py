"""A flag for each key of a problem file."""

import argparse
import inspect
import re
import textwrap
from typing import Any

from mtbl.cli import keys
from mtbl.errors import InputError
from mtbl.settings.yaml_nodes import Node, as_node, parse_yaml
from mtbl.solver.options import Options


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    hamiltonian = parser.add_argument_group("Hamiltonian", _describe_models())
    solver = parser.add_argument_group("solver")
    for name, schema in keys.ALL_KEYS.items():
        spellings = [f"-{name}"] if name in ("k", "L") else []
        style: dict[str, Any] = {"action": "append", "metavar": "X"}
        forms = [form.get("type", ()) for form in schema.get("anyOf", [schema])]
        if any("boolean" in form for form in forms):
            style = {"action": argparse.BooleanOptionalAction}
        if name in keys.ALL_MODEL_KEYS:
            hamiltonian.add_argument(*spellings, _flag(name), help=argparse.SUPPRESS, **style)
        else:
            solver.add_argument(*spellings, _flag(name), help=_describe_key(name), **style)
        if name == "symmetry":  # a switch takes no value, or it would swallow the problem file
            text = "use these charges alone, as in N,Sz"
            solver.add_argument("--symmetry-only", metavar="X", help=text)


def given_flags(args: argparse.Namespace) -> dict[str, Node]:
    """The flags that were given, each read as the same value in a file would be."""
    given = {}
    for name in keys.ALL_KEYS:
        match getattr(args, name):
            case bool(value):
                given[name] = as_node(value, _flag(name))
            case [text]:
                given[name] = read_flag(name, text)
            case [_, _, *_]:
                raise InputError(f"{_flag(name)} is given more than once")
    if args.symmetry_only is not None:
        if args.symmetry is False:
            raise InputError("--no-symmetry and --symmetry-only contradict each other")
        given["symmetry"] = as_node(
            re.findall(r"[^\s,\[\]]+", args.symmetry_only), "--symmetry-only"
        )
    return given


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def read_flag(name: str, text: str) -> Node:
    if name == "sector" and "=" in text:
        text = re.sub(r"(?<=\d)\s+(?=[A-Za-z])", ", ", text).replace("=", ": ")
        text = text if text.startswith(("[", "{")) else f"{{{text}}}"
    if name == "measure" and not text.lstrip().startswith("{"):
        text = f"{{{text}}}" if ":" in text else f"{{{text}: true}}"
    if name in ("sites", "window") and "," in text and not text.lstrip().startswith(("[", "{")):
        text = f"[{text}]"
    if name not in keys.PATH_KEYS and text.lstrip().startswith(("[", "{")):
        return parse_yaml(text, _flag(name), lines=False)
    return Node(_flag(name), text=text.strip())


def _describe_key(name: str) -> str:
    choices = ", ".join(filter(None, keys.ALL_KEYS[name].get("enum", ())))
    text = ": ".join(filter(None, [keys.MEANINGS.get(name), choices]))
    default = getattr(Options, name, None)
    return text if default is None else f"{text} (default: {default})"


def _describe_models() -> str:
    lines = []
    for model, builder in keys.BUILDERS.items():
        words = [] if model in keys.UNNAMED else [f"--model {model}"]
        for name, parameter in inspect.signature(builder).parameters.items():
            if parameter.default is parameter.empty:
                words.append(f"{_flag(name)} X")
            elif parameter.default is None:
                words.append(f"[{_flag(name)} X]")
            else:
                value = "" if parameter.default is False else f" {parameter.default}"
                words.append(f"[{_flag(name)}{value}]")
        formula = (builder.__doc__ or "").partition("\n")[0]
        lines += [
            textwrap.fill(
                "\0".join(words).replace(" ", "\xa0").replace("\0", " "),
                78,
                subsequent_indent=" " * 8,
                break_on_hyphens=False,
            ).replace("\xa0", " "),
            textwrap.fill(formula, 78, initial_indent="    ", subsequent_indent="    "),
        ]
    notes = [
        "A coupling is a number, a list such as '[1, 0.5, 1]', or '{leg: 1, rung: 2}'.",
        "A lattice is as in ladder:8, square:8x4:cylinder or '[[0, 1], [1, 2]]'.",
        "Sites are as in spin:1,fermion,electron,tj,boson:7,oscillator:9.",
    ]
    return "\n".join([*lines, *notes])
