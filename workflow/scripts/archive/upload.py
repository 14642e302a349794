"""Make a Zenodo draft hold exactly the deposit, and publish it if asked."""

import hashlib
import json
from pathlib import Path
from urllib.parse import quote

from archive.drafts import create_draft, create_version, find_record, remember
from archive.manifest import read_folder, verify
from archive.metadata import METADATA, placeholder
from archive.zenodo import Record, Zenodo, ZenodoError
from mtbl.errors import InputError

_SENDS = 3


def upload(
    zenodo: Zenodo,
    deposit: Path,
    record_id: int | None = None,
    new_version: bool = False,
    publish: bool = False,
) -> None:
    files, metadata = _read_deposit(deposit)
    checksums = {
        name: hashlib.md5(content, usedforsecurity=False).hexdigest()
        for name, content in files.items()
    }
    memory = deposit.resolve().with_name("zenodo-records.json")
    record = find_record(zenodo, metadata["title"], record_id, memory)
    if record is None:
        if new_version:
            raise InputError("no record has this title; name the one to follow with --record")
        record = create_draft(zenodo, metadata)
    elif record["submitted"]:
        if _checksums(record) == checksums:
            print(f"Record {record['id']} is published with these very files; nothing to do.")
            return
        if not new_version:
            raise InputError(f"record {record['id']} is published; add --new-version to follow it")
        record = create_version(zenodo, record)
    remember(zenodo, record, memory)
    print(f"Draft {record['id']}: {zenodo.origin}/deposit/{record['id']}")

    zenodo.request("PUT", f"{zenodo.depositions}/{record['id']}", json={"metadata": metadata})
    held = _checksums(record)
    for name in sorted(held.keys() - files.keys()):
        _remove(zenodo, record, name)
    for name, content in files.items():
        if held.get(name) != checksums[name]:
            _send(zenodo, record, name, content, checksums[name])
    held = _checksums(zenodo.get(record["id"]))
    if wrong := sorted({name for name, _ in held.items() ^ checksums.items()}):
        raise ZenodoError(f"the draft differs from the deposit in {', '.join(wrong)}; run again")
    print(f"The draft holds the deposit's {len(files)} files, and their checksums agree.")

    if publish:
        print(f"Published as doi:{_publish(zenodo, record['id'])['doi']}")
    else:
        print("Not published. Look the draft over, then run again with --publish.")


def _read_deposit(deposit: Path) -> tuple[dict[str, bytes], Record]:
    if not (deposit / METADATA).is_file():
        raise InputError(f"{deposit} holds no deposit; run `make archive` first")
    if problems := verify(deposit):
        raise InputError(f"{deposit} is damaged ({problems[0]}); run `make archive` again")
    files = read_folder(deposit)
    metadata = json.loads(files[METADATA])
    if left := placeholder(metadata):
        raise InputError(
            f"the deposit has no creators, or not only real ones: {left!r} is a placeholder. List "
            "them in its place under `authors` in CITATION.cff, each with `family-names` and "
            "`given-names`, and run `make archive` again"
        )
    return files, metadata


def _checksums(record: Record) -> dict[str, str]:
    # The key is left out when there are no files.
    listed = record.get("files", [])
    return {file["filename"]: file["checksum"].removeprefix("md5:") for file in listed}


def _file_url(record: Record, name: str) -> str:
    return f"{record['links']['bucket']}/{quote(name, safe='')}"


def _send(zenodo: Zenodo, record: Record, name: str, content: bytes, checksum: str) -> None:
    headers = {"Content-Type": "application/octet-stream"}
    for _ in range(_SENDS):
        answer = zenodo.request("PUT", _file_url(record, name), data=content, headers=headers)
        if answer["checksum"].removeprefix("md5:") == checksum:
            print(f"Sent {name} ({len(content)} bytes)")
            return
    raise ZenodoError(f"{name} arrived with a wrong checksum {_SENDS} times")


def _remove(zenodo: Zenodo, record: Record, name: str) -> None:
    try:
        zenodo.request("DELETE", _file_url(record, name))
    except ZenodoError as error:
        if error.status != 404:  # A retry finds the file gone.
            raise
    print(f"Removed {name}, which is not in the deposit")


def _publish(zenodo: Zenodo, record_id: int) -> Record:
    def published() -> Record | None:
        record = zenodo.get(record_id)
        return record if record["submitted"] else None

    url = f"{zenodo.depositions}/{record_id}/actions/publish"
    return zenodo.request("POST", url, outcome=published)
