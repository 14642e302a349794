import pytest

from mtbl.errors import InputError
from mtbl.settings.schema import conform, read_yaml
from mtbl.settings.yaml_nodes import as_node, parse_yaml
from mtbl.storage import text

NUMBER = {"type": "number"}
SCHEMA = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "max_bond": {"type": "integer", "minimum": 1},
        "tol": {"type": ["number", "null"]},
        "h": {"anyOf": [NUMBER, {"type": "array", "items": NUMBER}]},
        "z": {"type": "number", "complex": True},
        "memory": {"type": "number", "infinite": True},
        "method": {"enum": ["mtbl", "bundled-dmrg"]},
        "periodic": {"type": "boolean"},
        "name": {"type": "string"},
        "runs": {"type": "object", "additionalProperties": {"$ref": "#"}},
    },
}


def read(content):
    return conform(parse_yaml(content, "f.yaml"), SCHEMA)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_encodings(tmp_path, encoding, mark, newline):
    path = tmp_path / "my problem.yaml"
    path.write_bytes(f"{mark}name: Néel{newline}tol: 1e-6{newline}".encode(encoding))
    assert conform(read_yaml(path), SCHEMA) == {"name": "Néel", "tol": 1e-6}


def test_a_code_page_matters_only_outside_comments(tmp_path):
    path = tmp_path / "f.yaml"
    path.write_bytes("# Néel\ntol: 1".encode("cp1252"))
    assert conform(read_yaml(path), SCHEMA) == {"tol": 1}
    path.write_bytes("tol: 1\nname: Néel".encode("cp1252"))
    with pytest.raises(InputError, match=r"line 2.*save the file as UTF-8"):
        read_yaml(path)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Max-Bond: '32'", {"max_bond": 32}),
        ("max_bond: 1e3", {"max_bond": 1000}),
        ("max_bond: 1_024", {"max_bond": 1024}),
        ('TOL: " 1E-6 "', {"tol": 1e-6}),
        ("tol: 1d-6", {"tol": 1e-6}),
        ("tol: None", {"tol": None}),
        ("h:\xa0\N{MINUS SIGN}.5", {"h": -0.5}),
        ("h: 3/2", {"h": 1.5}),
        ("h: [0,1,2]", {"h": [0.0, 1.0, 2.0]}),
        ("h: [0.5,1, 2]", {"h": [0.5, 1.0, 2.0]}),
        ("z: 1 - 2.5i", {"z": 1 - 2.5j}),
        ("memory: .inf", {"memory": float("inf")}),
        ("method: Bundled_DMRG", {"method": "bundled-dmrg"}),
        ("periodic: 'Yes'", {"periodic": True}),
        ("name: no", {"name": "no"}),
        ("---\nname: 010\n---\n", {"name": "010"}),
        (
            "runs: {a: &a {h: 1, tol: 2}, B: {<<: *a, H: 3}}",
            {"runs": {"a": {"h": 1.0, "tol": 2.0}, "B": {"h": 3.0, "tol": 2.0}}},
        ),
    ],
)
def test_values_as_people_type_them(content, expected):
    assert repr(read(content)) == repr(expected)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("maxbond: 3", "unknown key 'maxbond'; the nearest valid name is 'max_bond'"),
        ("NAME: y", "'name' is repeated .first at f.yaml, line 1"),
        ("method: mtlb", "nearest valid name is 'mtbl'"),
        ("h: 0,5", "h is ambiguous"),
        ("h: [1, 0,5]", "0,5 is ambiguous"),
        ("runs: {a: {h: 0,5}}", "0,5 is ambiguous"),
        ("max_bond: 1.000", "ambiguous"),
        ("max_bond: 010", "octal"),
        ("max_bond: 1:30", "whole number"),
        ("max_bond: 2.5", "whole number"),
        ("max_bond: true", "whole number"),
        ("max_bond: 1e999", "too large"),
        ("max_bond: 0", "minimum"),
        ("max_bond:", "is empty"),
        ("max_bond: [1]", "must be a whole number"),
        ("h: .nan", "finite"),
        ("h: [1, 1e999]", r"h\[1\] must be finite"),
        ("h: 2**3", "must be a number"),
        ("h: 1j", "must be a number"),
        ("h: !!python/object/apply:math.sqrt [4]", "nothing in a file is evaluated"),
        ("h: &a [*a]", "no complete &a"),
        ("h: " + "[" * 40 + "]" * 40, "limit of 32"),
        ("\th: 1", "not tabs"),
        ("h: \0", "not plain text"),
        ("--- {h: 1}", "second document"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_errors_give_the_line_and_the_cause(line, cause):
    with pytest.raises(InputError, match=f"f.yaml, line 2: .*{cause}"):
        read(f"name: x\n{line}\n")


def test_aliases_cannot_multiply_without_limit():
    lines = ["a0: &a0 [1, 1]", *(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]" for n in range(25))]
    with pytest.raises(InputError, match="more values than the limit"):
        read("\n".join(lines))


def test_size_limit(tmp_path):
    with open(tmp_path / "big.yaml", "wb") as file:
        file.truncate(text.MAX_TEXT_BYTES + 1)
    with pytest.raises(InputError, match="limit of 16 MiB"):
        read_yaml(tmp_path / "big.yaml")


def test_python_values_meet_the_same_checks():
    schema = SCHEMA | {"required": ["name"]}
    given = as_node({"TOL": "1e-6", "periodic": False}, "--config")
    assert conform(given, schema, partial=True) == {"tol": 1e-6, "periodic": False}
    with pytest.raises(InputError, match=r"--config: .*name"):
        conform(given, schema)
