"""The library's modules import each other in one direction only."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

LIBRARY = Path(__file__).parents[2] / "workflow/mtbl"


def imports(package):
    """What each module imports, also within functions and for type checking.

    A package's __init__.py may name, for type checkers, what its __getattr__ forwards.
    """
    paths = {}
    for path in package.rglob("*.py"):
        parts = path.relative_to(package.parent).with_suffix("").parts
        paths[".".join(parts).removesuffix(".__init__")] = path
    graph = {}
    for module, path in paths.items():
        tree = ast.parse(path.read_text())
        if any(getattr(node, "name", "") == "__getattr__" for node in tree.body):
            tree.body = [node for node in tree.body if not isinstance(node, ast.If)]
        names = set()
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                names |= {name if name in paths else node.module for name in inner}
        # Importing a module of another package runs that package's __init__.py first.
        parents = {name.rpartition(".")[0] for name in names}
        names |= {parent for parent in parents if not f"{module}.".startswith(f"{parent}.")}
        graph[module] = names & paths.keys()
    return graph


def test_the_library_has_no_import_circle():
    graph = imports(LIBRARY)
    assert "mtbl.analysis.plot" in graph["mtbl.result"]
    TopologicalSorter(graph).prepare()


def test_imports_run_down_the_table_of_the_architecture_page():
    page = (LIBRARY.parents[1] / "docs/architecture.md").read_text().split("## ")[1]
    rows = [re.findall(r"`(\w+)(?:/|\.py)`", row) for row in re.findall(r"^\|[^|]*", page, re.M)]
    layers = {name: place for place, names in enumerate(rows) for name in names}
    for module, imported in imports(LIBRARY).items():
        own, *others = [f"{name}.".split(".")[1] for name in (module, *imported)]
        if own not in ("", "__main__"):
            upward = [name for name in others if name and layers[name] > layers[own]]
            assert not upward, f"{module} imports {upward}"


def test_a_circle_hidden_in_a_function_is_caught(tmp_path):
    (package := tmp_path / "p").mkdir()
    (package / "a.py").write_text("from p.b import f")
    (package / "b.py").write_text("def f():\n    from p import a")
    with pytest.raises(CycleError):
        TopologicalSorter(imports(package)).prepare()
