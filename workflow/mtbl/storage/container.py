"""The HDF5 container: named plain arrays, a format version and a checksum."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mtbl.errors import InputError
from mtbl.storage.atomic import PathLike, write_atomically
from mtbl.storage.text import check_readable

if TYPE_CHECKING:  # a run that saves nothing need not wait for it
    import h5py

FORMAT = "mtbl"
VERSION = 1
MAX_BYTES = 1 << 40
MAX_GROUP_DEPTH = 8
MAX_OBJECTS = 1_000_000
PLAIN_KINDS = "biufcS"
SIGNATURE = b"\x89HDF\r\n\x1a\n"

Arrays = dict[str, np.ndarray]


def write_arrays(path: PathLike, arrays: Arrays, *, overwrite: bool) -> None:
    import h5py

    # Built in memory, because libhdf5 does not recover cleanly from a full disk.
    image = io.BytesIO()
    # From HDF5 1.8 on, the file's own structure has checksums; ours covers the data.
    with h5py.File(image, "w", libver=("v108", "v108")) as file:
        file.attrs["format"] = np.bytes_(FORMAT)
        file.attrs["version"] = VERSION
        file.attrs["sha256"] = np.bytes_(checksum(arrays))
        for name, array in arrays.items():
            file[name] = array
    write_atomically(path, image.getbuffer(), overwrite=overwrite)


def read_arrays(path: PathLike) -> Arrays:
    """Every dataset of a file, or InputError if it is foreign, newer or damaged."""
    import h5py

    source = check_readable(path, MAX_BYTES)
    _check_signature(source)
    try:
        with h5py.File(source, "r", locking=False) as file:
            _check_version(source, file)
            arrays = _read_datasets(file, budget=source.stat().st_size)
            if _text_attribute(file, "sha256") != checksum(arrays):
                raise ValueError("its checksum does not match")
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"{path} does not fit in this machine's memory") from None
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{path} is damaged: {error}") from None
    return arrays


def checksum(arrays: Arrays) -> str:
    digest = hashlib.sha256()
    for name, array in sorted(arrays.items()):
        digest.update(f"{name} {array.dtype.str} {list(array.shape)}\n".encode())
        digest.update(np.ascontiguousarray(array).ravel().view(np.uint8).data)
    return digest.hexdigest()


def _check_signature(source: Path) -> None:
    with open(source, "rb") as file:
        start = file.read(len(SIGNATURE))
    if not start:
        raise InputError(f"{source} is damaged: it is empty")
    if start != SIGNATURE:
        raise InputError(f"{source} is not an mtbl file, or is damaged: it is not HDF5")


def _check_version(source: Path, file: h5py.File) -> None:
    if _text_attribute(file, "format") != FORMAT:
        raise InputError(f"{source} is not an mtbl file, though it is HDF5")
    version = int(file.attrs["version"])
    if version > VERSION:
        raise InputError(
            f"{source} has format version {version}, newer than the {VERSION} that this mtbl "
            "reads; upgrade mtbl"
        )
    if version < 1:
        raise ValueError(f"there is no format version {version}")


def _text_attribute(file: h5py.File, name: str) -> str:
    value = file.attrs.get(name, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _read_datasets(file: h5py.File, budget: int) -> Arrays:
    import h5py

    arrays = {}
    for count, item in enumerate(_walk(file, depth=1)):
        if count >= MAX_OBJECTS:
            raise ValueError(f"it has more than {MAX_OBJECTS} objects")
        if not isinstance(item, h5py.Dataset):
            continue
        # Other layouts can read other files, or load filter plug-ins.
        if item.id.get_create_plist().get_layout() != h5py.h5d.CONTIGUOUS or item.external:
            raise ValueError(f"{item.name} is compressed, chunked or stored in another file")
        if item.dtype.kind not in PLAIN_KINDS or item.shape is None:
            raise ValueError(f"{item.name} is not a plain array")
        budget -= item.nbytes
        if budget < 0:
            raise ValueError(f"{item.name} claims more data than the file holds")
        arrays[item.name.lstrip("/")] = item[...]
    return arrays


def _walk(group: h5py.Group, depth: int) -> Iterator[h5py.HLObject]:
    import h5py

    if depth > MAX_GROUP_DEPTH:
        raise ValueError(f"its groups nest more than {MAX_GROUP_DEPTH} deep")
    for name in group:
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            raise ValueError(f"{name!r} is a link, and links are not followed")
        item = group[name]
        yield item
        if isinstance(item, h5py.Group):
            yield from _walk(item, depth + 1)
