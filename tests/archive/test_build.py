import hashlib
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from archive.__main__ import DEPOSIT, main
from archive.metadata import zenodo_metadata
from mtbl.errors import InputError

ROOT = Path(__file__).parents[2]


def build():
    assert main(["build"]) == 0
    return {path.name: path.read_bytes() for path in DEPOSIT.iterdir()}


def unpack(folder):
    with zipfile.ZipFile(next(DEPOSIT.glob("*.zip"))) as bundle:
        bundle.extractall(folder)
    return next(folder.iterdir())


def test_times_and_permissions_do_not_change_the_deposit(project):
    first = build()
    for path in project.rglob("*.csv"):
        os.utime(path, (1e9, 1e9))
        path.chmod(0o700)
    assert build() == first


def test_the_unpacked_archive_verifies_and_rebuilds_itself(project, tmp_path, monkeypatch):
    first = build()
    unpacked = unpack(tmp_path / "elsewhere")
    monkeypatch.chdir(unpacked)
    for line in Path("SHA256SUMS").read_text().splitlines():
        assert hashlib.sha256(Path(line[66:]).read_bytes()).hexdigest() == line[:64]
    assert build() == first
    assert main(["verify"]) == 0


def test_the_workflow_s_rule_leaves_a_deposit_that_verifies(project):
    command = [sys.executable, "-m", "snakemake", "-c1", "-s", ROOT / "workflow/rules/archive.smk"]
    variables = {"MTBL_PYTHON": sys.executable, "PYTHONPATH": str(ROOT / "workflow/scripts")}
    subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)
    assert main(["verify"]) == 0


def test_the_data_dictionary_is_the_data_section(project):
    dictionary = build()["DATA_DICTIONARY.md"].decode()
    assert "energy: <H>" in dictionary
    assert "unrelated" not in dictionary


@pytest.mark.parametrize("git", [False, True])
def test_runs_caches_and_untracked_files_stay_out(project, tmp_path, git):
    strays = ["data/runs/big.h5", ".venv/bin/python", "workflow/__pycache__/a.pyc"]
    if git:
        subprocess.run(["git", "init", "-q"], check=True)
        subprocess.run(["git", "add", "."], check=True)
        strays.append("docs/private.md")
    for name in strays:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("stray")
    build()
    unpacked = unpack(tmp_path / "elsewhere")
    assert (unpacked / ".ci/run").exists()
    assert [name for name in strays if (unpacked / name).exists()] == []


def test_an_archive_without_its_data_is_refused(project, capsys):
    Path("data/snapshot/run.csv").unlink()
    assert main(["build"]) == 2
    assert "data/snapshot" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (lambda root: (root / "data/claims.csv").write_text("?"), "data/claims.csv has changed"),
        (lambda root: (root / "Snakefile").unlink(), "Snakefile is missing"),
        (lambda root: (root / "extra").write_text("?"), "extra is not in the manifest"),
        (lambda root: (root / "SHA256SUMS").write_text(""), "SHA256SUMS is missing or empty"),
        (lambda root: (root / "SHA256SUMS").write_text("?"), "line 1 of SHA256SUMS"),
    ],
)
def test_verify_names_what_is_wrong(project, tmp_path, capsys, spoil, finding):
    build()
    unpacked = unpack(tmp_path / "elsewhere")
    spoil(unpacked)
    assert main(["verify", str(unpacked)]) == 1
    assert finding in capsys.readouterr().out


def test_verify_looks_inside_the_zip(project, capsys):
    build()
    assert main(["verify"]) == 0
    path = next(DEPOSIT.glob("*.zip"))
    with zipfile.ZipFile(path, "a") as bundle:
        bundle.writestr(f"{path.stem}/extra", "?")
    assert main(["verify"]) == 1
    assert "extra is not in the manifest" in capsys.readouterr().out
    path.write_bytes(path.read_bytes()[:100])
    assert main(["verify"]) == 1
    assert "cannot be unpacked" in capsys.readouterr().out


def test_the_metadata_links_the_paper_and_agrees_with_the_package():
    metadata = zenodo_metadata((ROOT / "CITATION.cff").read_bytes())
    package = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert metadata["version"] == package["version"]
    assert metadata["license"] == package["license"].lower()
    linked = [work["identifier"] for work in metadata["related_identifiers"]]
    assert linked == ["10.1038/s42005-026-02896-x", "10.5281/zenodo.20625898"]


def test_the_depositor_s_text_stays_text(project):
    author = "{family-names: No, name-particle: van, given-names: Zoë, orcid: https://orcid.org/0}"
    citation = (
        Path("CITATION.cff").read_bytes().replace(b"name: The mtbl developers", author.encode())
    )
    metadata = zenodo_metadata(citation.replace(b"A library", b"<b> & library"))
    assert metadata["creators"] == [{"name": "van No, Zoë", "orcid": "0"}]
    assert metadata["description"].startswith("<p>&lt;b&gt; &amp; library")


def test_an_author_without_a_name_is_refused(project):
    with pytest.raises(InputError, match="family-names"):
        zenodo_metadata(
            Path("CITATION.cff").read_bytes().replace(b"name: The mtbl", b"nmae: The mtbl")
        )


LEAST = "cff-version: 1.2.0\nmessage: Cite it.\ntitle: T\n"
ANYONE = "authors: [{alias: anyone}]\n"


@pytest.mark.parametrize(
    ("author", "name"),
    [
        ("{alias: octo}", "octo"),
        ("{given-names: Given}", "Given"),
        ("{family-names: Family, given-names: Given, name-suffix: Jr.}", "Family Jr., Given"),
        ("{<<: {family-names: Family, given-names: Other}, given-names: Given}", "Family, Given"),
    ],
)
def test_every_form_of_a_name(author, name):
    assert zenodo_metadata(f"{LEAST}authors: [{author}]".encode())["creators"] == [{"name": name}]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", {"description": "<p>T</p>", "license": "mit", "keywords": None}),
        ("license: [Apache-2.0]", {"license": "apache-2.0", "notes": None}),
        ("license: [MIT, 0BSD]", {"license": "mit", "notes": "<p>Licence: MIT or 0BSD</p>"}),
        ("date-released: 2026-01-02", {"publication_date": "2026-01-02"}),
        ("version: 1.10", {"version": "1.10"}),
        (
            "identifiers: [{type: doi, value: 10.1/a}]\ndoi: 10.1/a",
            {
                "related_identifiers": [
                    {"identifier": "10.1/a", "relation": "isAlternateIdentifier"}
                ]
            },
        ),
        (
            "references: [{type: book, title: B, identifiers: [{type: doi, value: 10.1/b}]}]",
            {"related_identifiers": [{"identifier": "10.1/b", "relation": "cites"}]},
        ),
        (
            "preferred-citation: {type: book, title: B, year: 2020, authors: [{name: N}]}",
            {"references": ["N. B. 2020"], "related_identifiers": None},
        ),
    ],
)
def test_optional_keys_are_optional_and_kept(more, expected):
    metadata = zenodo_metadata((LEAST + ANYONE + more).encode("utf-16"))
    assert {key: metadata.get(key) for key in expected} == expected


def test_a_legacy_code_page_is_named_as_the_cause():
    with pytest.raises(InputError, match="UTF-8"):
        zenodo_metadata(f"{LEAST}authors: [{{alias: Zoë}}]".encode("cp1252"))


def test_any_version_gives_a_plain_file_name(project):
    Path("CITATION.cff").write_text(f"{LEAST}{ANYONE}version: ../2 beta")
    assert "mtbl-..-2-beta.zip" in build()
