"""Zenodo's metadata, from CITATION.cff. Of its keys, only `title` and `authors` are needed."""

import html
import importlib.metadata
import re
from collections.abc import Iterator
from typing import Any

import yaml

from mtbl import __version__
from mtbl.errors import InputError

Entry = dict[str, Any]

METADATA = "zenodo.json"
_PLACEHOLDERS = re.compile(r"the mtbl developers|your (family name|given names|institute)", re.I)
"""What the file, and the example in docs/archiving.md, hold until a depositor replaces it."""
_RELATIONS = {
    "article": {"relation": "isDerivedFrom", "resource_type": "publication-article"},
    "data": {"relation": "references", "resource_type": "dataset"},
}
_LINKS = {
    "repository-code": "isSupplementTo",
    "repository": "isSupplementTo",
    "repository-artifact": "isSupplementTo",
    "url": "isDescribedBy",
}


class _TextLoader(yaml.BaseLoader):
    """Every value as text: version 1.10 is not 1.1, and the family name No is not false."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        mapping = super().construct_mapping(node, deep)
        for source in _as_list(mapping.pop("<<", [])):
            mapping = source | mapping
        return mapping


def zenodo_metadata(citation_cff: bytes) -> Entry:
    try:
        return _metadata(yaml.load(citation_cff, Loader=_TextLoader) or {})
    except yaml.reader.ReaderError as error:
        raise InputError(
            f"CITATION.cff is not plain UTF-8 text at byte {error.position}"
        ) from error
    except KeyError as error:
        raise InputError(f"CITATION.cff lacks the key {error}") from error
    except (yaml.YAMLError, TypeError, AttributeError) as error:
        raise InputError(f"CITATION.cff is malformed: {error}") from error


def placeholder(metadata: Entry) -> str | None:
    """A placeholder that is left among the creators, if any is."""
    texts = (
        " ".join(text.split()) for creator in metadata["creators"] for text in creator.values()
    )
    return next((found[0] for text in texts if (found := _PLACEHOLDERS.search(text))), None)


def _metadata(citation: Entry) -> Entry:
    if not citation["authors"]:
        raise InputError("CITATION.cff lists no authors")
    # Never left out, or Zenodo would choose a licence of its own.
    licences = _as_list(
        citation.get("license") or importlib.metadata.metadata("mtbl")["License-Expression"]
    )
    abstract = citation.get("abstract") or citation["title"]
    metadata = {
        "title": citation["title"],
        "upload_type": "dataset" if citation.get("type") == "dataset" else "software",
        "description": _paragraphs(abstract.split("\n\n")),
        "creators": [_person(author) for author in citation["authors"]],
        "contributors": [
            _person(contact) | {"type": "ContactPerson"} for contact in citation.get("contact", [])
        ],
        "version": citation.get("version") or __version__,
        "publication_date": citation.get("date-released"),
        "access_right": "open",
        "license": licences[0].lower(),
        "keywords": _as_list(citation.get("keywords") or []),
        "related_identifiers": list({str(link): link for link in _links(citation)}.values()),
        "references": [_cited(work) for work, _ in _works(citation) if not _identifiers(work)],
        "notes": _paragraphs(list(_notes(citation, licences))),
    }
    return {key: value for key, value in metadata.items() if value}


def _person(author: Entry) -> dict[str, str]:
    parts = (author.get(key) for key in ("name-particle", "family-names", "name-suffix"))
    # One comma, which is where Zenodo parts the family name from the given ones.
    personal = ", ".join(filter(None, [" ".join(filter(None, parts)), author.get("given-names")]))
    name = author.get("name") or personal or author.get("alias")
    if not name:
        raise InputError(
            f"CITATION.cff: the author {author} needs family-names, given-names, name or alias"
        )
    orcid = re.sub(r"^https?://(www\.)?orcid\.org/", "", author.get("orcid", ""))
    person = {"name": name, "affiliation": author.get("affiliation", ""), "orcid": orcid}
    return {key: value for key, value in person.items() if value}


def _works(citation: Entry) -> Iterator[tuple[Entry, dict[str, str]]]:
    """The cited works, each with its relation to the deposit."""
    if preferred := citation.get("preferred-citation"):
        yield preferred, {"relation": "isDescribedBy"}
    for work in citation.get("references", []):
        yield work, _RELATIONS.get(work["type"], {"relation": "cites"})


def _identifiers(work: Entry, *, addresses: bool = True) -> list[str]:
    """Those that Zenodo recognises: DOIs, URLs and Software Heritage ids."""
    listed = [entry["value"] for entry in work.get("identifiers", []) if entry["type"] != "other"]
    found = list(filter(None, [work.get("doi"), *listed]))
    return found or [work[key] for key in _LINKS if addresses and work.get(key)]


def _links(citation: Entry) -> Iterator[dict[str, str]]:
    for work, relation in _works(citation):
        for identifier in _identifiers(work):
            yield {"identifier": identifier, **relation}
    # Not as the record's `doi`, which Zenodo gives anew to each version.
    for identifier in _identifiers(citation, addresses=False):
        yield {"identifier": identifier, "relation": "isAlternateIdentifier"}
    for key, name in _LINKS.items():
        if citation.get(key):
            yield {"identifier": citation[key], "relation": name}


def _cited(work: Entry) -> str:
    authors = "; ".join(_person(author)["name"] for author in work.get("authors", []))
    parts = [authors, work["title"], work.get("journal"), work.get("year")]
    return ". ".join(part.rstrip(".") for part in parts if part)


def _notes(citation: Entry, licences: list[str]) -> Iterator[str]:
    """What Zenodo's deposit form has no field for."""
    if len(licences) > 1:
        yield f"Licence: {' or '.join(licences)}"
    for key, label in (("license-url", "Licence text"), ("commit", "Commit")):
        if citation.get(key):
            yield f"{label}: {citation[key]}"
    for entry in citation.get("identifiers", []):
        if entry["type"] == "other":
            yield f"{entry.get('description', 'Identifier')}: {entry['value']}"


def _paragraphs(texts: list[str]) -> str:
    return "".join(f"<p>{html.escape(' '.join(text.split()), quote=False)}</p>" for text in texts)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
