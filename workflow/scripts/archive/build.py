"""Build the deposit: the same files in, the same bytes out."""

import io
import json
import re
import stat
import zipfile
from pathlib import Path

from archive.contents import DICTIONARY, MANIFEST, read_contents
from archive.manifest import make_manifest
from archive.metadata import METADATA, zenodo_metadata


def build(root: Path, deposit: Path) -> None:
    contents = read_contents(root)
    metadata = zenodo_metadata(contents["CITATION.cff"])
    stem = "mtbl-" + re.sub(r"[^\w.+-]+", "-", metadata["version"])
    files = {
        f"{stem}.zip": _zip(stem, {**contents, MANIFEST: make_manifest(contents)}),
        DICTIONARY: contents[DICTIONARY],
        METADATA: (json.dumps(metadata, indent=2, ensure_ascii=False) + "\n").encode(),
    }
    deposit.mkdir(parents=True, exist_ok=True)
    for older in deposit.glob("mtbl-*.zip"):
        older.unlink()
    for name, content in {**files, MANIFEST: make_manifest(files)}.items():
        (deposit / name).write_bytes(content)


def _zip(stem: str, contents: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    # Stored, because zlib's output differs between its implementations.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_STORED) as bundle:
        for name, content in sorted(contents.items()):
            entry = zipfile.ZipInfo(f"{stem}/{name}", date_time=(2000, 1, 1, 0, 0, 0))
            entry.create_system = 3  # Unix, wherever this runs.
            mode = 0o755 if content.startswith(b"#!") else 0o644
            entry.external_attr = (stat.S_IFREG | mode) << 16
            bundle.writestr(entry, content)
    return buffer.getvalue()
