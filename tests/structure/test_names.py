"""A constant's name has one meaning in the library."""

import ast
from collections import Counter
from pathlib import Path

LIBRARY = Path(__file__).parents[2] / "workflow/mtbl"


def test_no_constant_is_defined_twice():
    names = Counter(
        node.id
        for path in LIBRARY.rglob("*.py")
        for statement in ast.parse(path.read_text()).body
        if isinstance(statement, ast.Assign | ast.AnnAssign)
        for node in ast.walk(statement)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        if node.id.isupper() and not node.id.startswith("_")
    )
    assert names["TIE"] == 1
    assert [name for name, count in names.items() if count > 1] == []
