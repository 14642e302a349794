"""The one place where input files are opened and their text is decoded."""

import codecs
import os
import re
import stat
from pathlib import Path

from mtbl.errors import InputError
from mtbl.storage.atomic import PathLike

MAX_TEXT_BYTES = 16 << 20

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def check_readable(path: PathLike, max_bytes: int) -> Path:
    """`path` with ~ expanded, or InputError if it cannot be read or is too large."""
    source = Path(os.path.expanduser(path))
    try:
        status = source.stat()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"cannot read {path}: it is a folder")
    if not os.access(source, os.R_OK):
        raise InputError(f"cannot read {path}: Permission denied")
    _check_size(path, status.st_size, max_bytes)
    return source


def read_text(path: PathLike, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, with plain newlines and no byte-order mark."""
    try:
        with open(check_readable(path, max_bytes), "rb") as file:
            content = file.read(max_bytes + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    _check_size(path, len(content), max_bytes)
    if content.startswith(b"\x89HDF"):
        raise InputError(f"{path} is an HDF5 file, not text")
    encoding = _encoding(content)
    # Bytes of a legacy code page become U+FFFD: harmless in a comment, refused in a value.
    text = content.decode(encoding, errors="replace")
    return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x1a")


def _check_size(path: PathLike, size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes >> 20} MiB")


def _encoding(content: bytes) -> str:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, the zero bytes of the first character tell, as in the YAML standard.
    match tuple(byte == 0 for byte in content[:4]):
        case (False, True, True, True):
            return "utf-32-le"
        case (True, True, True, False):
            return "utf-32-be"
        case (False, True, *_):
            return "utf-16-le"
        case (True, False, *_):
            return "utf-16-be"
    return "utf-8"
